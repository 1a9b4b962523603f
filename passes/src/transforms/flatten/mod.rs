//! The passes that remove all control flow, for a target that has none.
//!
//! Each does what it can and leaves the rest, so they can run in any order on any module. It is
//! `require-flat` that says why something is left.

pub mod leaf_calls;
pub mod linearize;
mod masks;
mod obstacles;
pub mod require;
pub mod unroll_all;

use planish_ir::{Block, Module, Target};

/// The bodies that the target must represent. It has its own for each leaf function.
pub(crate) fn own_bodies(m: &Module, target: &Target) -> Vec<Block> {
    let functions =
        m.functions().iter().copied().filter(|&function| !target.leaves.has_function(m, function));
    functions.map(|function| m.body(function)).filter(|&body| m.first(body).is_some()).collect()
}
