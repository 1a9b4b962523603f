#version 460
// The array and the parameter become two each.
// passes: split-combined-image-sampler
// spirv: "textures_image"
// spirv: "textures_sampler"
// check: call %_, %_, %_
// check: combine
layout(binding = 2) uniform sampler2D textures[3];
layout(location = 0) out vec4 colour;
vec4 look(sampler2D s) { return texture(s, vec2(0.5)); }
void main() { colour = look(textures[1]); }
