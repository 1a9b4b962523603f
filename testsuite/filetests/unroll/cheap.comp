// Under -O3 a loop with few trips needs no mark, and one with many stays.
// passes: O3
// same
// check: imul %_, 3u
// check: imul %_, 3u
// check: loop
// check: imul %_, 5u
#version 450
#extension GL_EXT_control_flow_attributes : require
layout(local_size_x = 1) in;
layout(binding = 0) buffer Words { uint v[]; };
void main() {
    for (uint i = 0u; i < 6u; i++) v[i + 32u] = v[i] * 3u;
    for (uint i = 0u; i < 40u; i++) v[i + 40u] = v[i] * 5u;
}
