struct Params { color: vec4f, alpha: f32 }

@group(0) @binding(0) var<uniform> params: Params;

@fragment
fn main() -> @location(0) vec4f {
    return vec4f(params.color.rgb, params.color.a * params.alpha);
}
