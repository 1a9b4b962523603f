#version 460
// An index past the end takes the last element, and a negative one the first.
// passes: graphics-robust-access
// input: 100 4294967295 0 0 7
// expect: 100 4294967295 7 100 30
layout(binding = 0) buffer Words { uint words[]; };
void main() {
    uint past = words[0];
    words[2] = words[past];
    words[3] = words[int(words[1])];
    uint table[3] = uint[](10, 20, 30);
    words[past] = table[past];
}
