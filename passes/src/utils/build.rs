//! Short sequences of instructions that several passes build.

use super::types::lane_width;
use planish_ir::{Builder, Flags, Op, Type, Value, Values};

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

/// The same, which is `base` itself where there are no indices.
pub fn pointer_to_part(b: &mut Builder, base: Value, indices: &[Value]) -> Value {
    if indices.is_empty() { base } else { access_chain(b, base, indices) }
}

/// `value` as a `ty`, which differs from its type at most in layout.
pub fn with_layout_of(b: &mut Builder, value: Value, ty: Type) -> Value {
    if b.module.ty(value) == ty { value } else { b.inst(Op::CopyLogical, ty, &[value]) }
}

/// An integer as one of type `ty`. It is widened as a signed number, as an index is.
pub fn index_as(b: &mut Builder, index: Value, ty: Type) -> Value {
    let own = b.module.ty(index);
    if own == ty {
        return index;
    }
    let is_as_wide = lane_width(b.module, own) == lane_width(b.module, ty);
    b.inst(if is_as_wide { Op::Bitcast } else { Op::SConvert }, ty, &[index])
}
