//! Lowers the built-in ops that the target lacks to those that it has, as the `Expand` action of
//! LLVM's legalizer does.
//!
//! One walk offers each such instruction to [`planish_ir::expand`], which holds the formulas. Where
//! the result must keep its bits and no formula does, the pass uses one that rounds otherwise, and
//! warns. An op with no formula stays, for `require-target` to report.

use crate::analysis::may_lack_ops;
use crate::manager::{Context, Pass};
use crate::utils::bodies;
use crate::utils::pairs::split_off_store;
use planish_ir::{Module, Op, Result, Value};

pub static EXPAND: Pass =
    Pass::new("expand", "spells out each built-in op that is no leaf of the target", run)
        .knowing_cascades()
        .keeping_calls()
        .idempotent();

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    let target = &cx.settings().target;
    if !may_lack_ops(m, target) {
        return Ok(false);
    }
    let mut changed = false;
    for body in bodies(m) {
        m.walk_mut(body, &mut |m, inst| {
            if !target.has(m.op(inst)) {
                changed |= expand(m, cx, inst);
            }
        });
    }
    Ok(changed)
}

/// Replaces `inst` with its expansion, and says whether it has one.
fn expand(m: &mut Module, cx: &mut Context, inst: Value) -> bool {
    let op = m.op(inst);
    if matches!(op, Op::ModfStore | Op::FrexpStore) {
        return split_off_store(m, inst);
    }
    let may_drift = cx.float_mode().is_free(m, inst);
    let Some(expansion) = planish_ir::expand(m, inst, &cx.settings().target, may_drift) else {
        return false;
    };
    if !may_drift && !expansion.is_exact {
        let name = op.name();
        cx.warn(format!("the target has no `{name}`, and what stands for it rounds otherwise"));
    }
    m.substitute(inst, expansion.value);
    true
}
