#version 450
layout(local_size_x = 4) in;
layout(binding = 0, std430) buffer Data { uint total; float scale; vec4 color; uint words[]; } data;
layout(binding = 1, std140) uniform Settings { vec4 tint; mat4 transform; } settings;
layout(binding = 2) uniform sampler2D picture;
layout(binding = 3, rgba8) uniform image2D canvas;
layout(push_constant) uniform Push { uint count; } push;
layout(constant_id = 0) const uint STEP = 1;
shared uint tile[4];

float twice(float x) { return x + x; }

void main() {
    uint id = gl_GlobalInvocationID.x;
    tile[id & 3u] = push.count;
    barrier();
    for (uint i = 0; i < push.count; i += STEP) {
        if (i > tile[1]) data.words[i] = id << 1;
    }
    atomicAdd(data.total, 1u);
    vec4 texel = textureLod(picture, settings.tint.xy, 0.0);
    data.color = settings.transform * texel * twice(data.scale);
    imageStore(canvas, ivec2(id), texel);
}
