//! Makes an instruction safe for any operands, and keeps its result for those that were safe before.
//!
//! The preshader computes what the shader may only have reached under a branch. Where that branch is not
//! taken, nothing reads the result, so any value will do as long as computing it is defined.

use crate::analysis::is_speculatable;
use crate::analysis::memory::is_constant_path;
use planish_ir::{Builder, Module, Op, Type, Value};

/// Whether a uniform instruction could do something undefined where the shader would not have run it. The
/// uniforms themselves are always bound.
pub fn needs_guard(m: &Module, inst: Value) -> bool {
    match m.op(inst) {
        Op::Load => false,
        Op::Access => !is_constant_path(m, inst),
        _ => !is_speculatable(m, inst),
    }
}

/// It takes what [`can_be_guarded`](crate::analysis::can_be_guarded) accepts. In any instruction, an undefined
/// operand becomes zero.
pub fn guard(m: &mut Module, inst: Value) {
    for index in 0..m.args(inst).len() {
        m.args_mut(inst)[index] = defined(m, m.arg(inst, index));
    }
    if !needs_guard(m, inst) {
        return;
    }
    let op = m.op(inst);
    let ty = m.ty(inst);
    let mut operands = m.copy_args(inst);
    let b = &mut Builder::before(m, inst);
    match (op, &mut operands[..]) {
        (Op::UDiv | Op::UMod, [_, divisor]) => {
            let one = constant_like(b, *divisor, 1);
            *divisor = b.inst(Op::UMax, b.module.ty(one), &[*divisor, one]);
        }
        (Op::SDiv | Op::SRem | Op::SMod, [dividend, divisor]) => {
            *divisor = safe_signed_divisor(b, *dividend, *divisor);
        }
        (Op::Shl | Op::UShr | Op::SShr, [_, amount]) => {
            let width = b.module.shape(ty).map_or(1, |shape| shape.scalar.width);
            let mask = constant_like(b, *amount, u64::from(width) - 1);
            *amount = b.op(Op::BitAnd, &[*amount, mask]);
        }
        (Op::FToS | Op::FToU, [number]) => *number = within_range(b, *number, op, ty),
        (Op::Access, [base, indices @ ..]) => {
            let mut whole = b.module.pointee_of(*base);
            for index in indices {
                let known = b.module.index_value(*index);
                if let (None, Some(count)) = (known, b.module.part_count(whole)) {
                    let last = constant_like(b, *index, u64::from(count) - 1);
                    *index = b.inst(Op::UMin, b.module.ty(last), &[*index, last]);
                }
                whole = b.module.part_type(whole, known.unwrap_or(0)).unwrap_or(whole);
            }
        }
        _ => {}
    }
    m.set_args(inst, &operands);
}

fn defined(m: &mut Module, value: Value) -> Value {
    match m.op(value) {
        Op::Undef if m.is_data(m.ty(value)) => m.null(m.ty(value)),
        Op::Composite => {
            let parts: Vec<Value> =
                m.copy_args(value).into_iter().map(|part| defined(m, part)).collect();
            m.composite(m.ty(value), &parts)
        }
        _ => value,
    }
}

fn constant_like(b: &mut Builder, model: Value, bits: u64) -> Value {
    b.module.splat(b.module.ty(model), bits)
}

/// 1 in place of 0, and in place of a -1 by which the division overflows.
fn safe_signed_divisor(b: &mut Builder, dividend: Value, divisor: Value) -> Value {
    let mask = b.module.shape(b.module.ty(divisor)).map_or(0, |shape| shape.scalar.mask());
    let mut equals = |value, bits| {
        let constant = constant_like(b, value, bits);
        b.op(Op::IEq, &[value, constant])
    };
    let is_zero = equals(divisor, 0);
    let is_minus_one = equals(divisor, mask);
    let is_least = equals(dividend, mask / 2 + 1);
    let overflows = b.op(Op::And, &[is_minus_one, is_least]);
    let traps = b.op(Op::Or, &[is_zero, overflows]);
    let one = constant_like(b, divisor, 1);
    b.op(Op::Select, &[traps, one, divisor])
}

/// 0 in place of a float that `integer` cannot hold.
fn within_range(b: &mut Builder, number: Value, conversion: Op, integer: Type) -> Value {
    let Some((from, to)) = b.module.shape(b.module.ty(number)).zip(b.module.shape(integer)) else {
        return number;
    };
    let count = 2f64.powi(to.scalar.width.into());
    let (too_low, too_high) =
        if conversion == Op::FToS { (-count / 2.0 - 1.0, count / 2.0) } else { (-1.0, count) };
    // Where `too_low` rounds to the least integer, that is itself in range.
    let rounded = from.scalar.decode(from.scalar.encode(too_low));
    let is_inclusive = conversion == Op::FToS && rounded == -count / 2.0;
    let [too_low, too_high, zero] =
        [too_low, too_high, 0.0].map(|it| constant_like(b, number, from.scalar.encode(it)));
    let is_above = b.op(if is_inclusive { Op::FGe } else { Op::FGt }, &[number, too_low]);
    let is_below = b.op(Op::FLt, &[number, too_high]);
    let fits = b.op(Op::And, &[is_above, is_below]);
    b.op(Op::Select, &[fits, number, zero])
}
