// A derivative keeps its control dependence.
// passes: O
// check: if
// check: ddx
#version 450
layout(location = 0) in float x;
layout(location = 0) out float y;
void main() { y = x > 0.0 ? dFdx(x) : 0.0; }
