struct Params { decay: f32, zoom: f32, rotate: f32, aspect: f32 }

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var inputTex: texture_2d<f32>;
@group(0) @binding(2) var last: texture_2d<f32>;
@group(0) @binding(3) var filtered: sampler;

@fragment
fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    let shape = vec2f(params.aspect, 1.0);
    let way = vec2f(cos(radians(params.rotate)), sin(radians(params.rotate))) / params.zoom;
    let source = mat2x2f(way.x, -way.y, way.y, way.x) * ((uv - 0.5) * shape) / shape + 0.5;
    return max(textureSample(inputTex, filtered, uv), params.decay * textureSample(last, filtered, source));
}
