//! A target for Vulkan with few built-in ops: no `mix`, `smoothstep`, `fma`, `dot` or matrix op. It
//! writes its own SPIR-V, so it is also a model for a backend that has control flow.

#![warn(missing_docs)]
#![forbid(unsafe_code)]

mod declarations;
mod flow;
mod instructions;
mod writer;

use planish_sdk::{Registry, Target};

planish_sdk::plugin!(register);

const LEAVES: &str = "min, max, abs, floor, round_even, sqrt, pow, exp2, log2, sin, cos, asin, acos, atan, atan2, \
    bit_count, bit_reverse, bit_insert, sbit_extract, ubit_extract, ddx, ddy, \
    textures, image_read, image_write, array_length, control_barrier, memory_barrier";

fn register(registry: &mut Registry) {
    let target = Target::new("minimal-vulkan", "SPIR-V for Vulkan, with few built-in ops");
    registry.target(target.leaves(LEAVES).writer("spv", writer::write));
}
