//! Legality checks: refuse a module that still has what its target lacks, and say why that is left.
//!
//! One walk of each function finds the first violation of each kind. Where there are several kinds,
//! the one that comes earliest in the pipeline is reported, since it may be the cause of the others:
//! a call, then a loop, an op, vector arithmetic, and last a branch.

use super::obstacles::{Obstacle, first_construct, first_obstacle};
use crate::analysis::may_lack_ops;
use crate::analysis::memory::{self, MemoryScope};
use crate::analysis::missing_types::MissingTypes;
use crate::manager::{Context, Pass};
use crate::transforms::unroll_budget::UnrollBudget;
use crate::utils::ops::is_vector_arithmetic;
use crate::utils::own_bodies;
use planish_ir::spirv::StorageClass;
use planish_ir::{Block, Error, ErrorKind, Flow, Module, Op, Props, Result, Target, Value};

pub static REQUIRE_TARGET: Pass = Pass::new(
    "require-target",
    "fails on an op or control flow that the target lacks",
    require_target,
)
.knowing_cascades()
.checking();

pub static REQUIRE_FLAT: Pass = Pass::new(
    "require-flat",
    "the same, and on any branch, loop or call that is no leaf",
    require_flat,
)
.checking();

fn require_target(m: &mut Module, cx: &mut Context) -> Result<bool> {
    let flow = cx.settings().target.flow;
    // The search for why a branch has stayed knows only `if`, `switch` and `scope`.
    let has_lowered_cascades = !flow.contains(Flow::BRANCHES) && m.lower_cascades();
    check_module(m, cx, flow)?;
    Ok(has_lowered_cascades)
}

fn require_flat(m: &mut Module, cx: &mut Context) -> Result<bool> {
    check_module(m, cx, Flow::empty())?;
    Ok(false)
}

/// `flow` is the control flow that is allowed.
fn check_module(m: &Module, cx: &mut Context, flow: Flow) -> Result<()> {
    let target = &cx.settings().target;
    if target.lowers_anything() {
        check_lowered(m, target)?;
    }
    if flow.is_all() && target.has_vectors && !may_lack_ops(m, target) {
        return Ok(());
    }
    let budget = cx.state::<UnrollBudget>();
    for body in own_bodies(m, target) {
        check_function(m, body, target, flow, budget)?;
    }
    Ok(())
}

/// Fails on a type that the target lacks, and on an instruction that its lowerings have left.
fn check_lowered(m: &Module, target: &Target) -> Result<()> {
    let missing = MissingTypes::of(m, target);
    if let Some(obstacle) = missing.first_obstacle(m).or_else(|| missing.first_use(m)) {
        let what = match obstacle.declaration {
            Some(declaration) => format!("{declaration} has that type"),
            None => format!("a `{}` of that type is left", m.op_name(obstacle.value)),
        };
        let message =
            format!("the target `{}` has no {}, and {what}", target.name, obstacle.number.name());
        let error = Error::new(ErrorKind::NotALeaf, message)
            .with_help("do without it, or run `expand` for a target that has a lowering for it");
        return Err(m.blame(obstacle.value, error));
    }
    let mut left = None;
    for body in own_bodies(m, target) {
        m.walk(body, &mut |inst| {
            let lowering = || target.lowerings.iter().find(|it| it.applies_to(m, inst));
            left = left.or_else(|| Some((inst, lowering()?)));
        });
    }
    let Some((inst, lowering)) = left else { return Ok(()) };
    let shown = planish_ir::text::print_instructions(m, &[inst]).concat();
    let message =
        format!("the target `{}` has no `{lowering}`, and `{shown}` is left", target.name);
    let error = Error::new(ErrorKind::NotALeaf, message)
        .with_help("no helper of the target fits its types, and no hook has replaced it");
    Err(m.blame(inst, error))
}

fn check_function(
    m: &Module,
    body: Block,
    target: &Target,
    flow: Flow,
    budget: &UnrollBudget,
) -> Result<()> {
    let found = Violations::find(m, body, target, flow, budget);
    if let Some(call) = found.call {
        return Err(m.blame(call, call_error(m, call)));
    }
    if let Some(construct) = found.kept_loop {
        let error = budget.refused_loops.get(&construct).cloned();
        return Err(m.blame(construct, error.unwrap_or_else(unbounded_loop_error)));
    }
    if let Some(inst) = found.missing_op {
        return Err(m.blame(inst, missing_op_error(m, inst, target)));
    }
    if let Some(inst) = found.vector_op {
        return Err(m.blame(inst, vector_error(m, inst)));
    }
    if !flow.contains(Flow::BRANCHES)
        && let Some(branch) = first_construct(m, body)
    {
        return Err(branch_error(m, body, branch));
    }
    Ok(())
}

