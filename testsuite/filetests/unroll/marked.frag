// -O unrolls the marked loop, and the one that folds away, and keeps the one that would grow.
// passes: O
// check: store %total, 45i
// check: sin
// check: sin
// check: sin
// check: loop
// check: cos
#version 450
#extension GL_EXT_control_flow_attributes : require
layout(location = 0) in float x;
layout(location = 0) out float y;
layout(location = 1) out int total;
void main() {
    int sum = 0;
    for (int i = 0; i < 10; i++) sum += i;
    total = sum;
    float v = x;
    [[unroll]] for (int i = 0; i < 3; i++) v = sin(v);
    for (int i = 0; i < 50; i++) v = cos(v);
    y = v;
}
