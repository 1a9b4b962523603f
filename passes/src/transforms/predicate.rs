//! Runs both arms of a cheap `if`, and selects between their results.

use crate::analysis::{bodies, is_speculatable};
use crate::manager::{Context, Pass, PassOption};
use planish_ir::{Block, Builder, Flags, Module, Op, Props, Result, Value, Version};

const MAX: PassOption = PassOption::number(
    "max",
    12,
    "the most that both arms may cost together, where an addition is 1",
);

pub static PREDICATE: Pass = Pass::new("predicate", "turns cheap branches into selects", run)
    .knowing_cascades()
    .with_options(&[MAX])
    .keeping_calls()
    .idempotent();

/// How much more the arms may cost where the author asked for the branch to be flattened.
const ASKED_FOR: u32 = 16;

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    if !m.may_hold(Op::If) {
        return Ok(false);
    }
    let mut changed = false;
    bodies(m).into_iter().for_each(|body| visit(m, body, cx, &mut changed));
    Ok(changed)
}

fn visit(m: &mut Module, block: Block, cx: &Context, changed: &mut bool) {
    let mut cursor = m.cursor(block);
    while let Some(inst) = cursor.next(m) {
        if m.op(inst).is(Props::CONSTRUCT) {
            m.blocks(inst).into_iter().for_each(|inner| visit(m, inner, cx, changed));
            if m.op(inst) == Op::If && is_cheap(m, inst, cx) {
                flatten(m, inst);
                *changed = true;
            }
        }
    }
}

fn is_cheap(m: &Module, branch: Value, cx: &Context) -> bool {
    // Before SPIR-V 1.4 only scalars and vectors can be selected.
    let is_selectable = |&result: &Value| {
        let is_simple = m.shape(m.ty(result)).is_some_and(|shape| shape.columns == 1);
        m.is_data(m.ty(result))
            && (is_simple || m.header.version >= Version::V1_4)
            && m.pointee(m.ty(result)).is_none()
    };
    let (flags, budget) = (m.flags(branch), cx.option(&MAX));
    let budget =
        if flags.contains(Flags::EXPAND) { budget.saturating_mul(ASKED_FOR) } else { budget };
    let spend = |left: u32, inst: Value| match m.op(inst) {
        _ if m.jumps_to(inst, m.merge(branch)) => Some(left),
        op => left.checked_sub(cx.settings().target.cost(op)).filter(|_| is_speculatable(m, inst)),
    };
    !flags.contains(Flags::KEEP)
        && m.blocks(branch)
            .into_iter()
            .flat_map(|arm| m.insts(arm))
            .try_fold(budget, spend)
            .is_some()
        && m.results(branch).iter().all(is_selectable)
}

fn flatten(m: &mut Module, branch: Value) {
    let (condition, arms) = (m.arg(branch, 0), m.blocks(branch));
    let (Some(yes), Some(no)) = (m.last(arms[0]), m.last(arms[1])) else { return };
    for (arm, exit) in [(arms[0], yes), (arms[1], no)] {
        m.remove(exit);
        m.move_block(arm, branch);
    }
    for (index, result) in m.copy_args(m.merge(branch).value()).into_iter().enumerate() {
        let args = [condition, m.arg(yes, index), m.arg(no, index)];
        let select = Builder::before(m, branch).op(Op::Select, &args);
        m.add_flags(select, m.flags(result) & Flags::INHERITED);
        m.replace(result, select);
    }
    m.remove(branch);
}
