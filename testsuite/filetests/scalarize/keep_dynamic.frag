// passes: scalarize<dynamic=keep>
// same
// check: %plain_1: ptr<Function, f32> = var
// check: %indexed: ptr<Function, vec2<f32>> = var
#version 450
layout(location = 0) in vec2 v;
layout(location = 1) flat in int lane;
layout(location = 0) out float shade;
void main() {
    vec2 plain = v * v;
    vec2 indexed = plain + v;
    shade = indexed[lane & 1];
}
