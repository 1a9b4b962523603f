// A glow, a tint and a vignette, with the settings that a player picks once.
#version 450

layout(binding = 0) uniform sampler2D scene;
layout(binding = 1) uniform Settings {
    int taps;
    float radius;
    float threshold;
    float vignette;
    vec3 tint;
    float gamma;
};
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 colour;

void main() {
    vec3 glow = vec3(0.0);
    float total = 0.001;
    for (int tap = 0; tap < min(taps, 64); tap++) {
        float share = (float(tap) + 0.5) / float(taps);
        float angle = 2.4 * float(tap);
        float weight = exp2(-3.0 * share);
        vec2 offset = radius * sqrt(share) * vec2(cos(angle), sin(angle));
        glow += weight * max(texture(scene, uv + offset).rgb - threshold, 0.0);
        total += weight;
    }
    vec3 light = (texture(scene, uv).rgb + glow / total) * tint;
    light *= 1.0 - vignette * smoothstep(0.3, 0.8, distance(uv, vec2(0.5)));
    colour = vec4(pow(max(light, 0.001), vec3(1.0 / max(gamma, 0.1))), 1.0);
}
