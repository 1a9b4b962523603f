//! Which instructions may run where the program would not have run them.

use super::memory::{self, Sharing};
use super::poison;
use planish_ir::spirv::StorageClass;
use planish_ir::{Flags, Module, Op, Props, Value};

/// Whether `inst` has no effect, cannot fault and gives no poison, with the operands that it has.
/// To convert a float to an integer type that cannot hold it is undefined behaviour, so no such
/// conversion is speculatable.
pub fn is_speculatable(m: &Module, inst: Value) -> bool {
    let divisor_avoids = |bad: &dyn Fn(u64, u64) -> bool| {
        let divisor = m.lanes(m.arg(inst, 1));
        divisor.is_some_and(|(shape, lanes)| {
            !lanes[..shape.lanes()].iter().any(|&l| bad(l, shape.scalar.mask()))
        })
    };
    match m.op(inst) {
        _ if m.flags(inst).contains(Flags::DECORATED) => false,
        Op::UDiv | Op::UMod => divisor_avoids(&|lane, _| lane == 0),
        Op::SDiv | Op::SRem | Op::SMod => {
            divisor_avoids(&|lane, minus_one| lane == 0 || lane == minus_one)
        }
        Op::Shl | Op::UShr | Op::SShr | Op::BitInsert | Op::SBitExtract | Op::UBitExtract => {
            !poison::may_overshoot(m, inst)
        }
        Op::Call => m.is_pure(inst),
        Op::Access => is_always_there(m, inst),
        Op::Load => {
            is_always_there(m, m.arg(inst, 0)) && memory::sharing(m, inst) != Sharing::Volatile
        }
        op => op.is(Props::SPECULATABLE),
    }
}

/// Whether a pointer leads by constant indices, in range, into memory that needs no descriptor.
/// A descriptor that only a branch uses need not be bound.
fn is_always_there(m: &Module, pointer: Value) -> bool {
    use StorageClass::*;
    match m.op(pointer) {
        Op::Var | Op::Global => m
            .pointee(m.ty(pointer))
            .is_some_and(|(class, _)| matches!(class, Function | Private | Input | PushConstant)),
        Op::Access => {
            let base = m.arg(pointer, 0);
            m.op(base) != Op::Access
                && memory::is_constant_path(m, pointer)
                && is_always_there(m, base)
        }
        _ => false,
    }
}
