//! Facts about a module that several passes need.

mod calls;
mod float_mode;
pub mod memory;
mod speculation;

pub use calls::CallGraph;
pub use float_mode::FloatMode;
use planish_ir::{Block, Module, Table, Value};
pub use speculation::is_speculatable;

/// The body of each function that has one.
pub fn bodies(m: &Module) -> Vec<Block> {
    m.functions()
        .iter()
        .map(|&function| m.body(function))
        .filter(|&body| m.first(body).is_some())
        .collect()
}

/// How many operands name each value.
pub fn use_counts(m: &Module) -> Table<Value, u32> {
    let mut counts: Table<Value, u32> = m.table();
    for body in bodies(m) {
        m.walk(body, &mut |inst| m.args(inst).iter().for_each(|&arg| counts[arg] += 1));
    }
    counts
}
