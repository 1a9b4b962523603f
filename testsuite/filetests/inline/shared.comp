// passes: Os
// check: call
// check: call
#version 450
layout(binding = 0) buffer B { float f[]; };
float wave(float x) { return sin(cos(sin(cos(sin(cos(sin(cos(sin(cos(sin(cos(sin(cos(x)))))))))))))); }
void main() { f[0] = wave(f[1]) + wave(f[2]) + wave(f[3]); }
