// A parameter that is written takes a value too, since each caller passes a temporary.
// passes: promote-arguments,promote
// check-not: var
// input: 9 2 5 0 0
// expect: 9 2 5 7 3
#version 450
layout(local_size_x = 1) in;
layout(binding = 0) buffer Words { uint v[]; };
uint gap(uint a, uint b) {
    if (a < b) { uint t = a; a = b; b = t; }
    return a - b;
}
uint twice_removed(uint a, uint b) { return gap(a, b); }
void main() { v[3] = gap(v[1], v[0]); v[4] = twice_removed(v[2], v[1]); }
