// A loop that may not end stays behind the test that guards it.
// passes: O
// preshader
// same
// spirv: OpLoopMerge
#version 450
layout(binding = 0) uniform Look { uint stride; };
layout(location = 0) out float shade;
void main() {
    shade = 0.0;
    if (stride % 4u == 1u && stride < 99u) {
        float total = 0.0;
        for (uint i = 0u; i < 8u; i += stride) total += sin(float(i));
        shade = total * gl_FragCoord.x;
    }
}
