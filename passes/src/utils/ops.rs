//! Families of ops that more than one pass asks about.

use planish_ir::{Module, Op, Props, Value};

/// Whether an op only reads or rearranges values, and so is no work that a preshader saves.
pub fn only_moves(op: Op) -> bool {
    use Op::*;
    matches!(op, Load | Access | Copy | CopyLogical | Extract | Shuffle | Bitcast | Construct)
}

/// Whether an op works lane by lane and gives two results, in a struct.
pub fn gives_pair(op: Op) -> bool {
    matches!(op, Op::Modf | Op::Frexp | Op::AddCarry | Op::SubBorrow | Op::UMulWide | Op::SMulWide)
}

/// Whether the result or an operand of `inst` is a vector or a matrix.
pub fn touches_vectors(m: &Module, inst: Value) -> bool {
    let is_wide = |value| m.shape(m.ty(value)).is_some_and(|shape| shape.lanes() > 1);
    m.args(inst).iter().any(|&operand| is_wide(operand)) || is_wide(inst)
}

/// Whether a target with no vectors lacks `inst`. Moving lanes, memory and image ops do not count,
/// nor do the ops that SPIR-V has only for vectors.
pub fn is_vector_arithmetic(m: &Module, inst: Value) -> bool {
    let op = m.op(inst);
    (op.is(Props::LANEWISE | Props::CROSS_LANE) || gives_pair(op)) && touches_vectors(m, inst)
}
