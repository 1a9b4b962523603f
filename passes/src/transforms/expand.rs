//! Spells out the built-in ops that the target lacks, in those that it has.

use crate::analysis::{bodies, may_lack_ops};
use crate::manager::{Context, Pass};
use planish_ir::{Builder, Flags, Module, Op, Result, Type, Value};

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
                return changed |= store_apart(m, inst).is_some();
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

/// Turns an op that gives its second result through a pointer into one that gives both, and a store.
pub(crate) fn store_apart(m: &mut Module, inst: Value) -> Option<()> {
    let (x, pointer) = (m.arg(inst, 0), m.arg(inst, 1));
    let members: [Type; 2] = [m.ty(inst), m.pointee(m.ty(pointer))?.1];
    let pair = plain_struct(m, &members);
    let op = if m.op(inst) == Op::ModfStore { Op::Modf } else { Op::Frexp };
    let probe = m.create(op, pair, &[x]);
    m.check_signature(probe).ok()?;
    let mut b = Builder::replacing(m, inst);
    let both = b.inst(op, pair, &[x]);
    let [first, second] = [0, 1].map(|index| b.extract(both, &[index]));
    b.effect(Op::Store, &[pointer, second]);
    m.replace(inst, first);
    Some(())
}

/// A struct of these members that has no layout. One that the module has will do.
pub(crate) fn plain_struct(m: &mut Module, members: &[Type]) -> Type {
    let is_bare = |ty| {
        m.decorations(ty).is_empty() && m.decorations(planish_ir::Subject::Member(ty, 0)).is_empty()
    };
    let known =
        m.defined_types().iter().copied().find(|&ty| m.members(ty) == members && is_bare(ty));
    known.unwrap_or_else(|| {
        let made = m.declare_struct();
        m.define_struct(made, members.into());
        made
    })
}
