struct Params { scale: f32, speed: f32, softness: f32, seed: i32, time: f32, aspect: f32 }

@group(0) @binding(0) var<uniform> params: Params;

// Two numbers from 0 to 1. Whole-number arithmetic gives the same on every device.
fn random(cell: vec2f) -> vec2f {
    let key = dot(vec2u(vec2i(cell)), vec2u(0x846ca68bu, 0x1b873593u)) + u32(params.seed);
    let mixed = (key ^ (key >> 15u)) * vec2u(0x2c1b3c6du, 0x297a2d39u);
    return vec2f(((mixed ^ (mixed >> vec2u(13u))) * 0x85ebca6bu) >> vec2u(8u)) / 16777216.0;
}

@fragment
fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    let at = (uv - 0.5) * vec2f(params.aspect, 1.0) * params.scale;
    // Each point has a share of the pixel that falls off with its distance.
    var total = 0.0;
    var largest = 0.0;
    var shade = 0.0;
    for (var near = 0; near < 25; near++) {
        let cell = floor(at) + vec2f(f32(near % 5 - 2), f32(near / 5 - 2));
        let dice = random(cell);
        let point = cell + 0.5 + 0.4 * sin(6.2831853 * (dice + params.time * params.speed));
        let share = exp(-distance(at, point) / params.softness);
        total += share;
        largest = max(largest, share);
        shade += share * mix(0.3, 1.0, dice.x);
    }
    return vec4f(vec3f(shade / total * smoothstep(0.35, 1.0, largest / total)), 1.0);
}
