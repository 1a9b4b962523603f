struct Params { radius: f32, aspect: f32, axis: vec2f }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var inputTex: texture_2d<f32>;
@group(0) @binding(2) var filtered: sampler;

@fragment
fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    let stride = params.axis * vec2f(1.0 / params.aspect, 1.0) * params.radius / 8.0;
    var glow = vec4f();
    for (var tap = -12.0; tap <= 12.0; tap += 1.0) {
        glow += exp(-tap * tap / 32.0) / 10.01 * textureSampleLevel(inputTex, filtered, uv + tap * stride, 0.0);
    }
    return glow;
}
