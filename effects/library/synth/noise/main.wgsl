struct Params { scale: f32, speed: f32, octaves: i32, seed: i32, time: f32, aspect: f32 }

@group(0) @binding(0) var<uniform> params: Params;

// Two numbers from 0 to 1. Whole-number arithmetic gives the same on every device.
fn random(cell: vec2f) -> vec2f {
    let key = dot(vec2u(vec2i(cell)), vec2u(0x9e3779b1u, 0x7feb352du)) + u32(params.seed);
    let mixed = (key ^ (key >> 15u)) * vec2u(0x2c1b3c6du, 0x297a2d39u);
    return vec2f(((mixed ^ (mixed >> vec2u(13u))) * 0x85ebca6bu) >> vec2u(8u)) / 16777216.0;
}

// Each corner's slope turns with time, at a rate of its own.
fn slope(cell: vec2f, away: vec2f) -> f32 {
    let dice = random(cell);
    let angle = 6.2831853 * (dice.x + params.time * params.speed * (2.0 * dice.y - 1.0));
    return dot(vec2f(cos(angle), sin(angle)), away);
}

fn noise(at: vec2f) -> f32 {
    let cell = floor(at);
    let f = at - cell;
    let ease = f * f * f * (f * (6.0 * f - 15.0) + 10.0);
    let x = vec2f(1.0, 0.0);
    let below = mix(slope(cell, f), slope(cell + x, f - x), ease.x);
    let above = mix(slope(cell + x.yx, f - x.yx), slope(cell + 1.0, f - 1.0), ease.x);
    return mix(below, above, ease.y);
}

@fragment
fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    var at = (uv - 0.5) * vec2f(params.aspect, 1.0) * params.scale;
    var sum = 0.5;
    var weight = 0.8;
    for (var octave = 0; octave < params.octaves; octave++) {
        sum += weight * noise(at);
        at = mat2x2f(1.6, 1.2, -1.2, 1.6) * at + 17.3;
        weight *= 0.5;
    }
    return vec4f(vec3f(saturate(sum)), 1.0);
}
