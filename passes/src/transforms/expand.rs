//! Spells out the built-in ops that the target lacks, in those that it has.

use crate::analysis::{bodies, may_lack_ops};
use crate::manager::{Context, Pass};
use planish_ir::{Builder, Flags, Module, Op, Result};

pub static EXPAND: Pass =
    Pass::new("expand", "spells out each built-in op that is no leaf of the target", run)
        .knowing_cascades()
        .keeping_calls()
        .idempotent();

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    let (target, mut changed) = (&cx.settings().target, false);
    if !may_lack_ops(m, target) {
        return Ok(false);
    }
    for body in bodies(m) {
        m.walk_mut(body, &mut |m, inst| {
            let op = m.op(inst);
            if target.has(op) {
                return;
            }
            if matches!(op, Op::ModfStore | Op::FrexpStore) {
                return changed |= crate::utils::pairs::split_off_store(m, inst);
            }
            let is_free = cx.fast_math() && !m.flags(inst).contains(Flags::EXACT);
            if let Some(expansion) = planish_ir::expand(m, inst, target, is_free) {
                if !is_free && !expansion.is_exact {
                    cx.warn(format!(
                        "the target has no `{}`, and what stands for it rounds otherwise",
                        op.name()
                    ));
                }
                m.substitute(inst, expansion.value);
                changed = true;
            }
        });
    }
    Ok(changed)
}
