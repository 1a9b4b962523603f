// Soft rings of colour around the middle of the picture.

struct Look {
    size: vec2f,
    time: f32,
}

@group(0) @binding(0) var<uniform> look: Look;

const TURN = 6.2831853;

fn palette(t: f32) -> vec3f {
    return 0.5 + 0.5 * cos(TURN * (t + vec3f(0.0, 0.15, 0.35)));
}

fn ring(distance: f32, radius: f32, width: f32) -> f32 {
    if width <= 0.0 {
        return 0.0;
    }
    return 1.0 - smoothstep(0.0, width, abs(distance - radius));
}

@fragment
fn main(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    let size = max(look.size, vec2f(1.0));
    let point = (2.0 * pixel.xy - size) / size.y;
    var colour = vec3f(0.02, 0.02, 0.05);
    for (var i = 0; i < 5; i++) {
        let share = f32(i) / 5.0;
        let wobble = 0.04 * sin(point.x * 7.0 + look.time + share * TURN) * cos(point.y * 5.0);
        colour += palette(share) * ring(length(point) + wobble, 0.15 + 0.85 * share, 0.08);
    }
    return vec4f(colour, 1.0);
}
