// passes: flatten
// check-not: preshader
// check: sin
#version 450
layout(binding = 0) uniform Look { float time; };
layout(location = 0) out float shade;
void main() { shade = sin(time); }
