// Two spheres that melt into each other over a floor, found by marching along each pixel's ray.
#version 450

layout(binding = 0) uniform Scene {
    vec2 size;
    float time;
    float softness;
};
layout(location = 0) out vec4 colour;

const int STEPS = 48;

float melt(float a, float b) {
    float reach = softness + 0.01;
    float share = clamp(0.5 + 0.5 * (b - a) / reach, 0.0, 1.0);
    return mix(b, a, share) - reach * share * (1.0 - share);
}

float scene(vec3 at) {
    vec3 orbit = vec3(cos(time) * 1.1, 0.35 + 0.2 * sin(2.0 * time), sin(time) * 0.6);
    float spheres = melt(length(at) - 0.8, length(at - orbit) - 0.45);
    return melt(spheres, at.y + 0.9);
}

vec3 slope(vec3 at) {
    vec3 sum = vec3(0.0);
    for (int axis = 0; axis < 3; axis++) {
        vec3 nudge = vec3(0.0);
        nudge[axis] = 0.01;
        sum[axis] = scene(at + nudge) - scene(at - nudge);
    }
    return normalize(sum);
}

// How far the ray goes, or -1 if it meets nothing.
float march(vec3 eye, vec3 ray) {
    float far = 0.0;
    for (int trip = 0; trip < STEPS; trip++) {
        float gap = scene(eye + ray * far);
        if (gap < 0.002) break;
        far += gap;
        if (far > 12.0) return -1.0;
    }
    return far;
}

vec3 shade(vec3 eye, vec3 ray) {
    vec3 sky = mix(vec3(0.85, 0.9, 1.0), vec3(0.3, 0.5, 0.9), clamp(ray.y * 2.0 + 0.4, 0.0, 1.0));
    float far = march(eye, ray);
    if (far < 0.0) return sky;
    vec3 at = eye + ray * far;
    vec3 paint = mix(vec3(0.45, 0.5, 0.55), vec3(1.0, 0.45, 0.2), smoothstep(-0.9, -0.4, at.y));
    float light = max(dot(slope(at), normalize(vec3(cos(time + 1.0), 1.2, -0.8))), 0.0);
    return mix(paint * (0.2 + 0.8 * light), sky, smoothstep(3.0, 11.0, far));
}

void main() {
    vec2 point = (2.0 * gl_FragCoord.xy - size) / max(size.y, 1.0);
    vec3 ray = normalize(vec3(point.x, -point.y - 0.25, 1.8));
    colour = vec4(shade(vec3(0.0, 0.6, -3.2), ray), 1.0);
}
