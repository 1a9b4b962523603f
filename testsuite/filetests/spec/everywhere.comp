// The arrays become one type, the local one goes, and reflection finds the workgroup's size.
// passes: O
// spec: 0=3 1=6 7=4
// spirv: LocalSize 4 2 1
// spirv-not: OpSpecConstant
// spirv-not: OpSpecConstantOp
// spirv-not: OpSpecConstantComposite
// check: array<u32, 6i>
// check-not: var
#version 450
layout(constant_id = 0) const int HALF = 1;
layout(constant_id = 1) const int WHOLE = 1;
layout(local_size_x_id = 7, local_size_y = 2) in;
layout(binding = 0) buffer Data { uint data[]; };
shared uint left[2 * HALF];
shared uint right[WHOLE];
void main() {
    uint own[HALF];
    own[0] = data[0];
    own[HALF - 1] = gl_WorkGroupSize.x;
    left[data[1]] = own[0];
    right[data[2]] = own[HALF - 1];
    data[3] = left[data[4]] + right[data[5]];
}
