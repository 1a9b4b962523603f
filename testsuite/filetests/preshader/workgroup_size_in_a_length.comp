// The array's length keeps the workgroup size alive in the preshader, which still has one invocation.
// preshader
// passes: dce
// check: @BuiltIn(WorkgroupSize)
// check: LocalSize 1, 1, 1
// check: spec_composite
// check: spec_op OpCompositeExtract
#version 450
layout(local_size_x_id = 0) in;
layout(binding = 0) uniform Given { float angle; };
layout(binding = 1) buffer Data { float sum; };
shared float parts[2 * gl_WorkGroupSize.x];
void main() {
    parts[gl_LocalInvocationIndex] = sin(angle);
    sum = parts[0];
}
