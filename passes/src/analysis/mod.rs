//! Facts about a module that several passes need.

mod calls;
mod float_mode;
pub mod memory;
mod speculation;
mod uniforms;

pub use calls::CallGraph;
pub use float_mode::FloatMode;
use planish_ir::{Block, Module};
pub use speculation::is_speculatable;
pub use uniforms::Uniforms;

/// The body of each function that has one.
pub fn bodies(m: &Module) -> Vec<Block> {
    m.functions()
        .iter()
        .map(|&function| m.body(function))
        .filter(|&body| m.first(body).is_some())
        .collect()
}