/// The instruction to blame for each kind of thing that a function has and its target lacks.
#[derive(Default)]
struct Violations {
    call: Option<Value>,
    kept_loop: Option<Value>,
    missing_op: Option<Value>,
    vector_op: Option<Value>,
}

impl Violations {
    fn find(m: &Module, body: Block, target: &Target, flow: Flow, budget: &UnrollBudget) -> Self {
        let mut found = Violations::default();
        m.walk(body, &mut |inst| match m.op(inst) {
            Op::Call
                if !flow.contains(Flow::CALLS)
                    && !target.leaves.has_function(m, m.callee(inst)) =>
            {
                found.call.get_or_insert(inst);
            }
            // A loop that met a limit keeps those inside it and around it from being unrolled, so it
            // is blamed before any other.
            Op::Loop
                if !flow.contains(Flow::LOOPS)
                    && (found.kept_loop.is_none() || budget.refused_loops.contains_key(&inst)) =>
            {
                found.kept_loop = Some(inst);
            }
            op if !target.has(op) => {
                found.missing_op.get_or_insert(inst);
            }
            _ if !target.has_vectors && is_vector_arithmetic(m, inst) => {
                found.vector_op.get_or_insert(inst);
            }
            _ => {}
        });
        found
    }
}

fn call_error(m: &Module, call: Value) -> Error {
    let callee = callee_name(m, call);
    let has_body = m.first(m.body(m.callee(call))).is_some();
    let reason = if has_body { "was not inlined" } else { "has no body" };
    let message = format!("the output can have no calls, and {callee} is no leaf and {reason}");
    Error::new(ErrorKind::NotALeaf, message)
        .with_help("name it in --leaves, or run `flatten`, which inlines up to the limits on size")
}

fn unbounded_loop_error() -> Error {
    let message = "the output can have no loops, and this one has no constant trip count";
    Error::new(ErrorKind::UnboundedLoop, message)
        .with_help("loop to a constant bound, and `break` early")
}

fn missing_op_error(m: &Module, inst: Value, target: &Target) -> Error {
    let message = format!(
        "`{}` is no leaf of the target `{}`, and does not expand into its leaves",
        m.op_name(inst),
        target.name
    );
    Error::new(ErrorKind::NotALeaf, message)
        .with_help(format!("do without it, or add it with --leaves +{}", m.op(inst).name()))
}

fn vector_error(m: &Module, inst: Value) -> Error {
    let op = m.op_name(inst);
    let message = format!("the output can have no vectors, and a `{op}` of them is left");
    Error::new(ErrorKind::NotALeaf, message).with_help("run `scalarize`")
}

/// Blames what keeps the function from being linearized, or `branch` itself if nothing does.
fn branch_error(m: &Module, body: Block, branch: Value) -> Error {
    let Some(obstacle) = first_obstacle(m, body) else {
        let message = "the output can have no branches, and this pipeline leaves one";
        let error = Error::new(ErrorKind::Target, message);
        return m.blame(branch, error.with_help("run `flatten`, or at least `linearize`"));
    };
    let (inst, what) = match obstacle {
        Obstacle::Effect(inst) => (inst, describe_effect(m, inst)),
        Obstacle::Result(inst) => {
            (inst, "a choice between pointers, handles or very large values".into())
        }
        Obstacle::Loop(inst) => (inst, "a loop".into()),
    };
    let message = format!("the output can have no branches, and {what} cannot run under a mask");
    let error = Error::new(ErrorKind::GuardedEffect, message)
        .with_help("move it out of the branch, and before any early return or discard");
    m.blame(inst, error)
}

fn describe_effect(m: &Module, inst: Value) -> String {
    let op = m.op(inst);
    if let Some(store) = m.as_store(inst) {
        format!("a store to {}", describe_memory(m, store.pointer))
    } else if let Some(load) = m.as_load(inst) {
        let is_volatile = memory::scope(m, inst) == MemoryScope::Volatile;
        let kind = if is_volatile { "a volatile or coherent load" } else { "a load" };
        format!("{kind} from {}", describe_memory(m, load.pointer))
    } else if op == Op::Call {
        format!("a call to {}, which has effects,", callee_name(m, inst))
    } else if op.is(Props::TERMINATOR) {
        format!("`{}`, which ends the shader,", op.name())
    } else {
        format!("`{}`", m.op_name(inst))
    }
}

fn describe_memory(m: &Module, pointer: Value) -> String {
    use StorageClass::{PhysicalStorageBuffer, StorageBuffer, Uniform};
    match m.class_of(pointer) {
        Some(Uniform | StorageBuffer | PhysicalStorageBuffer) => "a buffer".into(),
        Some(class) => format!("{class:?} memory"),
        None => "memory".into(),
    }
}

fn callee_name(m: &Module, call: Value) -> String {
    match m.function_name(m.callee(call)) {
        Some(name) => format!("`{name}`"),
        None => "a function".into(),
    }
}
