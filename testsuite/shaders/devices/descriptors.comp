// Texel buffers, arrays of descriptors that have no stated length, and atomics on images and floats.
#version 450
#extension GL_EXT_nonuniform_qualifier : require
#extension GL_EXT_shader_atomic_float : require
layout(local_size_x = 8) in;
layout(binding = 0) uniform samplerBuffer table;
layout(binding = 1, rgba16f) uniform imageBuffer texels;
layout(binding = 2, r32ui) uniform uimageBuffer counters;
layout(binding = 3, r32i) uniform iimage2D grid;
layout(binding = 4) buffer Total { float total; vec4 colours[16]; };
layout(set = 1, binding = 0) uniform sampler2D pictures[];
layout(set = 2, binding = 0) buffer Cells { uint cells[4]; } shelves[];

void main() {
    int lane = int(gl_LocalInvocationIndex);
    int index = 8 * int(gl_WorkGroupID.x + gl_WorkGroupID.y) + lane;
    imageStore(texels, index, imageLoad(texels, index) + texelFetch(table, 15 - index));
    imageAtomicAdd(counters, lane % 3, uint(textureSize(table) + imageSize(texels) + index));
    imageAtomicMax(grid, ivec2(lane % 2, 1), index - 4);
    imageAtomicXor(grid, ivec2(3, 2), 1 << index);
    imageAtomicCompSwap(grid, ivec2(index, 5), 1, 77);
    imageAtomicExchange(grid, ivec2(index, 6), -index);
    atomicAdd(total, 0.25 * index);
    colours[index] = texelFetch(pictures[nonuniformEXT(lane)], ivec2(index, 3), 0);
    atomicAdd(shelves[nonuniformEXT(7 - lane)].cells[index / 8], index);
}
