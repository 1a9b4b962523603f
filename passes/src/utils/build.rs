//! Short sequences of instructions that several passes build.

use planish_ir::{Builder, Flags, Op, Value, Values};

/// `x && y`, where a missing condition stands for `true`.
pub fn conjunction(b: &mut Builder, x: Option<Value>, y: Option<Value>) -> Option<Value> {
    match (x, y) {
        (Some(x), Some(y)) => Some(b.op(Op::And, &[x, y])),
        _ => x.or(y),
    }
}

/// A copy of `value` that is marked `NonUniform`, to stand for a value that had that mark.
pub fn non_uniform_copy(b: &mut Builder, value: Value) -> Value {
    let copy = b.op(Op::Copy, &[value]);
    b.module.add_flags(copy, Flags::NON_UNIFORM);
    copy
}

/// A pointer to the part of `base` that `indices` lead to.
pub fn access_chain(b: &mut Builder, base: Value, indices: &[Value]) -> Value {
    let mut operands = Values::from_slice(&[base]);
    operands.extend_from_slice(indices);
    b.op(Op::Access, &operands)
}
