// Discards gather into one test, at the end, and the output needs no select for their sake.
// passes: flatten
// finished
// same
// check-not: select
// check: store %colour
// check: or %_, %_
// check: kill
#version 450
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 colour;
layout(binding = 0) uniform sampler2D picture;
void cut(float alpha) { if (alpha < 0.5) discard; }
void main() {
    cut(uv.x);
    colour = textureLod(picture, uv, 0.0);
    cut(colour.a);
}
