// Each kind of texture, at levels that are given, into several targets with a gap among them.
#version 450
layout(binding = 0) uniform sampler2D flat_one;
layout(binding = 1) uniform sampler2DArray layers;
layout(binding = 2) uniform samplerCube cube;
layout(binding = 3) uniform sampler3D volume;
layout(binding = 4) uniform sampler1D strip;
layout(set = 2, binding = 0) uniform texture2D apart[2];
layout(set = 2, binding = 1) uniform sampler its_sampler;
layout(location = 0) in vec4 at;
layout(location = 0) out vec4 plain;
layout(location = 1) out vec4 layered;
layout(location = 2) out vec4 around;
layout(location = 4) out vec4 deep;
layout(location = 5) out vec4 gathered;
layout(location = 6) out ivec4 sizes;

void main() {
    plain = textureLod(flat_one, at.xy, 1.25) + textureLodOffset(flat_one, at.zw, 0.0, ivec2(1, -2));
    plain += textureProjLod(flat_one, vec3(at.xy, 2.0), 0.0) + texelFetch(flat_one, ivec2(gl_FragCoord.xy), 0);
    layered = textureLod(layers, at.xyz, 0.0) + textureLod(sampler2D(apart[1], its_sampler), at.yx, 2.0);
    around = textureLod(cube, vec3(0.1, -0.2, 0.15) * sin(at.xyz) + vec3(equal(ivec3(gl_FragCoord.x) % 3, ivec3(0, 1, 2))) * (gl_FragCoord.y - 1.0), 0.0);
    deep = textureLod(volume, at.xyz, 1.0) + textureLod(strip, at.w, 0.0);
    gathered = textureGather(flat_one, at.xy, 1);
    sizes = ivec4(textureSize(layers, 0), textureQueryLevels(volume));
}
