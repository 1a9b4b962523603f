struct Params { feed: f32, kill: f32, seed: i32 }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var before: texture_2d<f32>;
@group(0) @binding(2) var after: texture_storage_2d<rgba32float, write>;

// Two numbers from 0 to 1. Whole-number arithmetic gives the same on every device.
fn random(cell: vec2f) -> vec2f {
    let key = dot(vec2u(vec2i(cell)), vec2u(0xc2b2ae35u, 0x27d4eb2fu)) + u32(params.seed);
    let mixed = (key ^ (key >> 15u)) * vec2u(0x2c1b3c6du, 0x297a2d39u);
    return vec2f(((mixed ^ (mixed >> vec2u(13u))) * 0x85ebca6bu) >> vec2u(8u)) / 16777216.0;
}

// The two chemicals. A texel with no alpha has not been written, and is sown here.
fn chemicals(at: vec2i) -> vec2f {
    let size = vec2i(textureDimensions(before));
    let wrapped = (at + size) % size;
    let texel = textureLoad(before, wrapped, 0);
    if texel.a > 0.0 {
        return texel.rg;
    }
    return select(vec2f(1.0, 0.0), vec2f(0.5, 0.3), random(vec2f(wrapped / 4)).x < 0.22);
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= textureDimensions(after)) {
        return;
    }
    let at = vec2i(id.xy);
    let here = chemicals(at);
    let x = vec2i(1, 0);
    let around = chemicals(at + x) + chemicals(at - x) + chemicals(at + x.yx) + chemicals(at - x.yx);
    let reaction = here.x * here.y * here.y;
    let change = vec2f(params.feed * (1.0 - here.x) - reaction, reaction - (params.feed + params.kill) * here.y);
    let next = here + vec2f(0.2, 0.1) * (around - 4.0 * here) + change;
    textureStore(after, at, vec4f(saturate(next), 0.0, 1.0));
}
