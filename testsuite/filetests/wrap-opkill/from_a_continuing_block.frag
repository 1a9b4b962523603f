#version 460
// The kill is alone in a new function.
// passes: wrap-opkill
// check: fn %main
// check: fn %test
// check: call
// check: kill
layout(location = 0) in float x;
void test() { if (x > 1.0) discard; }
void main() {
    for (int i = 0; i < 2; i++, test()) {}
}
