//! Complete if-conversion: makes a function with no loops one straight block. Every path runs, and
//! selects pick the values of the one that the program would have taken.
//!
//! The instructions move to the new block in program order. Each old block gives its ways out as a
//! list of edges, of which the first whose condition holds is taken. A construct joins the lists of
//! its arms. The edges to its merge become a chain of selects for each result, and the others are
//! passed on to the block around it.
//!
//! Those conditions speak only of the block itself, so they stay small. A full mask, from the top of
//! the function, is built only for a store, a discard, or an operand that could fault. The
//! [emitter](super::emitter) makes those harmless, and a function with any other effect under a
//! condition is [left as it is](super::obstacles).

use super::emitter::Emitter;
use super::masks::{Mask, Masks};
use super::obstacles::{first_construct, first_obstacle, is_discard, is_selectable_by_parts};
use crate::manager::{Context, Pass};
use crate::utils::build::{conjunction, non_uniform_copy};
use crate::utils::own_bodies;
use crate::utils::pairs::split_off_store;
use crate::utils::types::is_scalar_or_vector;
use planish_ir::views::{Select, Switch};
use planish_ir::{Block, Builder, Flags, Module, Op, Props, Result, Type, Value, Values};

pub static LINEARIZE: Pass = Pass::new(
    "linearize",
    "turns every branch, early exit and discard into masks and selects",
    run,
)
.idempotent();

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    let graph = cx.call_graph(m);
    let mut masks = Masks::new_in(cx.scratch());
    let mut changed = false;
    for body in own_bodies(m, &cx.settings().target) {
        changed |= split_composite_selects(m, body);
        if first_construct(m, body).is_none() || first_obstacle(m, body).is_some() {
            continue;
        }
        let runs_first = m
            .as_function(m.owner(body))
            .is_some_and(|function| m.is_entry_point(function) && graph.callers(function) == 0);
        linearize_function(m, &mut masks, body, runs_first);
        split_composite_selects(m, body);
        changed = true;
    }
    Ok(changed)
}

/// A way out of a block.
struct Edge {
    /// A return has no target.
    target: Option<Block>,
    /// An edge with no condition is taken if no earlier one is.
    condition: Option<Value>,
    passed: Values,
}

/// An arm of a branch.
struct Arm {
    block: Block,
    /// An arm with no condition runs if no earlier one does.
    condition: Option<Value>,
}

/// The ways out of a construct.
struct Outcome {
    /// The edges that go past its merge.
    escapes: Vec<Edge>,
    /// Whether any edge goes to its merge.
    is_exited: bool,
}

fn linearize_function(m: &mut Module, masks: &mut Masks, body: Block, runs_first: bool) {
    let return_type = m.ty(m.owner(body));
    let old_body = m.new_block();
    m.move_block(body, old_body.value());
    let mut out = Emitter::new(m, masks, body, runs_first);
    let returns = linearize_block(&mut out, old_body, Mask::ALWAYS);
    let mut result = None;
    if return_type != Type::VOID {
        result = Some(select_passed(&mut out, &returns, 0, return_type, Flags::empty()));
    }
    out.finish(result);
}

/// Emits the code of a block that runs under `mask`, and gives the ways out of it.
fn linearize_block(out: &mut Emitter, block: Block, mut mask: Mask) -> Vec<Edge> {
    let mut edges = Vec::new();
    let mut cursor = out.m.cursor(block);
    while let Some(inst) = cursor.next(out.m) {
        out.m.resolve_operands(inst);
        out.location = out.m.location(inst);
        match out.m.op(inst) {
            op if op.is(Props::CONSTRUCT) => {
                let outcome = linearize_construct(out, inst, mask);
                for escape in outcome.escapes {
                    if let Some(is_taken) = escape.condition {
                        mask = out.masks.narrow(mask, is_taken, false);
                    }
                    edges.push(escape);
                }
                if !outcome.is_exited {
                    break;
                }
            }
            op if op.is(Props::JUMP) || op == Op::Return => {
                let target = op.is(Props::JUMP).then(|| out.m.target(inst));
                edges.push(Edge { target, condition: None, passed: out.m.copy_args(inst) });
            }
            op if is_discard(op) => out.add_discard(op, mask),
            Op::Unreachable => {}
            Op::ModfStore | Op::FrexpStore if out.is_speculative(mask) => {
                linearize_out_pointer_op(out, inst, mask);
            }
            _ => out.emit(inst, mask),
        }
    }
    make_last_unconditional(&mut edges);
    edges
}

/// Only a plain store can be masked, so the store of a `modf` or a `frexp` is split off first.
fn linearize_out_pointer_op(out: &mut Emitter, inst: Value, mask: Mask) {
    let pieces = out.m.new_block();
    out.m.remove(inst);
    out.m.insert_before(pieces.value(), inst);
    if split_off_store(out.m, inst) {
        linearize_block(out, pieces, mask);
    } else {
        out.emit(inst, mask);
    }
}

