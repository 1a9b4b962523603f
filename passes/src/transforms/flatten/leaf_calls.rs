//! Makes calls to leaf functions plain nodes of a graph: they take values, and are marked pure where
//! they are, so that they can be shared, dropped and run under any mask.

use crate::analysis::bodies;
use crate::analysis::memory::{self, MemoryScope};
use crate::manager::{Context, Pass};
use planish_ir::{
    Builder, Flags, Function, HashSet, Module, Op, Primitives, Props, Result, Value, closest,
};

pub static LEAF_CALLS: Pass = Pass::new(
    "leaf-calls",
    "passes values to the target's leaf functions, and marks the pure ones",
    run,
)
.knowing_cascades()
.keeping_calls();

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    let leaves = &cx.settings().target.leaves;
    if leaves.functions().is_empty() {
        return Ok(false);
    }
    warn_of_slips(m, cx, leaves);
    let (mut pure, mut changed) = (HashSet::default(), false);
    for &function in &cx.call_graph(m).bottom_up {
        let is_leaf = leaves.has_function(m, function);
        if is_leaf && !m.has_decoration(function, planish_ir::spirv::Decoration::LinkageAttributes)
        {
            for index in 0..m.params(m.body(function)).len() {
                changed |= pass_by_value(m, function, index);
            }
        }
        if has_no_effect(m, function, &pure) {
            pure.insert(function);
        }
        let takes_values = m
            .params(m.body(function))
            .iter()
            .all(|&param| m.pointee(m.ty(param)).is_none() || is_handle(m, param));
        if is_leaf && takes_values && pure.contains(&function) {
            for call in calls_to(m, function) {
                changed |= !m.is_pure(call);
                m.add_flags(call, Flags::PURE);
            }
        }
    }
    Ok(changed)
}

/// A misspelt op would otherwise pass for the name of a function.
fn warn_of_slips(m: &Module, cx: &mut Context, leaves: &Primitives) {
    let is_here = |name: &String| {
        m.functions().iter().any(|&function| m.function_name(function).as_ref() == Some(name))
    };
    for name in leaves.functions().iter().filter(|name| !is_here(name)) {
        if let Some(op) =
            closest(name, Primitives::op_names()).filter(|op| op.len().abs_diff(name.len()) <= 2)
        {
            cx.warn(format!(
                "the leaf `{name}` is no op, and no function of this shader; did you mean `{op}`?"
            ));
        }
    }
}

fn is_handle(m: &Module, pointer: Value) -> bool {
    m.class_of(pointer) == Some(planish_ir::spirv::StorageClass::UniformConstant)
}

fn calls_to(m: &Module, function: Function) -> Vec<Value> {
    let mut calls = Vec::new();
    for body in bodies(m) {
        m.walk(body, &mut |inst| {
            calls.extend((m.op(inst) == Op::Call && m.callee(inst) == function).then_some(inst))
        });
    }
    calls
}

/// Whether a function touches no memory that can change, but for local variables: its own, and those
/// that it is given. One with no body is the target's, and is taken at its word.
fn has_no_effect(m: &Module, function: Function, pure: &HashSet<Function>) -> bool {
    let is_local = |pointer| m.class_of(pointer) == Some(planish_ir::spirv::StorageClass::Function);
    let mut is_pure = true;
    m.walk(m.body(function), &mut |inst| {
        is_pure &= match m.op(inst) {
            Op::Load => is_local(m.arg(inst, 0)) || memory::scope(m, inst) == MemoryScope::Constant,
            Op::Store => is_local(m.arg(inst, 0)),
            Op::ModfStore | Op::FrexpStore => is_local(m.arg(inst, 1)),
            Op::Call => {
                pure.contains(&m.callee(inst))
                    && m.args(inst)[1..].iter().all(|&arg| {
                        m.pointee(m.ty(arg)).is_none() || is_local(arg) || is_handle(m, arg)
                    })
            }
            Op::Return => true,
            op => op.is(Props::PURE) || !op.is(Props::READS | Props::WRITES | Props::CONVERGENT),
        }
    });
    is_pure
}

/// Whether `variable` only carries a value into `call`: it is stored whole before it, in the same
/// block, and nothing else reads it.
fn is_carrier(m: &Module, variable: Value, call: Value) -> bool {
    let mut earlier = std::iter::successors(m.before(call), |&inst| m.before(inst));
    let is_store = |inst: Value| m.op(inst) == Op::Store && m.arg(inst, 0) == variable;
    let mut readers = 0;
    for body in bodies(m) {
        m.walk(body, &mut |inst| {
            readers +=
                m.args(inst).iter().filter(|&&arg| arg == variable && !is_store(inst)).count()
        });
    }
    m.op(variable) == Op::Var && readers == 1 && earlier.any(is_store)
}

/// glslang passes every argument through a variable. This turns such a parameter into a value.
fn pass_by_value(m: &mut Module, function: Function, index: usize) -> bool {
    let (body, calls) = (m.body(function), calls_to(m, function));
    let (param, Some(first)) = (m.params(body)[index], m.first(body)) else { return false };
    let is_pointer = m.class_of(param) == Some(planish_ir::spirv::StorageClass::Function);
    if !is_pointer
        || !m.is_data(m.pointee_of(param))
        || !calls.iter().all(|&call| is_carrier(m, m.arg(call, index + 1), call))
    {
        return false;
    }
    let (held, mut params) = (m.pointee_of(param), m.copy_args(body.value()));
    params[index] = m.add_params(body, &[held])[0];
    m.set_params(body, &params);
    m.copy_name(param, params[index]);
    let mut b = Builder::before(m, first);
    let local = b.var(held, None);
    b.effect(Op::Store, &[local, params[index]]);
    m.replace(param, local);
    m.resolve_aliases();
    for call in calls {
        let variable = m.arg(call, index + 1);
        m.args_mut(call)[index + 1] = Builder::before(m, call).op(Op::Load, &[variable]);
    }
    true
}
