struct Params { freq: f32, speed: f32, offset: f32, angle: f32, time: f32, aspect: f32 }

@group(0) @binding(0) var<uniform> params: Params;

@fragment
fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    let turn = radians(params.angle);
    let along = dot((uv - 0.5) * vec2f(params.aspect, 1.0), vec2f(cos(turn), sin(turn)));
    let phase = 6.2831853 * params.freq * (along + params.time * params.speed);
    return vec4f(0.5 + 0.5 * sin(phase + params.offset * vec3f(-1.0, 0.0, 1.0)), 1.0);
}