/// Emits each arm of a construct, and replaces its results with selects.
fn linearize_construct(out: &mut Emitter, construct: Value, mask: Mask) -> Outcome {
    let edges = linearize_arms(out, construct, mask);
    out.location = out.m.location(construct);

    // Once the exits are out of the list, an escape must itself say that none before it was taken.
    let merge = out.m.merge(construct);
    let mut exits = Vec::new();
    let mut escapes = Vec::new();
    let mut no_exit_taken = Mask::ALWAYS;
    for edge in edges {
        if edge.target == Some(merge) {
            if let Some(is_taken) = edge.condition {
                no_exit_taken = out.masks.narrow(no_exit_taken, is_taken, false);
            }
            exits.push(edge);
        } else {
            let is_reached = out.mask_value(no_exit_taken);
            let condition = conjunction(&mut out.builder(), is_reached, edge.condition);
            escapes.push(Edge { condition, ..edge });
        }
    }

    for (index, result) in out.m.copy_params(merge).into_iter().enumerate() {
        let value = select_passed(out, &exits, index, out.m.ty(result), out.m.flags(result));
        out.m.replace(result, value);
    }
    Outcome { escapes, is_exited: !exits.is_empty() }
}

/// Emits each arm of a construct, and gives the ways out of them all.
fn linearize_arms(out: &mut Emitter, construct: Value, mask: Mask) -> Vec<Edge> {
    let mut edges = Vec::new();
    let mut no_arm_taken = mask;
    for arm in arms_of(out, construct) {
        let mut arm_mask = no_arm_taken;
        if let Some(condition) = arm.condition {
            // The conditions of the arms exclude each other.
            arm_mask = out.masks.narrow(mask, condition, true);
            no_arm_taken = out.masks.narrow(no_arm_taken, condition, false);
        }
        for edge in linearize_block(out, arm.block, arm_mask) {
            let condition = conjunction(&mut out.builder(), arm.condition, edge.condition);
            edges.push(Edge { condition, ..edge });
        }
    }
    make_last_unconditional(&mut edges);
    edges
}

/// Where a path discards or cannot be reached, it does not matter which edge it seems to take.
fn make_last_unconditional(edges: &mut [Edge]) {
    if let Some(last) = edges.last_mut() {
        last.condition = None;
    }
}

/// The arms of an `if`, a switch or a scope, with the default last. It emits the tests of a switch.
fn arms_of(out: &mut Emitter, construct: Value) -> Vec<Arm> {
    let mut arms = Vec::new();
    if let Some(branch) = out.m.as_if(construct) {
        arms.push(Arm { block: branch.then, condition: Some(branch.condition) });
        arms.push(Arm { block: branch.otherwise, condition: None });
    } else if let Some(switch @ Switch { selector, default, .. }) = out.m.as_switch(construct) {
        let cases: Vec<(Values, Block)> =
            switch.each_case(out.m).map(|case| (case.labels.into(), case.block)).collect();
        for (labels, block) in cases {
            let mut matches_any = None;
            for label in labels {
                let matches_this = out.builder().op(Op::IEq, &[selector, label]);
                matches_any = Some(match matches_any {
                    Some(earlier) => out.builder().op(Op::Or, &[earlier, matches_this]),
                    None => matches_this,
                });
            }
            arms.push(Arm { block, condition: matches_any });
        }
        arms.push(Arm { block: default, condition: None });
    } else if let Some(scope) = out.m.as_scope(construct) {
        arms.push(Arm { block: scope.body, condition: None });
    }
    arms
}

/// What the edge that is taken passes at `index`. The value gets `flags`, which are those of the phi.
fn select_passed(out: &mut Emitter, edges: &[Edge], index: usize, ty: Type, flags: Flags) -> Value {
    let mut value = out.m.undef(ty);
    for edge in edges.iter().rev() {
        let passed = out.m.resolve(edge.passed[index]);
        if let Some(condition) = edge.condition
            && passed != value
            && out.m.op(value) != Op::Undef
        {
            value = out.builder().op(Op::Select, &[condition, passed, value]);
            out.m.add_flags(value, flags & Flags::INHERITED);
        } else {
            value = passed;
        }
    }
    if flags.contains(Flags::NON_UNIFORM) && !out.m.flags(value).contains(Flags::NON_UNIFORM) {
        value = non_uniform_copy(&mut out.builder(), value);
    }
    value
}

/// Replaces each select of matrices, arrays or structs with one for each part. A graph selects only
/// scalars and vectors, and so does SPIR-V before 1.4.
fn split_composite_selects(m: &mut Module, body: Block) -> bool {
    let mut changed = false;
    m.walk_mut(body, &mut |m, inst| {
        if let Some(Select { condition, if_true, if_false, .. }) = m.as_select(inst)
            && !is_scalar_or_vector(m, m.ty(inst))
            && is_selectable_by_parts(m, m.ty(inst))
        {
            let whole =
                select_by_parts(&mut Builder::replacing(m, inst), condition, if_true, if_false);
            m.replace(inst, whole);
            changed = true;
        }
    });
    changed
}

fn select_by_parts(b: &mut Builder, condition: Value, if_true: Value, if_false: Value) -> Value {
    let ty = b.module.ty(if_true);
    if is_scalar_or_vector(b.module, ty) {
        return b.op(Op::Select, &[condition, if_true, if_false]);
    }
    let mut parts = Values::new();
    for index in 0..b.module.part_count(ty).unwrap_or(0) {
        let true_part = b.extract(if_true, &[index]);
        let false_part = b.extract(if_false, &[index]);
        parts.push(select_by_parts(b, condition, true_part, false_part));
    }
    b.inst(Op::Construct, ty, &parts)
}
