// Storage images of several formats, and an integer texture.
#version 450
layout(local_size_x = 4, local_size_y = 4) in;
layout(binding = 0, rgba8) uniform readonly image2D source;
layout(binding = 1, rgba16f) uniform image2D halves;
layout(binding = 2, r32ui) uniform uimage2D counts;
layout(binding = 3, rgba8_snorm) uniform writeonly image3D volume;
layout(binding = 4, rg32i) uniform iimage2DArray layers;
layout(binding = 5) uniform usampler2D numbers;

void main() {
    ivec2 at = ivec2(gl_GlobalInvocationID.xy);
    vec4 colour = imageLoad(source, at);
    imageStore(halves, at, colour * 3.0 + imageLoad(halves, at));
    imageAtomicAdd(counts, at / 2, texelFetch(numbers, at, 0).y + imageSize(source).x);
    imageStore(volume, ivec3(at, 2), colour * 3.0 - 1.5);
    imageStore(layers, ivec3(at, 1), imageLoad(layers, ivec3(at, 3)) - 7);
    imageStore(halves, ivec2(-1, 99), colour);
}
