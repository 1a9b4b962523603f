struct Params { amount: f32, resolution: vec2f }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var inputTex: texture_2d<f32>;

@fragment
fn main(@builtin(position) at: vec4f) -> @location(0) vec4f {
    let colour = textureLoad(inputTex, vec2i(at.xy), 0);
    let away = at.xy / params.resolution - 0.5;
    return vec4f(colour.rgb * (1.0 - params.amount * smoothstep(0.05, 0.5, dot(away, away))), colour.a);
}
