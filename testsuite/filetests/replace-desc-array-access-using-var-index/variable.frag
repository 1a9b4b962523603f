#version 460
// Each case samples one element.
// passes: replace-desc-array-access-using-var-index
// same
// check: switch
// check: access %textures, 2u
// check: access %textures, 0u
// check: access %textures, 1u
layout(binding = 2) uniform sampler2D textures[3];
layout(push_constant) uniform Push { int index; };
layout(location = 0) out vec4 colour;
void main() { colour = texture(textures[index], vec2(0.5)); }
