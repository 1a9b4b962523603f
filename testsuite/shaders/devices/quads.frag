// Derivatives after a loop whose trips differ within a quad, inputs of many shapes, and discard.
#version 450
struct Surface { vec2 uv; float shine; };
layout(location = 0) in Surface surface;
layout(location = 2) in mat2 frame;
layout(location = 4, component = 2) flat in ivec2 tag;
layout(location = 5) flat in float constant[2];
layout(push_constant) uniform Push { layout(offset = 16) vec3 tint; bool flips; };
layout(location = 0) out vec4 slopes;
layout(location = 1) out vec4 passed;
layout(location = 2) out uvec2 tags;

void main() {
    float sum = 0.0;
    for (int i = 0; i < int(gl_FragCoord.x) % 3; i++) sum += surface.uv.y;
    float curve = sum * surface.uv.x * gl_FragCoord.y;
    slopes = vec4(dFdxFine(curve), dFdyFine(curve), fwidth(surface.shine), dFdyCoarse(frame[1].x));
    passed = vec4(frame * (flips ? tint.xy : tint.yz), constant[1], gl_FrontFacing ? gl_FragCoord.z : 9.0);
    tags = uvec2(tag);
    if (gl_FragCoord.xy == vec2(1.5, 1.5)) discard;
}
