//! Lowers what the target lacks to what it has, as LLVM's legalizer does.
//!
//! One walk offers each built-in op that is no leaf to [`planish_ir::expand`], which holds the
//! formulas. Where the result must keep its bits and no formula does, the pass uses one that rounds
//! otherwise, and warns.
//!
//! A target may also have lowerings of its own, which go before the formulas, and may lack a 64-bit
//! type. Each step can make work for another, so they take turns until none does. Then the helper
//! functions are inlined and tidied. What nothing can lower stays, for `require-target` to report.

mod lowerings;
mod wide_ops;
mod wide_types;

use super::inline::{INLINE, SHARED, Shared};
use super::{cse::CSE, dce::DCE, promote::PROMOTE, simplify_flow::SIMPLIFY_FLOW, sroa::SROA};
use crate::analysis::missing_types::MissingTypes;
use crate::analysis::{Analyses, may_lack_ops};
use crate::manager::{Context, Pass, Pipeline, Settings};
use crate::rules::{self, ROUNDING, Rounding};
use crate::utils::bodies;
use crate::utils::pairs::split_off_store;
use lowerings::Linkers;
use planish_ir::spirv::Capability;
use planish_ir::{ErrorKind, Flow, Module, NumberType, Op, Result, Value};

pub static EXPAND: Pass =
    Pass::new("expand", "spells out each op and each type that the target lacks", run)
        .knowing_cascades()
        .keeping_calls()
        .idempotent();

/// How often the steps take turns. Hooks that undo each other's work would go on for ever.
const MOST_ROUNDS: usize = 32;

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    let target = &cx.settings().target;
    if !target.lowers_anything() {
        return Ok(
            may_lack_ops(m, target) && apply_formulas(m, cx, |m, inst| !target.has(m.op(inst)))
        );
    }
    cx.keep_only(Analyses::empty());
    let changed = lower(m, cx)?;
    if changed {
        tidy(m, cx)?;
        // Folding can make an op that has a lowering out of two that have none.
        lower(m, cx)?;
    }
    Ok(drop_capabilities(m, cx) || changed)
}

fn lower(m: &mut Module, cx: &mut Context) -> Result<bool> {
    let target = &cx.settings().target;
    let mut linkers = Linkers::default();
    let mut changed = false;
    for _ in 0..MOST_ROUNDS {
        let missing = MissingTypes::of(m, target);
        let is_lacking = |m: &Module, inst| {
            let has_wide_operand = m.args(inst).iter().any(|&arg| missing.is_wide(m, m.ty(arg)));
            !target.has(m.op(inst)) || (m.op(inst).is_built_in() && has_wide_operand)
        };
        let has_progressed = wide_ops::simplify(m, &missing)
            || lowerings::apply(m, cx, &mut linkers)?
            || apply_formulas(m, cx, is_lacking);
        m.resolve_aliases();
        if !has_progressed {
            if missing.first_use(m).is_some() && missing.first_obstacle(m).is_none() {
                wide_types::replace(m, &missing);
                changed = true;
            }
            break;
        }
        changed = true;
    }
    if changed {
        m.mark_features_stale();
        // A helper that uses the op that it stands for now calls itself.
        planish_ir::verify(m).map_err(|error| {
            error.within(ErrorKind::Plugin, format_args!("the lowerings of `{}`", target.name))
        })?;
    }
    Ok(changed)
}

/// Inlines helpers, and removes the variables that their arguments went through.
fn tidy(m: &mut Module, cx: &mut Context) -> Result<()> {
    let settings = Settings { bisect_limit: None, ..cx.settings().clone() };
    let passes = [&INLINE, &SROA, &PROMOTE, rules::fold_pass(), &SIMPLIFY_FLOW, &CSE, &DCE];
    let mut pipeline = Pipeline::of(&passes).choosing(&ROUNDING, Rounding::Target);
    if settings.target.flow.contains(Flow::CALLS) {
        pipeline = pipeline.choosing(&SHARED, Shared::Small);
    }
    for warning in pipeline.run(m, &settings)?.warnings {
        cx.warn(warning);
    }
    Ok(())
}

/// Takes away the capabilities of the types that the target lacks, once nothing uses those.
fn drop_capabilities(m: &mut Module, cx: &Context) -> bool {
    use Capability::*;
    let target = &cx.settings().target;
    if MissingTypes::of(m, target).first_use(m).is_some() {
        return false;
    }
    let count = m.header.capabilities.len();
    for number in target.leaves.missing_types() {
        let mut gone = Vec::from_iter(number.capability());
        match number {
            NumberType::Int64 => gone.extend([Int64Atomics, Int64ImageEXT]),
            NumberType::Float64 => gone.extend([AtomicFloat64AddEXT, AtomicFloat64MinMaxEXT]),
            _ => {}
        }
        m.header.capabilities.retain(|code| code.known().is_none_or(|it| !gone.contains(&it)));
    }
    m.header.capabilities.len() < count
}

fn apply_formulas(
    m: &mut Module,
    cx: &mut Context,
    is_lacking: impl Fn(&Module, Value) -> bool,
) -> bool {
    let mut changed = false;
    for body in bodies(m) {
        m.walk_mut(body, &mut |m, inst| {
            if is_lacking(m, inst) {
                changed |= expand(m, cx, inst);
            }
        });
    }
    changed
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
