//! Refuses a module that still has what its target lacks, and says why that is left.

use super::obstacles::{Obstacle, first_construct, first_obstacle};
use super::unroll_all::UnrollBudget;
use crate::analysis::may_lack_ops;
use crate::manager::{Context, Pass};
use crate::utils::ops::is_vector_arithmetic;
use crate::utils::own_bodies;
use planish_ir::spirv::StorageClass;
use planish_ir::{Block, Error, ErrorKind, Flow, Module, Op, Props, Result, Value};

pub static REQUIRE_TARGET: Pass = Pass::new(
    "require-target",
    "fails on an op or control flow that the target lacks",
    fits_target,
)
.knowing_cascades()
.checking();

pub static REQUIRE_FLAT: Pass =
    Pass::new("require-flat", "the same, and on any branch, loop or call that is no leaf", is_flat)
        .checking();

fn fits_target(m: &mut Module, cx: &mut Context) -> Result<bool> {
    let flow = cx.settings().target.flow;
    // The search for why a branch has stayed knows only `if`, `switch` and `scope`.
    let was_lowered = !flow.contains(Flow::BRANCHES) && m.lower_cascades();
    Ok(require(m, cx, flow)? || was_lowered)
}

fn is_flat(m: &mut Module, cx: &mut Context) -> Result<bool> {
    require(m, cx, Flow::empty())
}

fn require(m: &Module, cx: &mut Context, flow: Flow) -> Result<bool> {
    let target = &cx.settings().target;
    if flow.is_all() && target.has_vectors && !may_lack_ops(m, target) {
        return Ok(false);
    }
    let over_cap = &cx.state::<UnrollBudget>().over_cap;
    for body in own_bodies(m, target) {
        let (mut call, mut repeat, mut foreign, mut wide) = (None, None, None, None);
        m.walk(body, &mut |inst| match m.op(inst) {
            Op::Call
                if !flow.contains(Flow::CALLS)
                    && !target.leaves.has_function(m, m.callee(inst)) =>
            {
                call = call.or(Some(inst))
            }
            // One that is over the cap keeps those inside it, and those around it, from being unrolled.
            Op::Loop
                if !flow.contains(Flow::LOOPS)
                    && (repeat.is_none() || over_cap.contains_key(&inst)) =>
            {
                repeat = Some(inst)
            }
            op if !target.has(op) => foreign = foreign.or(Some(inst)),
            _ if !target.has_vectors && is_vector_arithmetic(m, inst) => wide = wide.or(Some(inst)),
            _ => {}
        });
        let branch = (!flow.contains(Flow::BRANCHES)).then(|| first_construct(m, body)).flatten();
        let fault = call.map(|call| (call, kept_call(m, call)));
        let fault = fault
            .or(repeat
                .map(|repeat| (repeat, over_cap.get(&repeat).cloned().unwrap_or_else(unbounded))));
        let fault = fault.or(foreign.map(|inst| (inst, no_leaf(m, inst, &target.name))));
        let fault = fault.or(wide.map(|inst| (inst, no_vectors(m, inst))));
        if let Some((inst, error)) =
            fault.or_else(|| branch.map(|branch| kept_branch(m, body, branch)))
        {
            return Err(m.blame(inst, error));
        }
    }
    Ok(false)
}

fn no_vectors(m: &Module, inst: Value) -> Error {
    Error::new(
        ErrorKind::NotALeaf,
        format!("the output can have no vectors, and a `{}` of them is left", m.op_name(inst)),
    )
    .with_help("run `scalarize`")
}

fn unbounded() -> Error {
    Error::new(
        ErrorKind::UnboundedLoop,
        "the output can have no loops, and this one has no constant trip count",
    )
    .with_help("loop to a constant bound, and `break` early")
}

fn callee_name(m: &Module, call: Value) -> String {
    m.function_name(m.callee(call)).map_or("a function".into(), |name| format!("`{name}`"))
}

fn kept_call(m: &Module, call: Value) -> Error {
    let why = match m.first(m.body(m.callee(call))) {
        Some(_) => "was not inlined",
        None => "has no body",
    };
    Error::new(
        ErrorKind::NotALeaf,
        format!("the output can have no calls, and {} is no leaf and {why}", callee_name(m, call)),
    )
    .with_help("name it in --leaves, or run `flatten`, which inlines up to the limits on size")
}

fn no_leaf(m: &Module, inst: Value, target: &str) -> Error {
    Error::new(
        ErrorKind::NotALeaf,
        format!(
            "`{}` is no leaf of the target `{target}`, and does not expand into its leaves",
            m.op_name(inst)
        ),
    )
    .with_help(format!("do without it, or add it with --leaves +{}", m.op(inst).name()))
}

fn kept_branch(m: &Module, body: Block, branch: Value) -> (Value, Error) {
    let (inst, what) = match first_obstacle(m, body) {
        Some(Obstacle::Effect(inst)) => (inst, effect_name(m, inst)),
        Some(Obstacle::Result(inst)) => {
            (inst, "a choice between pointers, handles or very large values".into())
        }
        Some(Obstacle::Loop(inst)) => (inst, "a loop".into()),
        None => {
            let error = Error::new(
                ErrorKind::Target,
                "the output can have no branches, and this pipeline leaves one",
            );
            return (branch, error.with_help("run `flatten`, or at least `linearize`"));
        }
    };
    let error = Error::new(
        ErrorKind::GuardedEffect,
        format!("the output can have no branches, and {what} cannot run under a mask"),
    );
    (inst, error.with_help("move it out of the branch, and before any early return or discard"))
}

fn effect_name(m: &Module, inst: Value) -> String {
    let place = |pointer| match m.class_of(pointer) {
        Some(
            StorageClass::Uniform
            | StorageClass::StorageBuffer
            | StorageClass::PhysicalStorageBuffer,
        ) => "a buffer".into(),
        class => class.map_or("memory".into(), |class| format!("{class:?} memory")),
    };
    match m.op(inst) {
        Op::Store => format!("a store to {}", place(m.arg(inst, 0))),
        Op::Load => format!("a load from {}", place(m.arg(inst, 0))),
        Op::Call => format!("a call to {}, which has effects,", callee_name(m, inst)),
        op if op.is(Props::TERMINATOR) => format!("`{}`, which ends the shader,", op.name()),
        _ => format!("`{}`", m.op_name(inst)),
    }
}
