//! Facts about a module that several passes need.

mod calls;
mod cost;
mod float_mode;
pub(crate) mod memory;
mod speculation;
mod uniforms;

pub(crate) use calls::CallGraph;
pub use cost::estimated_cost;
pub(crate) use float_mode::FloatMode;
pub use memory::may_alias;
use planish_ir::{Block, Function, Module};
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

/// The functions that can run, each after those that it calls.
pub fn callees_first(m: &Module) -> Vec<Function> {
    CallGraph::of(m).bottom_up
}
