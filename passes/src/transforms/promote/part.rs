//! Reads and writes a part of a variable that is kept in a value.

use planish_ir::{Builder, Module, Op, Value};
use smallvec::SmallVec;

/// The part of a promotable variable that a pointer points to.
pub struct Part {
    /// The indices that are constants.
    path: SmallVec<[u32; 4]>,
    /// A last index that is no constant. It picks a lane of the vector at `path`.
    dynamic_lane: Option<Value>,
}

impl Part {
    #[inline(never)]
    pub fn at(m: &Module, pointer: Value) -> Self {
        let mut part = Part { path: SmallVec::new(), dynamic_lane: None };
        if m.op(pointer) == Op::Var {
            return part;
        }
        for &index in &m.access_path(pointer) {
            match m.index_value(index) {
                Some(constant) => part.path.push(constant),
                None => part.dynamic_lane = Some(index),
            }
        }
        part
    }

    #[inline]
    pub fn is_whole(&self) -> bool {
        self.path.is_empty() && self.dynamic_lane.is_none()
    }

    /// Its indices, if they are all constants.
    pub fn constant_path(&self) -> Option<&[u32]> {
        self.dynamic_lane.is_none().then_some(&self.path)
    }

    /// This part of `whole`.
    #[inline(never)]
    pub fn read(&self, b: &mut Builder, whole: Value) -> Value {
        let at_path = self.extract_path(b, whole);
        match self.dynamic_lane {
            Some(lane) => b.op(Op::ExtractLane, &[at_path, lane]),
            None => at_path,
        }
    }

    /// `whole`, with `value` as this part.
    pub fn write(&self, b: &mut Builder, whole: Value, value: Value) -> Value {
        let mut at_path = value;
        if let Some(lane) = self.dynamic_lane {
            let vector = self.extract_path(b, whole);
            at_path = b.op(Op::InsertLane, &[vector, value, lane]);
        }
        if self.path.is_empty() { at_path } else { b.insert(at_path, whole, &self.path) }
    }

    fn extract_path(&self, b: &mut Builder, whole: Value) -> Value {
        if self.path.is_empty() { whole } else { b.extract(whole, &self.path) }
    }
}
