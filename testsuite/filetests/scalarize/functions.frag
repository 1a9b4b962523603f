// passes: scalarize
// no-fast-math
// same
// check: fn %turn(%v_0: ptr<Function, f32>, %v_1: ptr<Function, f32>, %by_0: f32, %by_1: f32)
// check-not: ptr<Function, vec2
#version 450
layout(location = 0) in vec2 uv;
layout(location = 0) out vec2 colour;
vec2 turn(inout vec2 v, const vec2 by) {
    v = v.yx * by;
    return normalize(v);
}
void main() {
    vec2 sum = uv;
    for (int i = 0; i < 3; i++) sum += turn(sum, uv + float(i));
    colour = sum;
}
