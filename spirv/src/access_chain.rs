//! SPIR-V's several access chains.

use planish_ir::{Module, Op, ScalarKind, Value};
use rspirv::spirv::Op as Spv;

/// How many operands of an access chain come before its indices. They are the base, and for some
/// opcodes the base's type before it, or an element after it. Any other opcode has no indices.
#[inline]
pub(crate) fn operands_before_indices(opcode: Spv) -> Option<usize> {
    match opcode {
        Spv::AccessChain | Spv::InBoundsAccessChain => Some(1),
        Spv::PtrAccessChain | Spv::InBoundsPtrAccessChain => Some(2),
        Spv::UntypedAccessChainKHR | Spv::UntypedInBoundsAccessChainKHR => Some(2),
        Spv::UntypedPtrAccessChainKHR | Spv::UntypedInBoundsPtrAccessChainKHR => Some(3),
        _ => None,
    }
}

/// Whether `value` is a negative constant, or a signed one that specialization can make negative.
/// Neither may be an index, even of an access chain that never runs.
#[inline]
pub(crate) fn may_be_negative_constant(m: &Module, value: Value) -> bool {
    let signed = || m.shape(m.ty(value)).filter(|it| it.scalar.kind == ScalarKind::Sint);
    match m.bits(value) {
        Some(bits) => signed().is_some_and(|shape| shape.scalar.signed(bits) < 0),
        None => matches!(m.op(value), Op::Spec | Op::SpecOp) && signed().is_some(),
    }
}
