// passes: O
// check: @non_uniform
// spirv: NonUniform
#version 450
#extension GL_EXT_nonuniform_qualifier : require
layout(binding = 0) uniform sampler2D maps[];
layout(location = 0) flat in int which;
layout(location = 0) out vec4 colour;
vec4 look(int index) { return texture(maps[nonuniformEXT(index)], vec2(0.5)); }
void main() { colour = look(which); }
