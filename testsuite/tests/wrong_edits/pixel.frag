#version 450
layout(location = 0) in vec2 uv;
layout(location = 1) flat in int layer;
layout(location = 0) out vec4 color;
layout(binding = 0) uniform sampler2D picture;
layout(binding = 1) uniform isampler2DArray labels;

void main() {
    color = texture(picture, uv) * gl_FragCoord.z + dFdx(uv.x);
    switch (texelFetch(labels, ivec3(uv, layer), 0).x) {
        case 0: discard;
        case 1: color.a = float(layer); break;
    }
}
