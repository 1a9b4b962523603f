// glslang reads each lane of an input on its own, and the sum is one `dot` all the same.
// passes: flatten
// same
// check: dot %_, vec3<f32>(0.299, 0.587, 0.114)
// check-not: extract
#version 450
layout(location = 0) in vec3 colour;
layout(location = 0) out float luma;
void main() { luma = colour.x * 0.299 + colour.y * 0.587 + colour.z * 0.114; }
