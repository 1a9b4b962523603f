struct Params { start: vec4f, end: vec4f, angle: f32, shape: i32 }

@group(0) @binding(0) var<uniform> params: Params;

@fragment
fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    let way = vec2f(cos(radians(params.angle)), sin(radians(params.angle)));
    let straight = 0.5 + dot(uv - 0.5, way) / (abs(way.x) + abs(way.y));
    return mix(params.start, params.end, select(straight, 1.4142135 * length(uv - 0.5), params.shape == 1));
}
