// What depends on an open constant stays open, and its default of zero is no error.
// spec: 0=8
// target-env: vulkan1.3
// spirv: LocalSize 8 1 1
// spirv: OpSpecConstantOp %int SDiv %int_8 %PARTS
#version 450
layout(constant_id = 0) const int WIDTH = 0;
layout(constant_id = 1) const int PARTS = 0;
layout(local_size_x_id = 0) in;
layout(binding = 0) buffer Data { int data[]; };
void main() { data[0] = WIDTH / PARTS; }
