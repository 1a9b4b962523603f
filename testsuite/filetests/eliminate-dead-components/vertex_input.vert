#version 460
// The last two elements go.
// passes: eliminate-dead-components
// check: ptr<Input, array<vec4<f32>, 2u>>
layout(location = 0) in vec4 points[4];
layout(push_constant) uniform Push { int index; };
void main() { gl_Position = points[1]; }
