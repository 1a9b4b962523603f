// A depth comparison, whose texture and sampler come through a function's parameters.
#version 450
layout(binding = 0) uniform texture2D depths;
layout(binding = 1) uniform samplerShadow comparing;
layout(location = 0) in vec3 at;
layout(location = 0) out float lit;
layout(location = 1) out vec4 corners;

float test(texture2D map, samplerShadow with) {
    return textureLod(sampler2DShadow(map, with), vec3(at.xy, fract(at.z)), 0.0);
}

void main() {
    lit = test(depths, comparing);
    corners = textureGather(sampler2DShadow(depths, comparing), at.xy, 0.5);
}
