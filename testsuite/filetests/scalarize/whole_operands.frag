// An offset and a ballot are vectors of their own, even where they have the result's type.
// passes: scalarize
// check: vec2<f32> = at_offset
// check: vec4<u32> = subgroup_iadd
#version 450
#extension GL_NV_shader_subgroup_partitioned : require
layout(location = 0) in vec2 at;
layout(location = 1) flat in uvec4 key;
layout(location = 0) out vec2 moved;
layout(location = 1) out uvec4 total;
void main() {
    moved = interpolateAtOffset(at, at * 0.25);
    total = subgroupPartitionedAddNV(key, subgroupPartitionNV(key.x));
}
