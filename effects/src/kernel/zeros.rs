//! Keeps baked arguments from leaving a driver a division by a constant zero.
//!
//! At run time that gives an infinity, and shaders count on it, as in a `smoothstep` whose width is
//! turned down to nothing. A driver that sees the constant may give anything at all.

use super::edits;
use planish_ir::{Builder, Flags, Module, Op, Value};

pub fn remove_zero_divisors(m: &mut Module) {
    for inst in edits::instructions(m) {
        m.resolve_operands(inst);
        match (m.op(inst), m.args(inst)) {
            (Op::SmoothStep, &[low, high, x]) if low == high => {
                m.set_op(inst, Op::Step);
                m.set_args(inst, &[low, x]);
            }
            (Op::FDiv, &[x, divisor]) => multiply_by_infinity(m, inst, x, divisor),
            _ => {}
        }
    }
}

/// `x / 0` → `x / 1 * inf`, in each lane where `divisor` is a constant zero.
fn multiply_by_infinity(m: &mut Module, division: Value, x: Value, divisor: Value) {
    let Some((shape, bits)) = m.lanes(divisor) else { return };
    let scalar = shape.scalar;
    let lanes = bits[..shape.lanes()].iter().map(|&lane| scalar.decode(lane));
    if lanes.clone().all(|lane| lane != 0.0) {
        return;
    }
    let mut divisors = Vec::new();
    let mut factors = Vec::new();
    for lane in lanes {
        let is_zero = lane == 0.0;
        divisors.push(scalar.encode(if is_zero { 1.0 } else { lane }));
        // The reciprocal keeps the sign of the zero.
        factors.push(scalar.encode(if is_zero { lane.recip() } else { 1.0 }));
    }
    let ty = m.ty(division);
    let safe_divisor = m.from_lanes(ty, &divisors);
    let factor = m.from_lanes(ty, &factors);
    let quotient = Builder::replacing(m, division).op(Op::FDiv, &[x, safe_divisor]);
    m.set_op(division, Op::FMul);
    m.set_args(division, &[quotient, factor]);
    m.add_flags(division, Flags::EXACT);
}
