@group(0) @binding(0) var inputTex: texture_2d<f32>;
@group(0) @binding(1) var filtered: sampler;

@fragment
fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    return textureSample(inputTex, filtered, uv);
}
