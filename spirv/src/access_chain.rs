//! SPIR-V's several access chains.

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
