//! Turns private globals into local variables, for `sroa` and `promote` to work on.
//!
//! That is sound in a function that runs once in an invocation, if no other function that can run
//! touches the global.

use crate::manager::Context;
use planish_ir::spirv::{Decoration, StorageClass};
use planish_ir::{Builder, Function, HashMap, HashSet, Module, Op, Value};

pub fn localize(m: &mut Module, cx: &mut Context) -> bool {
    let is_private = |m: &Module, value| m.class_of(value) == Some(StorageClass::Private);
    let is_candidate = |&global: &Value| {
        is_private(m, global)
            && m.op(global) == Op::Global
            && !m.has_decoration(global, Decoration::LinkageAttributes)
    };
    let mut candidates: HashSet<Value> = m.globals().iter().copied().filter(is_candidate).collect();
    if candidates.is_empty() || m.entry_points.is_empty() {
        return false;
    }
    let graph = cx.call_graph(m);
    let runs_once = |function: Function| m.is_entry_point(function) && graph.callers(function) == 0;
    for &global in m.globals() {
        for initializer in m.args(global) {
            candidates.remove(initializer);
        }
    }
    for &function in m.functions() {
        let once = runs_once(function);
        m.walk(m.body(function), &mut |inst| {
            let is_direct = once && matches!(m.op(inst), Op::Load | Op::Store | Op::Access);
            for &arg in &m.args(inst)[usize::from(is_direct)..] {
                if is_private(m, arg) {
                    candidates.remove(&m.root_of(arg));
                }
            }
        });
    }
    if candidates.is_empty() {
        return false;
    }
    for function in m.functions().iter().copied().filter(|&f| runs_once(f)).collect::<Vec<_>>() {
        move_into(m, function, &candidates);
    }
    m.retain_globals(|global| !candidates.contains(&global));
    true
}

fn move_into(m: &mut Module, function: Function, globals: &HashSet<Value>) {
    let body = m.body(function);
    let mut locals = HashMap::<Value, Value>::default();
    m.walk_mut(body, &mut |m, inst| {
        if !matches!(m.op(inst), Op::Load | Op::Store | Op::Access) {
            return;
        }
        let base = m.arg(inst, 0);
        if m.op(base) == Op::Global && globals.contains(&base) {
            m.args_mut(inst)[0] = *locals.entry(base).or_insert_with(|| {
                let (held, initializer) = (m.pointee_of(base), m.args(base).first().copied());
                let local =
                    Builder::before(m, m.first(body).unwrap_or(inst)).var(held, initializer);
                m.add_flags(local, m.flags(base));
                m.copy_metadata(base, local);
                local
            });
        }
        if m.op(inst) == Op::Access && m.class_of(m.arg(inst, 0)) != m.class_of(inst) {
            let ty = m.pointer(StorageClass::Function, m.pointee_of(inst));
            m.set_type(inst, ty);
        }
    });
}
