// Uniform work goes, as far as a barrier. Three divisions share one reciprocal.
// passes: flatten
// barriers: +noise
// leaves: +noise,+ease
// preshader
// finished
// same
// check: @DescriptorSet(0) @Binding(8)
// check: call %noise
// check: entry GLCompute
// check: fdiv 1.0
// check: call %ease
#version 450
layout(binding = 0) uniform Look { mat3 turn; float time; float size; int mode; };
layout(binding = 7) uniform sampler2D unused;
layout(location = 0) in vec3 at;
layout(location = 0) out vec3 colour;
float noise(float x) { return fract(x * 7.3); }
float ease(float x) { return x * x; }
void main() {
    colour = (turn * turn) * at / size + at.x / size + sin(at.y / size) * ease(time + 1.0);
    if (mode * 3 > 4) colour *= noise(cos(time));
}
