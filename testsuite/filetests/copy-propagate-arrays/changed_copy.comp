#version 460
// A second store makes it no copy.
// passes: copy-propagate-arrays
// unchanged
layout(binding = 0) buffer Words { uint words[]; };
layout(binding = 1) uniform Table { uint table[4]; };
void main() {
    uint copy[4] = table;
    copy[2] = 9;
    words[1] = copy[words[0] & 3];
}
