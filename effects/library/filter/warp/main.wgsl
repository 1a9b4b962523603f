struct Params { amount: f32, scale: f32, speed: f32, time: f32, aspect: f32 }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var inputTex: texture_2d<f32>;
@group(0) @binding(2) var filtered: sampler;

@fragment
fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    let shape = vec2f(params.aspect, 1.0);
    var at = uv * shape;
    for (var wave = 1.0; wave <= 4.0; wave += 1.0) {
        let phase = 6.2831853 * params.time * params.speed + wave * vec2f(1.7, 4.1);
        at += params.amount / wave * sin(3.0 * params.scale * wave * at.yx + phase);
    }
    // What has left the picture is mirrored back into it.
    return textureSample(inputTex, filtered, 1.0 - abs(2.0 * fract(0.5 * at / shape) - 1.0));
}
