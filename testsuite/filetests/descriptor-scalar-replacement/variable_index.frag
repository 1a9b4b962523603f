#version 460
// No one variable can stand for it.
// passes: descriptor-scalar-replacement
// error: `textures` is indexed by a variable
layout(binding = 2) uniform sampler2D textures[3];
layout(push_constant) uniform Push { int index; };
layout(location = 0) out vec4 colour;
void main() { colour = texture(textures[index], vec2(0.5)); }
