#version 460
// The source is written between the copy and the load.
// passes: copy-propagate-arrays
// input: 1 2 3 4
// expect: 1 7 2 4
layout(binding = 0) buffer Words { uint words[4]; };
void main() {
    uint copy[4] = words;
    words[1] = 7;
    words[2] = copy[words[0]];
}
