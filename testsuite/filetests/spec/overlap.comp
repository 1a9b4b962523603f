// spec: 0=9
// error: an array overlaps the next member
#version 450
layout(constant_id = 0) const int COUNT = 2;
layout(local_size_x = 1) in;
layout(binding = 0) buffer Data { float weights[COUNT]; float sum; };
void main() { sum = weights[0]; }
