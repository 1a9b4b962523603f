#version 460
// The shader cannot know how many there are.
// passes: graphics-robust-access
// error: the length of this array is not known
#extension GL_EXT_nonuniform_qualifier : require
layout(binding = 2) uniform sampler2D textures[];
layout(push_constant) uniform Push { int index; };
layout(location = 0) out vec4 colour;
void main() { colour = texture(textures[index], vec2(0.5)); }
