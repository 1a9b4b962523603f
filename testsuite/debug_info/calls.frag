#version 450
// The test of this file names its lines.

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 colour;

struct Light { vec2 place; float power; };
float gain;

float square(float x) {
    float squared = x * x;
    return squared;
}
float shade(float x) {
    return square(x) * gain;
}

void main() {
    gain = 3.0;
    Light light;
    light.place = uv;
    light.power = 2.0;
    float total = 0.0;
    for (int i = 0; i < int(light.place.x); i++) {
        total += shade(total + light.power);
    }
    float unused = total - uv.y;
    float picked = 1.0;
    if (total > 4.0) {
        picked = 5.0;
    }
    colour = vec4(total, picked, 0.0, 1.0);
}
