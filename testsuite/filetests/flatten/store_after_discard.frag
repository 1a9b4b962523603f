// passes: flatten
// error: a store to a buffer cannot run under a mask
#version 450
layout(binding = 0) buffer Words { uint w[]; };
void main() {
    if (gl_FragCoord.x > 1.0) discard;
    w[0] = 1;
}
