// What a shader graph has no nodes for: arrays, matrices, structs, indices and a discard.
#version 450
struct Light { vec3 paint; float power; };
layout(binding = 0) uniform Scene { float time; int chosen; layout(row_major) mat2x3 turn; Light lights[3]; };
layout(push_constant) uniform Push { mat2 spin; };
layout(binding = 1) uniform sampler2D picture;
layout(location = 0) in vec2 uv;
layout(location = 1, component = 2) flat in int layer;
layout(location = 0) out vec4 colour;
layout(location = 1) out vec2 extra[2];
const float STEPS[4] = float[](0.1, 0.3, 0.6, 1.0);

float noise(vec2 at) {
    if (at.x > time) return at.y;
    return fract(at.x * 3.7 + at.y);
}

void main() {
    vec3 bins[3] = vec3[](vec3(0.0), vec3(uv, 1.0), turn * uv);
    int index = abs(layer) % 3;
    bins[index][abs(chosen) % 3] += STEPS[int(abs(uv.x) * 3.0) & 3];
    Light light = lights[index];
    if (uv.y > 1.5) discard;
    vec4 texel = textureOffset(picture, spin * uv, ivec2(1, -1), 0.5) + texture(picture, vec2(time));
    float grain = noise(uv) + noise(vec2(time * 2.0)) + dot(light.paint, bins[2 - index]);
    colour = mix(texel, vec4(bins[1] * light.power + light.paint, grain), cos(time));
    extra[0] = fwidth(uv * uv) + textureLod(picture, uv, 1.0).zw;
    extra[1] = texelFetch(picture, ivec2(0), 0).xy * vec2(textureSize(picture, 0));
}
