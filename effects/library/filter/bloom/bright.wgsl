struct Params { threshold: f32 }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var inputTex: texture_2d<f32>;
@group(0) @binding(2) var filtered: sampler;

@fragment
fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    // Four filtered taps cover the sixteen pixels that this one stands for.
    let texel = 1.0 / vec2f(textureDimensions(inputTex));
    var mean = vec3f();
    for (var corner = 0; corner < 4; corner++) {
        let way = vec2f(f32(corner % 2), f32(corner / 2)) * 2.0 - 1.0;
        mean += 0.25 * textureSampleLevel(inputTex, filtered, uv + way * texel, 0.0).rgb;
    }
    return vec4f(mean * smoothstep(-0.15, 0.15, max(mean.r, max(mean.g, mean.b)) - params.threshold), 0.0);
}
