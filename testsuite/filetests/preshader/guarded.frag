// What could fault is hoisted from under its branch, with operands that cannot.
// passes: O
// preshader
// no-fast-math
// same
// check: entry GLCompute
// check: sdiv
// check: udiv
// check: ftos
// check: ftou
// check: shl
// check: umin
#version 450
layout(binding = 0) uniform Look { int parts, total; uint count, pick; float time; vec4 table[4]; };
layout(location = 0) out vec4 shade;
void main() {
    shade = vec4(0);
    if (parts > 0) shade.x = float(total / parts) * gl_FragCoord.x;
    if (count != 0u) shade.y = float(12u / count) * gl_FragCoord.x;
    if (abs(time) < 100.0) shade.z = float(int(time)) * gl_FragCoord.x + float(uint(abs(time))) * gl_FragCoord.y;
    if (count < 32u) shade.w = float(pick << count) * gl_FragCoord.x;
    if (pick < 4u) shade += sqrt(abs(table[pick])) * gl_FragCoord.y;
}
