//! Earlier names that programs written against a release still use. Nothing here is for new code.

use crate::{Module, Op, Value};

#[doc(hidden)]
impl Module {
    pub fn refresh(&mut self, value: Value) {
        self.resolve_operands(value);
    }

    pub fn settle(&mut self) {
        self.resolve_aliases();
    }

    pub fn note_settled(&mut self) {
        self.mark_aliases_resolved();
    }

    pub fn note_absent(&mut self, op: Op) {
        self.mark_absent(op);
    }

    pub fn copy_notes(&mut self, from: Value, to: Value) {
        self.copy_metadata(from, to);
    }
}
