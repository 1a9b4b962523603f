// passes: scalarize
// input: 0x11223344 0x3ff00000 0 0 0 0
// expect: 0x11223344 0x3ff00000 0x3ff00000 0x11223344 0x33441122 0x11223344
// check-not: construct
#version 450
#extension GL_EXT_shader_explicit_arithmetic_types : require
layout(local_size_x = 1) in;
layout(binding = 0) buffer Words { uint w[]; };
void main() {
    uvec2 swapped = unpack32(pack64(uvec2(w[1], w[0])));
    w[2] = swapped.x;
    w[3] = swapped.y;
    w[4] = pack32(unpack16(w[0]).yx);
    w[5] = unpackDouble2x32(packDouble2x32(uvec2(w[0], w[1]))).x;
}
