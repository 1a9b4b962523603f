struct Params { amount: f32, mode: i32 }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var inputTex: texture_2d<f32>;
@group(0) @binding(2) var tex: texture_2d<f32>;

@fragment
fn main(@builtin(position) at: vec4f) -> @location(0) vec4f {
    let colour = textureLoad(inputTex, vec2i(at.xy), 0);
    var over = textureLoad(tex, vec2i(at.xy), 0);
    switch params.mode {
        case 1: { over = vec4f(colour.rgb + over.rgb, colour.a); }
        case 2: { over *= colour; }
        case 3: { over += colour - colour * over; }
        case 4: { over = vec4f(abs(colour.rgb - over.rgb), colour.a); }
        default: {}
    }
    return mix(colour, over, params.amount);
}
