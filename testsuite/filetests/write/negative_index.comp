// Unrolling makes a constant of the index that only the test keeps from being -1.
// passes: promote,unroll,fold,dce
// spirv: OpCopyObject %int %int_n1
// input: 1 2 4
// expect: 1 3 7
#version 450
layout(local_size_x = 1) in;
layout(set = 0, binding = 0, std430) buffer Data { uint data[]; };
void main() {
    for (int i = 0; i < 3; i++) {
        if (data[i] > 1u) data[i] += data[i - 1];
    }
}
