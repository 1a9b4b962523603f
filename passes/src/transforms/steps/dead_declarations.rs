//! Removes the functions, the variables or the specialization constants that nothing names. Unlike
//! `dce`, these passes leave the code of the other functions as it is.

use crate::analysis::callees_first;
use crate::manager::{Context, Pass};
use crate::utils::used_values;
use planish_ir::spirv::{Decoration, StorageClass};
use planish_ir::{Function, HashSet, Module, Op, Result, Value};

pub static DEAD_FUNCTIONS: Pass = Pass::new(
    "eliminate-dead-functions",
    "removes the functions that no entry point or export reaches",
    remove_functions,
)
.knowing_cascades()
.single_step();

pub static DEAD_VARIABLES: Pass = Pass::new(
    "eliminate-dead-variables",
    "removes the global variables that nothing names or lists",
    |m, cx| remove_globals(m, cx, |op| op == Op::Global),
)
.knowing_cascades()
.single_step();

pub static DEAD_CONSTANTS: Pass = Pass::new(
    "eliminate-dead-const",
    "removes the specialization constants that nothing names",
    |m, cx| remove_globals(m, cx, |op| matches!(op, Op::Spec | Op::SpecOp | Op::SpecComposite)),
)
.knowing_cascades()
.single_step();

fn remove_functions(m: &mut Module, _: &mut Context) -> Result<bool> {
    let reached: HashSet<Function> = callees_first(m).into_iter().collect();
    let count = m.functions().len();
    m.retain_functions(|function| reached.contains(&function));
    Ok(m.functions().len() != count)
}

fn remove_globals(m: &mut Module, cx: &mut Context, is_of_kind: fn(Op) -> bool) -> Result<bool> {
    let listed: HashSet<Value> =
        m.entry_points.iter().flat_map(|entry| &entry.interface).copied().collect();
    let may_go = |m: &Module, global: Value| {
        let is_preserved = cx.settings().preserves(m, global)
            && (m.op(global) == Op::Spec || m.class_of(global).is_some());
        // Workgroup blocks share their memory, so one's initializer clears what others read.
        let clears =
            m.class_of(global) == Some(StorageClass::Workgroup) && m.initializer(global).is_some();
        is_of_kind(m.op(global))
            && !listed.contains(&global)
            && !is_preserved
            && !clears
            && !m.has_decoration(global, Decoration::LinkageAttributes)
            && !m.has_decoration(global, Decoration::BuiltIn)
    };

    // A declaration comes after those that it names, so one sweep from the end finds whole chains.
    let mut used = used_values(m);
    let mut dead = HashSet::default();
    for &global in m.globals().iter().rev() {
        if !used[global] && may_go(m, global) {
            dead.insert(global);
        } else {
            for &operand in m.args(global) {
                used[operand] = true;
            }
        }
    }
    m.retain_globals(|global| !dead.contains(&global));
    Ok(!dead.is_empty())
}
