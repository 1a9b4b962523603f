//! Makes calls to the target's leaf functions plain nodes of a graph, which can be shared, dropped and
//! run under any mask. It takes two steps, on each function after its callees.
//!
//! Argument promotion, as in LLVM's pass of that name: glslang passes every argument through a
//! variable of its own. Where every call does that, the parameter becomes a value. The caller never
//! reads such a variable again, so it cannot miss what the callee stored there.
//!
//! Purity inference, as in LLVM's `function-attrs`: a call to a leaf is marked [pure](Flags::PURE) if
//! the leaf takes no pointer to data, and touches no memory that can change but its own variables.

use crate::analysis::memory::{self, MemoryScope};
use crate::manager::{Context, Pass};
use crate::utils::bodies;
use planish_ir::spirv::{Decoration, StorageClass};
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
    warn_of_misspelt_ops(m, cx, leaves);
    let mut without_effects = HashSet::default();
    let mut changed = false;
    for &function in &cx.call_graph(m).bottom_up {
        let is_leaf = leaves.has_function(m, function);
        // A function that is linked with another module must keep its signature.
        if is_leaf && !m.has_decoration(function, Decoration::LinkageAttributes) {
            for index in 0..m.params(m.body(function)).len() {
                changed |= promote_argument(m, function, index);
            }
        }
        if has_no_effect(m, function, &without_effects) {
            without_effects.insert(function);
            let params = m.params(m.body(function));
            if is_leaf && params.iter().all(|&param| is_value_or_handle(m, param)) {
                changed |= mark_calls_pure(m, function);
            }
        }
    }
    Ok(changed)
}

/// A misspelt op in the list of leaves would otherwise pass for the name of a function.
fn warn_of_misspelt_ops(m: &Module, cx: &mut Context, leaves: &Primitives) {
    for name in leaves.functions() {
        let has_name = |&function: &Function| m.function_name(function).as_ref() == Some(name);
        if !m.functions().iter().any(has_name)
            && let Some(op) = closest(name, Primitives::op_names())
            && op.len().abs_diff(name.len()) <= 2
        {
            cx.warn(format!(
                "the leaf `{name}` is no op, and no function of this shader; did you mean `{op}`?"
            ));
        }
    }
}

/// Whether `value` is no pointer, or points to an image or a sampler.
fn is_value_or_handle(m: &Module, value: Value) -> bool {
    m.pointee(m.ty(value)).is_none() || m.class_of(value) == Some(StorageClass::UniformConstant)
}

fn is_local(m: &Module, pointer: Value) -> bool {
    m.class_of(pointer) == Some(StorageClass::Function)
}

fn calls_to(m: &Module, function: Function) -> Vec<Value> {
    let mut calls = Vec::new();
    for body in bodies(m) {
        m.walk(body, &mut |inst| {
            if m.as_call(inst).is_some_and(|call| call.callee == function) {
                calls.push(inst);
            }
        });
    }
    calls
}

/// Says whether any was not marked yet.
fn mark_calls_pure(m: &mut Module, function: Function) -> bool {
    let mut changed = false;
    for call in calls_to(m, function) {
        changed |= !m.is_pure(call);
        m.add_flags(call, Flags::PURE);
    }
    changed
}

/// Whether a function touches no memory that can change, but for local variables: its own, and those
/// that it is given. One with no body is the target's, and is taken at its word.
fn has_no_effect(m: &Module, function: Function, without_effects: &HashSet<Function>) -> bool {
    let mut is_harmless = true;
    m.walk(m.body(function), &mut |inst| {
        is_harmless &= if let Some(load) = m.as_load(inst) {
            is_local(m, load.pointer) || memory::scope(m, inst) == MemoryScope::Constant
        } else if let Some(store) = m.as_store(inst) {
            is_local(m, store.pointer)
        } else if let Some(view) = m.as_out_pointer_op(inst) {
            is_local(m, view.pointer)
        } else if let Some(call) = m.as_call(inst) {
            without_effects.contains(&call.callee)
                && call.arguments.iter().all(|&arg| is_value_or_handle(m, arg) || is_local(m, arg))
        } else {
            let op = m.op(inst);
            op == Op::Return
                || op.is(Props::PURE)
                || !op.is(Props::READS | Props::WRITES | Props::CONVERGENT)
        };
    });
    is_harmless
}

/// Turns the parameter at `index` from a pointer into a value, if every call allows that. The
/// function stores the value in a variable of its own, which stands for the pointer.
fn promote_argument(m: &mut Module, function: Function, index: usize) -> bool {
    let body = m.body(function);
    let Some(first_inst) = m.first(body) else { return false };
    let mut params = m.copy_params(body);
    let pointer_param = params[index];
    let ty = m.pointee_of(pointer_param);
    if !is_local(m, pointer_param) || !m.is_data(ty) {
        return false;
    }
    let calls = calls_to(m, function);
    let passes_temporary = |&call: &Value| {
        m.as_call(call).is_some_and(|view| is_temporary_for(m, view.arguments[index], call))
    };
    if !calls.iter().all(passes_temporary) {
        return false;
    }

    let value_param = m.add_param(body, ty);
    params[index] = value_param;
    m.set_params(body, &params);
    m.copy_name(pointer_param, value_param);
    let mut b = Builder::before(m, first_inst);
    let local = b.var(ty, None);
    b.effect(Op::Store, &[local, value_param]);
    m.replace(pointer_param, local);
    m.resolve_aliases();

    for call in calls {
        let temporary = m.call_arguments_mut(call)[index];
        let value = Builder::before(m, call).op(Op::Load, &[temporary]);
        m.call_arguments_mut(call)[index] = value;
    }
    true
}

/// Whether `variable` only carries a value into `call`: it is stored whole before it, in the same
/// block, and nothing else reads it.
fn is_temporary_for(m: &Module, variable: Value, call: Value) -> bool {
    if m.op(variable) != Op::Var {
        return false;
    }
    let stores_to_it = |inst| m.as_store(inst).is_some_and(|store| store.pointer == variable);
    let mut other_uses = 0;
    for body in bodies(m) {
        m.walk(body, &mut |inst| {
            if !stores_to_it(inst) {
                other_uses += m.args(inst).iter().filter(|&&operand| operand == variable).count();
            }
        });
    }
    let mut earlier = std::iter::successors(m.before(call), |&inst| m.before(inst));
    other_uses == 1 && earlier.any(stores_to_it)
}
