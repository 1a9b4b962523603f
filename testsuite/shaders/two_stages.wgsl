// Two entry points that share a function and a private variable.
var<private> bias = 0.25;

fn shifted(x: f32) -> f32 {
    bias += x;
    return bias;
}

@vertex
fn corner(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return vec4f(shifted(f32(index)), shifted(1.0), 0.0, 1.0);
}

@fragment
fn paint(@builtin(position) at: vec4f) -> @location(0) vec4f {
    let slope = dpdx(at.x * at.y);
    if at.x > 5.0 {
        discard;
    }
    return vec4f(shifted(slope));
}
