#version 460
// A loop that would get no larger stays, since it is not marked.
// passes: promote,unroll<loops=marked>
// check: loop
layout(binding = 0) buffer Words { uint words[]; };
void main() {
    for (uint i = 0; i < 1; i++) words[i] = i;
}
