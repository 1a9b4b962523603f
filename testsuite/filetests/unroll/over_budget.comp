// A marked loop whose copies would each keep a branch is left to the driver, with its hint.
// passes: O
// same
// spirv: Unroll
#version 450
#extension GL_EXT_control_flow_attributes : require
layout(local_size_x = 1) in;
layout(binding = 0) buffer Words { uint v[]; };
void main() {
    [[unroll]] for (uint i = 0u; i < 32u; i++) if (v[i] > 3u) v[i + 32u] = v[i] * 3u;
}
