// The loops get no larger, since the array that they count through becomes values.
// passes: Os
// check-not: var
// check-not: loop
// input: 3 0 0 0 0
// expect: 3 3 4 5 6
#version 450
#extension GL_EXT_control_flow_attributes : require
layout(local_size_x = 1) in;
layout(binding = 0) buffer Data { uint data[]; };
void main() {
    uint row[4], base = data[0];
    [[unroll]] for (uint i = 0u; i < 4u; i++) row[i] = base + i;
    [[unroll]] for (uint i = 0u; i < 4u; i++) data[base * base - 8u + i] = row[i];
}
