#version 460
// A storage buffer keeps all.
// passes: eliminate-dead-members
// unchanged
layout(binding = 0) buffer Data { uint unused; uint used; };
void main() { used = 1; }
