struct Params { radius: f32, axis: vec2f }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var inputTex: texture_2d<f32>;

@fragment
fn main(@builtin(position) at: vec4f) -> @location(0) vec4f {
    let last = vec2i(textureDimensions(inputTex)) - 1;
    let reach = i32(ceil(1.5 * params.radius));
    var sum = vec4f();
    var total = 0.0;
    for (var tap = -reach; tap <= reach; tap++) {
        let weight = exp(-2.0 * f32(tap * tap) / max(params.radius * params.radius, 1e-6));
        sum += weight * textureLoad(inputTex, clamp(vec2i(at.xy) + tap * vec2i(params.axis), vec2i(), last), 0);
        total += weight;
    }
    return sum / total;
}
