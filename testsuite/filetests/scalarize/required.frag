// target: scalar
// passes: require-target
// error: the output can have no vectors
#version 450
layout(location = 0) in vec2 v;
layout(location = 0) out vec2 colour;
void main() { colour = v * v; }
