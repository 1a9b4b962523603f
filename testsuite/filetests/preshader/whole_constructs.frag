// A loop and a switch that depend only on uniforms move as wholes.
// passes: O
// preshader
// same
// check: entry GLCompute
// check: loop
// check: switch
// spirv-not: OpLoopMerge
// spirv-not: OpSwitch
#version 450
layout(binding = 0) uniform Look { int taps, mode; float spread; };
layout(location = 0) out float shade;
void main() {
    float total = 0.0;
    for (int i = 0; i < taps && i < 50; i++) total += exp(-float(i) * abs(spread));
    float gain;
    switch (mode) {
        case 0: gain = sin(spread); break;
        case 1: gain = cos(spread); break;
        default: gain = 2.0;
    }
    shade = gl_FragCoord.x * total + gl_FragCoord.y * gain;
}
