#version 460
// The copy has another layout, and is still read in place.
// passes: copy-propagate-arrays
// same
// check-not: var
layout(binding = 0) buffer Words { uint words[]; };
layout(binding = 1) uniform Table { uint table[4]; };
void main() {
    uint copy[4] = table;
    words[1] = copy[words[0] & 3];
}
