// An output that each arm writes is stored once, and is never read.
// passes: flatten
// check-not: load %shade
// check: select
// check: store %shade
// same
#version 450
layout(location = 0) in float x;
layout(location = 0) out float shade;
void main() {
    if (x > 0.5) shade = sin(x); else shade = cos(x);
}
