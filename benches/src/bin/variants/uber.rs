//! An uber-shader as engines have them: a material of many layers, of which each variant keeps one kind
//! and a few options.

const LAYERS: usize = 16;
const KINDS: usize = 24;
const OPTIONS: usize = 6;

/// The id of the constant whose bits turn the options on. Those of the layers come before it.
const OPTIONS_ID: usize = LAYERS;

/// A number that has no pattern, and that no rule can fold away.
fn weight(seed: usize) -> f32 {
    0.25 + (seed as f32 * 0.618_034).fract()
}

/// A few lines that sample a texture, and blend it into `colour`.
fn step(seed: usize) -> String {
    let [a, b, c] = [0, 1, 2].map(|offset| weight(3 * seed % 499 + offset));
    let blend = match seed % 3 {
        0 => format!("mix(colour, texel, texel.w * {c:?})"),
        1 => format!("max(colour * texel, texel.wzyx) + vec4(sin(uv * {c:?}), uv)"),
        _ => format!("colour + texel * pow(abs(dot(colour, params.tint)), {c:?})"),
    };
    format!(
        "{{ vec4 texel = texture(image, uv * {a:?} + colour.xy * {b:?});
           colour = {blend}; uv += colour.zw * params.warp; }}\n"
    )
}

fn kind(layer: usize, kind: usize) -> String {
    let seed = (layer * KINDS + kind) * (OPTIONS + 1);
    let mut code = step(seed);
    for option in 0..OPTIONS {
        let bit = 1u32 << ((layer + kind + 5 * option) % 32);
        code += &format!("if ((options & {bit}u) != 0u) {}", step(seed + 1 + option));
    }
    format!("case {kind}u:\n{code}break;\n")
}

/// Its GLSL.
pub fn source() -> String {
    let mut declarations = format!("layout(constant_id = {OPTIONS_ID}) const uint options = 0u;\n");
    let mut body = String::new();
    for layer in 0..LAYERS {
        declarations += &format!("layout(constant_id = {layer}) const uint layer{layer} = 0u;\n");
        let cases: String = (0..KINDS).map(|index| kind(layer, index)).collect();
        body += &format!("switch (layer{layer}) {{\n{cases}}}\n");
    }
    format!(
        "#version 450
         layout(binding = 0) uniform Params {{ vec4 tint; vec2 warp; }} params;
         layout(binding = 1) uniform sampler2D image;
         layout(location = 0) in vec2 start;
         layout(location = 0) out vec4 result;
         {declarations}
         void main() {{
             vec2 uv = start;
             vec4 colour = params.tint;
             {body}
             result = colour;
         }}"
    )
}

/// The value of each constant, by its id, in one of many variants.
pub fn values(number: usize) -> Vec<(u32, u32)> {
    let kinds = (0..LAYERS).map(|layer| (layer as u32, ((number * 7 + layer * 5) % KINDS) as u32));
    let options = (number as u32 + 1).wrapping_mul(0x9e37_79b9);
    kinds.chain([(OPTIONS_ID as u32, options)]).collect()
}
