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

/// Pairs of comparisons of which exactly one holds. A NaN fails every ordered comparison, so the
/// inverse of an ordered one is unordered.
const INVERSES: [(Op, Op); 12] = [
    (Op::IEq, Op::INe),
    (Op::BoolEq, Op::BoolNe),
    (Op::ULt, Op::UGe),
    (Op::UGt, Op::ULe),
    (Op::SLt, Op::SGe),
    (Op::SGt, Op::SLe),
    (Op::FEq, Op::FUnordNe),
    (Op::FNe, Op::FUnordEq),
    (Op::FLt, Op::FUnordGe),
    (Op::FLe, Op::FUnordGt),
    (Op::FGt, Op::FUnordLe),
    (Op::FGe, Op::FUnordLt),
];

/// The comparison that holds when `op` does not.
pub fn inverse_comparison(op: Op) -> Option<Op> {
    for (one, other) in INVERSES {
        if op == one {
            return Some(other);
        }
        if op == other {
            return Some(one);
        }
    }
    None
}

/// Whether two comparisons have the same operands, and exactly one of them holds.
pub fn are_opposites(m: &Module, a: Value, b: Value) -> bool {
    let operands = |compare| m.args(compare).iter().map(|&operand| m.resolve(operand));
    inverse_comparison(m.op(a)) == Some(m.op(b))
        && m.flags(a) == m.flags(b)
        && operands(a).eq(operands(b))
}
