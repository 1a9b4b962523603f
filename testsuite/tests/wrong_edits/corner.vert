#version 450
layout(location = 0) in vec4 position;
layout(location = 0) out float depth;
layout(binding = 0) uniform sampler2D picture;

void main() {
    gl_Position = position + textureLod(picture, position.xy, 0.0);
    depth = position.z + float(gl_VertexIndex);
}
