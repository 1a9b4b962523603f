//! Facts about a module that several passes need.

mod calls;
mod cost;
mod float_mode;
pub(crate) mod memory;
pub(crate) mod poison;
mod speculation;
mod uniforms;

pub(crate) use calls::CallGraph;
pub use cost::estimated_cost;
pub(crate) use float_mode::FloatMode;
pub(crate) use float_mode::has_invariant;
pub use memory::may_alias;
use planish_ir::{Block, Function, Module, Op, Target};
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

/// Whether the module may hold an op that the target lacks.
pub(crate) fn may_lack_ops(m: &Module, target: &Target) -> bool {
    Op::ALL.iter().any(|&op| m.may_hold(op) && !target.has(op))
}

/// The functions that can run, each after those that it calls.
pub fn callees_first(m: &Module) -> Vec<Function> {
    CallGraph::of(m).bottom_up
}
