// One direction of a separable blur.
#version 450

layout(binding = 0) uniform sampler2D source;
layout(push_constant) uniform Pass { vec2 direction; };
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 colour;

const float WEIGHTS[3] = float[](0.375, 0.25, 0.0625);

vec4 tap(int offset) {
    vec2 texel = 1.0 / vec2(textureSize(source, 0));
    return texture(source, uv + direction * texel * float(offset)) * WEIGHTS[abs(offset)];
}

void main() {
    colour = vec4(0.0);
    for (int offset = -2; offset <= 2; offset++) {
        colour += tap(offset);
    }
}
