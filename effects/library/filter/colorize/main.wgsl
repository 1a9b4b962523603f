struct Params { dark: vec3f, middle: vec3f, light: vec3f }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var inputTex: texture_2d<f32>;

@fragment
fn main(@builtin(position) at: vec4f) -> @location(0) vec4f {
    let colour = textureLoad(inputTex, vec2i(at.xy), 0);
    let level = 2.0 * dot(colour.rgb, vec3f(0.2126, 0.7152, 0.0722));
    return vec4f(mix(mix(params.dark, params.middle, saturate(level)), params.light, saturate(level - 1.0)), colour.a);
}
