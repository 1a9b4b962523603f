@group(0) @binding(0) var state: texture_2d<f32>;
@group(0) @binding(1) var filtered: sampler;

@fragment
fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    let growth = smoothstep(0.05, 0.4, textureSample(state, filtered, uv).g);
    return vec4f(mix(vec3f(0.02, 0.07, 0.14), vec3f(1.0, 0.78, 0.6), growth), 1.0);
}
