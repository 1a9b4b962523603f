struct Params { sides: f32, aspect: f32 }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var inputTex: texture_2d<f32>;
@group(0) @binding(2) var filtered: sampler;

@fragment
fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    let shape = vec2f(params.aspect, 1.0);
    let away = (uv - 0.5) * shape;
    let wedge = 6.2831853 / params.sides;
    let angle = abs(fract(atan2(away.y, away.x + 1e-9) / wedge) - 0.5) * wedge;
    return textureSample(inputTex, filtered, 0.5 + 0.7 * length(away) * vec2f(cos(angle), sin(angle)) / shape);
}
