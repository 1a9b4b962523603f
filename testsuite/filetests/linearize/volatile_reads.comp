// A read of a volatile buffer or of a coherent image may not run where the program skips it.
// passes: linearize
// promises
// input: 0 5 6
// expect: 0 0 6
#version 450
layout(binding = 0) volatile buffer Words { uint w[]; };
layout(binding = 1, r32ui) uniform coherent uimage2D flags;
uint word(bool wanted) { return wanted ? w[2] : 0u; }
uint texel(bool wanted) { return wanted ? imageLoad(flags, ivec2(0)).x : 0u; }
void main() {
    bool wanted = w[0] != 0u;
    w[1] = word(wanted) + texel(wanted);
}
