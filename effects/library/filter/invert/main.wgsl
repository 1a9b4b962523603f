struct Params { amount: f32 }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var inputTex: texture_2d<f32>;

@fragment
fn main(@builtin(position) at: vec4f) -> @location(0) vec4f {
    let colour = textureLoad(inputTex, vec2i(at.xy), 0);
    return vec4f(mix(colour.rgb, 1.0 - colour.rgb, params.amount), colour.a);
}
