struct Params { exposure: f32, contrast: f32, saturation: f32, hue: f32, tint: vec3f }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var inputTex: texture_2d<f32>;

@fragment
fn main(@builtin(position) at: vec4f) -> @location(0) vec4f {
    let colour = textureLoad(inputTex, vec2i(at.xy), 0);
    let lit = (colour.rgb * params.tint * exp2(params.exposure) - 0.5) * params.contrast + 0.5;
    // A hue is a turn about the axis of the greys.
    let grey = vec3f((lit.r + lit.g + lit.b) / 3.0);
    let turn = radians(params.hue);
    let chroma = (lit - grey) * cos(turn) + cross(vec3f(0.57735027), lit) * sin(turn);
    return vec4f(max(grey + chroma * params.saturation, vec3f()), colour.a);
}
