// A struct of a uniform block that is passed by value is read where it is.
// passes: O
// same
// check-not: var
#version 450
struct Palette { vec4 colours[48]; float gain; };
layout(binding = 0) uniform Look { Palette palette; };
layout(location = 0) in uint shade;
vec4 pick(Palette from, uint index) { return from.colours[index] * from.gain; }
void main() { gl_Position = pick(palette, shade % 48u); }
