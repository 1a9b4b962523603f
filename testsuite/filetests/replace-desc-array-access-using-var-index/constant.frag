#version 460
// The index is a constant already.
// passes: replace-desc-array-access-using-var-index
// unchanged
layout(binding = 2) uniform sampler2D textures[3];
layout(push_constant) uniform Push { int index; };
layout(location = 0) out vec4 colour;
void main() { colour = texture(textures[1], vec2(0.5)); }
