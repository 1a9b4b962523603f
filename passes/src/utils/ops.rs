//! Families of ops that more than one pass asks about.

use planish_ir::{Module, Op, Props, Value};

/// Whether an op only reads or rearranges values, and so is no work that a preshader saves.
pub fn only_moves(op: Op) -> bool {
    use Op::*;
    matches!(op, Load | Access | Copy | CopyLogical | Extract | Shuffle | Bitcast | Construct)
}

/// Whether a lane of the result comes from several lanes of an operand, by a formula.
pub fn is_reduction(op: Op) -> bool {
    use Op::*;
    let is_packing = matches!(op, PackSnorm4x8 | PackUnorm4x8 | PackSnorm2x16 | PackUnorm2x16)
        || matches!(op, UnpackSnorm4x8 | UnpackUnorm4x8 | UnpackSnorm2x16 | UnpackUnorm2x16);
    let is_geometry =
        matches!(op, Dot | Length | Distance | Normalize | Cross | Reflect | Refract | FaceForward);
    let is_product =
        matches!(op, OuterProduct | VectorTimesMatrix | MatrixTimesVector | MatrixTimesMatrix);
    is_packing
        || is_geometry
        || is_product
        || matches!(op, Any | All | Hadd | MatrixScale | Transpose | Determinant | MatrixInverse)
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
    (op.is(Props::LANEWISE) || is_reduction(op) || gives_pair(op)) && touches_vectors(m, inst)
}
