//! What `unroll-all` has spent of the unroll cap, over all its runs in one pipeline.
//!
//! It is [per-run state](crate::manager::Context::state). The `require-` passes read it to explain a
//! loop that is left, and `compact` to see whether any id must keep its meaning.

use planish_ir::{Error, HashMap, Value};

#[derive(Default)]
pub struct UnrollBudget {
    /// How many copies have been made of loop bodies that hold no loop.
    innermost_copies: usize,
    /// How many copies have been made of loop bodies that hold one.
    outer_copies: usize,
    /// The loops that a limit has kept from being unrolled, each with the error that says so.
    pub refused_loops: HashMap<Value, Error>,
}

impl UnrollBudget {
    /// The count that the copies of a body go to. The cap applies to each count on its own, so
    /// that the copies of a nest's outer loops do not use up what its innermost loop needs.
    pub fn copies_made(&mut self, has_inner_loop: bool) -> &mut usize {
        if has_inner_loop { &mut self.outer_copies } else { &mut self.innermost_copies }
    }
}
