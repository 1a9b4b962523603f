//! Keeps baked arguments from leaving a driver a division by a constant zero.
//!
//! At run time that gives an infinity, and shaders count on it, as in a `smoothstep` whose width is
//! turned down to nothing. A driver that sees the constant may give anything at all.

use super::edits;
use planish_ir::{Builder, Flags, Module, Op};

pub fn defuse(m: &mut Module) {
    for inst in edits::instructions(m) {
        m.resolve_operands(inst);
        match (m.op(inst), &m.copy_args(inst)[..]) {
            (Op::SmoothStep, &[low, high, x]) if low == high => {
                m.set_op(inst, Op::Step);
                m.set_args(inst, &[low, x]);
            }
            (Op::FDiv, &[x, divisor]) if let Some((shape, lanes)) = m.lanes(divisor) => {
                let (ty, lanes) = (
                    m.ty(inst),
                    lanes[..shape.lanes()].iter().map(|&lane| shape.scalar.decode(lane)),
                );
                if lanes.clone().any(|lane| lane == 0.0) {
                    let [safe, factor] = [
                        |lane: f64| if lane == 0.0 { 1.0 } else { lane },
                        |lane: f64| if lane == 0.0 { lane.recip() } else { 1.0 },
                    ]
                    .map(|pick: fn(f64) -> f64| {
                        m.from_lanes(
                            ty,
                            &lanes
                                .clone()
                                .map(|lane| shape.scalar.encode(pick(lane)))
                                .collect::<Vec<_>>(),
                        )
                    });
                    let quotient = Builder::replacing(m, inst).op(Op::FDiv, &[x, safe]);
                    m.set_op(inst, Op::FMul);
                    m.set_args(inst, &[quotient, factor]);
                    m.add_flags(inst, Flags::EXACT);
                }
            }
            _ => {}
        }
    }
}
