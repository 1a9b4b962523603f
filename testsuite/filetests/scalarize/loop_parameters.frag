// passes: promote,scalarize
// no-fast-math
// same
// check: loop
// check: construct
// check-not: : vec3<f32> = %
// spirv-not: OpPhi %v3float
#version 450
layout(location = 0) in vec3 v;
layout(location = 0) out vec3 colour;
void main() {
    vec3 at = v;
    for (int i = 0; i < 4 && any(lessThan(at, v + 9.0)); i++) at = at.x > 0.0 ? cross(at, v.zxy) + at : sin(at);
    colour = at;
}
