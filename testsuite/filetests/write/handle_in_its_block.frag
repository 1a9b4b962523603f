// Each block that samples loads the texture and the sampler for itself.
// passes: O
// spirv: OpLoad %_ %albedo
// spirv: OpBranchConditional
// spirv: OpLoad %_ %albedo
// spirv: OpSampledImage
// spirv: OpLoopMerge
// spirv: OpLoad %_ %albedo
#version 450
layout(binding = 0) uniform texture2D albedo;
layout(binding = 1) uniform sampler filtering;
layout(location = 0) in vec3 at;
layout(location = 0) out vec4 total;
vec4 tap(float lod) { return textureLod(sampler2D(albedo, filtering), at.xy, lod); }
void main() {
    total = tap(0.0);
    if (total.r > at.z) total *= tap(1.0);
    for (float lod = 2.0; lod < at.z; lod++) total += tap(lod);
}
