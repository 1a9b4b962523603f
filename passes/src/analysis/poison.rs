//! Which values may be poison.
//!
//! A shift by the width or more gives poison, and so does a bit field that runs past the width.
//! Poison spreads through every op except the arm of a select or a phi that is not taken, and to
//! branch on it is undefined behaviour.

use planish_ir::spirv::StorageClass;
use planish_ir::{Module, Op, Props, Value};

/// The ops that give poison for some operands that are not poison.
const SOURCES: [Op; 6] =
    [Op::Shl, Op::UShr, Op::SShr, Op::BitInsert, Op::SBitExtract, Op::UBitExtract];

/// How many values [`may_be_poison`] looks at before it gives up.
const BUDGET: u32 = 64;

/// The largest that a lane of an integer can be, where one look at it tells.
fn upper_bound(m: &Module, value: Value) -> Option<u64> {
    let largest = |constant| {
        let (shape, lanes) = m.lanes(constant)?;
        lanes[..shape.lanes()].iter().copied().max()
    };
    match (m.op(value), m.args(value)) {
        (Op::BitAnd | Op::UMin, &[a, b]) => largest(b).or_else(|| largest(a)),
        (Op::UMod, &[_, divisor]) => largest(divisor)?.checked_sub(1),
        _ => largest(value),
    }
}

/// Whether `inst` is a shift or a bit field op that is not known to stay within its width.
pub fn may_overshoot(m: &Module, inst: Value) -> bool {
    let width = || m.shape(m.ty(inst)).map_or(0, |shape| u64::from(shape.scalar.width));
    match (m.op(inst), m.args(inst)) {
        (Op::Shl | Op::UShr | Op::SShr, &[_, amount]) => {
            upper_bound(m, amount).is_none_or(|most| most >= width())
        }
        (Op::BitInsert | Op::SBitExtract | Op::UBitExtract, &[.., offset, count]) => {
            let bounds = upper_bound(m, offset).zip(upper_bound(m, count));
            bounds.is_none_or(|(offset, count)| offset.saturating_add(count) > width())
        }
        _ => false,
    }
}

fn is_poison_constant(m: &Module, value: Value) -> bool {
    m.op(value) == Op::Opaque && m.op_name(value) == "OpPoisonKHR"
}

/// Whether anything in the module may give poison.
pub fn has_poison(m: &Module) -> bool {
    let mut found = m.header.extensions.iter().any(|name| name == "SPV_KHR_poison_freeze");
    if !found && SOURCES.iter().any(|&op| m.may_hold(op)) {
        for &function in m.functions() {
            found = found
                || m.any_instruction(m.body(function), &|inst| {
                    SOURCES.contains(&m.op(inst)) && may_overshoot(m, inst)
                });
        }
    }
    found
}

/// Whether `value` may be poison, in a module that [has some](has_poison).
pub fn may_be_poison(m: &Module, value: Value) -> bool {
    search(m, value, &mut { BUDGET })
}

fn search(m: &Module, value: Value, budget: &mut u32) -> bool {
    use StorageClass::*;
    let value = m.resolve(value);
    if m.is_module_level(value) {
        return is_poison_constant(m, value);
    }
    if *budget == 0 || may_overshoot(m, value) {
        return true;
    }
    *budget -= 1;
    match m.op(value) {
        _ if let Some(load) = m.as_load(value) => {
            let class = m.class_of(load.pointer);
            !matches!(class, Some(Input | Uniform | UniformConstant | PushConstant | StorageBuffer))
        }
        op if op.is(Props::PURE) => m.args(value).iter().any(|&arg| search(m, arg, budget)),
        _ => true,
    }
}
