// This loop would get smaller, but its twin in another shader might not.
// passes: O
// check: loop
#version 450
layout(location = 0) in vec4 corner;
invariant gl_Position;
void main() {
    vec4 p = corner;
    for (int i = 1; i < 3; i++) p *= sqrt(float(i));
    gl_Position = p;
}
