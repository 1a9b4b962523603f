//! Helps with the ops that have two results.

use planish_ir::views::OutPointerOp;
use planish_ir::{Builder, Module, Op, Subject, Type, Value};

/// Rewrites a `modf` or a `frexp` that writes its second result through a pointer. It becomes the
/// form that gives both results in a struct, and a store. Says whether that could be done.
pub fn split_off_store(m: &mut Module, inst: Value) -> bool {
    let Some(OutPointerOp { operand, pointer, .. }) = m.as_out_pointer_op(inst) else {
        return false;
    };
    let Some((_, second_type)) = m.pointee(m.ty(pointer)) else { return false };
    let pair_type = plain_struct(m, &[m.ty(inst), second_type]);
    let op = if m.op(inst) == Op::ModfStore { Op::Modf } else { Op::Frexp };
    // The verifier checks the types of the struct form more strictly than those of this one.
    let probe = m.create(op, pair_type, &[operand]);
    if m.check_signature(probe).is_err() {
        return false;
    }
    let mut b = Builder::replacing(m, inst);
    let pair = b.inst(op, pair_type, &[operand]);
    let first = b.extract(pair, &[0]);
    let second = b.extract(pair, &[1]);
    b.effect(Op::Store, &[pointer, second]);
    m.replace(inst, first);
    true
}

/// A struct type of these members that has no layout. One that the module has is reused.
pub fn plain_struct(m: &mut Module, members: &[Type]) -> Type {
    for &ty in m.defined_types() {
        if m.members(ty) == members
            && m.decorations(ty).is_empty()
            && m.decorations(Subject::Member(ty, 0)).is_empty()
        {
            return ty;
        }
    }
    let ty = m.declare_struct();
    m.define_struct(ty, members.into());
    ty
}
