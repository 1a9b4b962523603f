#version 460
// A return inside a loop becomes an exit, and the result is the same.
// passes: merge-return
// input: 3 0 5 0
// expect: 3 0 5 2
// check: exit<
layout(binding = 0) buffer Words { uint words[]; };
uint find(uint wanted) {
    for (uint i = 0; i < 3; i++) {
        if (words[i] == wanted) return i;
    }
    return 9;
}
void main() { words[3] = find(5); }
