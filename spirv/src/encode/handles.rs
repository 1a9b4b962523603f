//! Writes each image, sampler and sampled image in the block that uses it.
//!
//! SPIR-V wants a handle to be loaded or combined in the block of each instruction that takes it.
//! In the IR it is a value like any other, so it is not written where it stands. Each block that
//! uses it writes it again.

use super::{Id, Writer};
use crate::prepare::handles::{LONGEST_CHAIN, source_of};
use planish_ir::{Op, Value};

/// In [`Body::handle_blocks`](super::body::Body), for a handle that no block has yet.
const NOWHERE: Id = Id::MAX;

impl Writer<'_> {
    /// Leaves `inst` to its users if it gives a handle, and gives the same wherever it runs.
    pub(super) fn defer_handle(&mut self, inst: Value) -> bool {
        let m = self.module;
        let is_deferred = m.is_repeatable_handle(inst)
            && (m.op(inst) == Op::Combine || self.ends_short_chain(inst));
        if is_deferred {
            self.body.handle_blocks[inst] = NOWHERE;
            self.body.has_handles = true;
        }
        is_deferred
    }

    /// Whether few enough of the values that `handle` comes from would be written again with it.
    fn ends_short_chain(&self, handle: Value) -> bool {
        let source = |&value: &Value| source_of(self.module, value);
        let chain = std::iter::successors(source(&handle), source);
        let mut deferred = chain.take_while(|&value| self.body.handle_blocks[value] != 0);
        deferred.nth(LONGEST_CHAIN).is_none()
    }

    /// Writes the handles that `inst` takes, unless the current block has them.
    #[inline]
    pub(super) fn handle_operands(&mut self, inst: Value) {
        for &arg in self.module.args(inst) {
            let block = self.body.handle_blocks[arg];
            if block != 0 && block != self.body.label {
                self.write_handle(arg);
            }
        }
    }

    #[inline(never)]
    fn write_handle(&mut self, handle: Value) {
        self.handle_operands(handle);
        self.body.handle_blocks[handle] = self.body.label;
        self.ids[handle] = 0;
        self.encode(handle);
    }
}
