//! Which instructions may run where the program would not have run them.

use super::memory::{self, MemoryScope};
use super::poison;
use planish_ir::spirv::StorageClass;
use planish_ir::views::Access;
use planish_ir::{Flags, Module, Op, Props, Value};

/// Whether `inst` has no effect, cannot fault and gives no poison, with the operands that it has.
/// To convert a float to an integer type that cannot hold it is undefined behaviour, so no such
/// conversion is speculatable.
pub fn is_speculatable(m: &Module, inst: Value) -> bool {
    // Whether the divisor is a constant, and `traps` holds for none of its lanes. It is given the
    // lane and the bits of -1.
    let divisor_avoids = |traps: fn(u64, u64) -> bool| {
        let &[_, divisor] = m.args(inst) else { return false };
        let Some((shape, lanes)) = m.lanes(divisor) else { return false };
        !lanes[..shape.lanes()].iter().any(|&lane| traps(lane, shape.scalar.mask()))
    };
    match m.op(inst) {
        _ if m.flags(inst).contains(Flags::DECORATED) => false,
        Op::UDiv | Op::UMod => divisor_avoids(|lane, _| lane == 0),
        Op::SDiv | Op::SRem | Op::SMod => {
            divisor_avoids(|lane, minus_one| lane == 0 || lane == minus_one)
        }
        Op::Shl | Op::UShr | Op::SShr | Op::BitInsert | Op::SBitExtract | Op::UBitExtract => {
            !poison::may_overshoot(m, inst)
        }
        Op::Call => m.is_pure(inst),
        Op::Access => is_always_there(m, inst),
        Op::Load if let Some(load) = m.as_load(inst) => {
            is_always_there(m, load.pointer) && memory::scope(m, inst) != MemoryScope::Volatile
        }
        op => op.is(Props::SPECULATABLE),
    }
}

/// Whether an instruction that is not speculatable can be made so, by first forcing an operand into range.
pub fn can_be_guarded(m: &Module, inst: Value) -> bool {
    use Op::*;
    let Some(access) = m.as_access(inst) else {
        return matches!(
            m.op(inst),
            UDiv | UMod | SDiv | SRem | SMod | Shl | UShr | SShr | FToS | FToU
        );
    };
    let part_at = |ty, &index| {
        let index = m.index_value(index).unwrap_or(0);
        if index < m.part_count(ty)? { m.part_type(ty, index) } else { None }
    };
    let is_wide = |&index: &Value| m.shape(m.ty(index)).is_some_and(|it| it.scalar.width >= 32);
    access.indices.iter().all(is_wide)
        && access.indices.iter().try_fold(m.pointee_of(access.base), part_at).is_some()
}

/// Whether a pointer leads by constant indices, in range, into memory that needs no descriptor.
/// A descriptor that only a branch uses need not be bound.
fn is_always_there(m: &Module, pointer: Value) -> bool {
    use StorageClass::*;
    match m.op(pointer) {
        Op::Var | Op::Global => m
            .pointee(m.ty(pointer))
            .is_some_and(|(class, _)| matches!(class, Function | Private | Input | PushConstant)),
        Op::Access if let Some(Access { base, .. }) = m.as_access(pointer) => {
            m.op(base) != Op::Access
                && memory::is_constant_path(m, pointer)
                && is_always_there(m, base)
        }
        _ => false,
    }
}
