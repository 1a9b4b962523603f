// spec: 2=0
// error: a side of the workgroup is zero
#version 450
layout(local_size_y_id = 2) in;
void main() {}
