#version 460
// A kill that only the body reaches stays.
// passes: wrap-opkill
// unchanged
layout(location = 0) in float x;
void test() { if (x > 1.0) discard; }
void main() {
    for (int i = 0; i < 2; i++) { test(); }
}
