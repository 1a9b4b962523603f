// A leaf stays a call that takes values, runs under no branch, is shared, and keeps its own loop.
// target: flat
// passes: flatten
// leaves: +noise
// finished
// same
// check: call %noise, %_ @pure
// check: select
// check: fn %noise
// check: loop
// check-not: fn %twice
#version 450
layout(location = 0) in vec2 uv;
layout(location = 0) out float shade;
float noise(vec2 at) {
    for (int i = 0; i < 8 && float(i) < at.x; i++) at.y *= 1.5;
    return fract(at.y);
}
float twice(vec2 at) { return noise(at) + noise(at); }
void main() { shade = uv.x > 0.5 ? twice(uv) : 0.0; }
