#version 460
// The shader computes in doubles.
// passes: trim-capabilities
// unchanged
layout(binding = 0) buffer Words { uint words[]; };
void main() { words[0] = uint(sqrt(double(words[1]))); }
