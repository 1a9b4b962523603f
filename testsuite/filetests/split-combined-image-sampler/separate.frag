#version 460
// They are apart already.
// passes: split-combined-image-sampler
// unchanged
layout(binding = 1) uniform sampler filtering;
layout(binding = 0) uniform texture2D picture;
layout(binding = 2) uniform Tint { vec4 tint; };
layout(location = 0) out vec4 colour;
void main() { colour = texture(sampler2D(picture, filtering), vec2(0.5)) * tint + texelFetch(sampler2D(picture, filtering), ivec2(0), 0); }
