// passes: scalarize<memory=keep,dynamic=keep>
// same
// check: %local: ptr<Function, vec3<f32>> = var
// check: extract_lane
#version 450
layout(location = 0) in vec3 v;
layout(location = 1) flat in int lane;
layout(location = 0) out float shade;
void main() {
    vec3 local = v * v;
    shade = (local + 1.0)[lane % 3];
}
