// An abort ends its block, also where it is inlined into a loop.
// needs: current-tools
// passes: O
// check: abort OpAbortKHR
// spirv: OpConstantDataKHR
// spirv: OpAbortKHR
#version 460
#extension GL_EXT_abort : require
layout(local_size_x = 1) in;
layout(binding = 0) buffer Data { int data[]; };
int positive(int x) { if (x < 0) abortEXT("%d is negative", x); return x; }
void main() { for (int i = 1; i < data[0]; i += positive(data[i])) data[i]++; }
