//! A shader-graph backend. It has no control flow and no memory: a shader becomes one graph of pure
//! nodes for each draw, and one for each vertex or pixel. `docs/dataflow.md` describes the format.

#![warn(missing_docs)]
#![forbid(unsafe_code)]

mod errors;
mod graph;
mod graphviz;
mod lower;
mod ports;
mod textures;
mod uniforms;
mod values;

use planish_sdk::{Features, Op, Registry, Target};

planish_sdk::plugin!(register);

/// What needs a pixel's neighbours or a texture unit, and the backend's own noise.
const BARRIERS: &str =
    "sample, sample_lod, fetch, image_size, image_size_lod, ddx, ddy, fwidth, noise";

/// Operators and `select` are in every target.
const MATH: &str = "mad, lerp, dot, hadd, fma, min, max, clamp, abs, sign, mod, step, floor, ceil, fract, trunc, \
    round, round_even, sqrt, inverse_sqrt, pow, exp, exp2, log, log2, sin, cos, tan, asin, acos, atan, atan2, \
    sinh, cosh, tanh, pack_half2x16, unpack_half2x16";

fn register(registry: &mut Registry) {
    let target =
        Target::new("dataflow", "a shader graph with no control flow, as JSON or Graphviz")
            .features(Features::VECTORS | Features::PRESHADER)
            .pipeline("flatten")
            .leaves(&format!("{MATH}, {BARRIERS}"))
            .barriers(BARRIERS)
            .cost(Op::Dot, 1)
            .writer("json", |m| Ok(graph::to_json(&lower::graphs(m)?)?.into()))
            .writer("dot", |m| Ok(graphviz::draw(&lower::graphs(m)?).into()));
    registry.target(target);
}
