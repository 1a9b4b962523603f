// A stride's constant comes before the array that it decorates, and before 1.4 no heap is listed.
// needs: current-tools
// passes: O
// spirv: OpDecorateId %_ ArrayStrideIdEXT
// spirv-not: "main" %resource_heap
#version 460
#extension GL_EXT_nonuniform_qualifier : require
#extension GL_EXT_descriptor_heap : require
layout(local_size_x = 2) in;
layout(descriptor_heap) uniform Source { vec4 tint; } sources[];
layout(descriptor_heap, descriptor_stride = 128) buffer Sink { vec4 texel; } sinks[];
void main() { sinks[3].texel = sources[5].tint; }
