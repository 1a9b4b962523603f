#version 460
// Any element may be read.
// passes: eliminate-dead-components
// unchanged
layout(location = 0) in vec4 points[4];
layout(push_constant) uniform Push { int index; };
void main() { gl_Position = points[index]; }
