// A marked loop of straight-line code may grow by much more.
// passes: O
// same
// check-not: loop
#version 450
#extension GL_EXT_control_flow_attributes : require
layout(local_size_x = 1) in;
layout(binding = 0) buffer Words { uint v[]; };
void main() {
    [[unroll]] for (uint i = 0u; i < 32u; i++) v[i + 32u] = v[i] * 3u;
}
