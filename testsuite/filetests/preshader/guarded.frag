// With branches kept, work that could fault stays behind its guard.
// passes: O
// preshader
// same
// check: sdiv
// check: entry GLCompute
// check: sin
#version 450
layout(binding = 0) uniform Look { int parts; float time; };
layout(location = 0) out float shade;
void main() {
    shade = 0.0;
    if (parts != 0) shade = float(12 / parts) * gl_FragCoord.x + sin(time);
}
