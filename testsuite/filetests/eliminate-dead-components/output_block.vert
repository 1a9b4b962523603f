#version 460
// Only the position is left of the built-in block.
// passes: eliminate-dead-components<of=outputs>
// spirv-not: ClipDistance
// spirv-not: PointSize
layout(location = 0) in vec4 points[4];
layout(push_constant) uniform Push { int index; };
void main() { gl_Position = points[1]; }
