// Buffer addresses: in push constants, in a buffer that is itself reached by one, and made of integers.
#version 450
#extension GL_EXT_buffer_reference2 : require
#extension GL_EXT_buffer_reference_uvec2 : require
#extension GL_EXT_shader_explicit_arithmetic_types_int64 : require
layout(local_size_x = 4) in;
layout(buffer_reference, buffer_reference_align = 4) readonly buffer Word { uint value; };
layout(buffer_reference) readonly buffer Node { Word words; vec4 weight; };
layout(buffer_reference) buffer Sums { uint count; vec4 sums[]; };
layout(push_constant) uniform Start { Node node; Sums results; };

void main() {
    uint index = 4 * (gl_WorkGroupID.x + gl_WorkGroupID.y) + gl_LocalInvocationIndex;
    Word first = node.words;
    Word stepped = Word(uint64_t(first) + 4 * index);
    Word split = Word(uvec2(first) + uvec2(8, 0));
    results.sums[index] = node.weight * vec4(first.value, stepped.value, split.value, first[3].value);
    atomicAdd(results.count, index);
}
