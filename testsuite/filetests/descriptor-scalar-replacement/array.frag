#version 460
// The element takes the binding after those before it.
// passes: descriptor-scalar-replacement
// spirv: "textures[1]"
// spirv: Binding 3
// spirv-not: OpTypeArray
layout(binding = 2) uniform sampler2D textures[3];
layout(push_constant) uniform Push { int index; };
layout(location = 0) out vec4 colour;
void main() { colour = texture(textures[1], vec2(0.5)); }
