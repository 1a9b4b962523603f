// With no 64-bit integers to shift, the smallest vector stays.
// passes: scalarize
// input: 5 0x3ff00000 0
// expect: 5 0x3ff00000 0x40000000
// spirv-not: Int64
#version 450
layout(local_size_x = 1) in;
layout(binding = 0) buffer Words { uint w[]; };
void main() {
    w[2] = unpackDouble2x32(packDouble2x32(uvec2(w[0], w[1])) * 2.0).y;
}
