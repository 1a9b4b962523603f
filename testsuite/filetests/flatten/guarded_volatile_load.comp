// passes: flatten
// error: a volatile or coherent load from a buffer cannot run under a mask
#version 450
layout(binding = 0) volatile buffer Words { uint w[]; };
void main() {
    uint seen = 0u;
    if (w[0] != 0u) seen = w[1];
    w[2] = seen;
}
