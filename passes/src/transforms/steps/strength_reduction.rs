//! Strength reduction: an integer product with a power of two becomes a shift.

use crate::manager::{Context, Pass};
use planish_ir::{Module, Op, Result};

pub static STRENGTH_REDUCTION: Pass =
    Pass::new("strength-reduction", "turns a product with a power of two into a shift", run)
        .knowing_cascades()
        .keeping_calls()
        .idempotent()
        .single_step();

fn run(m: &mut Module, _: &mut Context) -> Result<bool> {
    let mut changed = false;
    m.rewrite(|m, inst| {
        let (Op::IMul, &[left, right]) = (m.op(inst), m.args(inst)) else { return };
        let (base, factor) = if m.is_constant(left) { (right, left) } else { (left, right) };
        if let Some(bits) = m.splat_bits(factor).filter(|bits| bits.is_power_of_two()) {
            let amount = m.splat(m.ty(factor), bits.trailing_zeros().into());
            m.set_op(inst, Op::Shl);
            m.set_args(inst, &[base, amount]);
            changed = true;
        }
    });
    Ok(changed)
}
