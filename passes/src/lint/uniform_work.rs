//! Finds costly arithmetic that is the same for every pixel.
//!
//! [`Uniformity`] says which values a preshader could work out. Each one that reads a buffer and
//! feeds a pixel's own work is the root of a uniform expression. Where the costs of an expression
//! add up to enough, its costliest instruction is reported.

use super::{Lint, Linter};
use crate::analysis::Uniformity;
use crate::utils::ops::only_moves;
use planish_ir::spirv::ExecutionModel;
use planish_ir::{Function, HashSet, Module, Op, Result, Table, Value};

/// Finds `pow(settings.exposure, 2.2)` in a fragment shader.
pub static UNIFORM_WORK_PER_PIXEL: Lint = Lint::new(
    "uniform-work-per-pixel",
    "costly arithmetic on uniforms alone, in a fragment shader",
    "A value that comes only of uniforms and constants is the same for a whole draw, yet a fragment shader \
         works it out for every pixel, or at best for every wave. Work it out once on the CPU, or let \
         `planish opt --preshader` move it. The rule reports work that costs as much as eight additions.",
    &check,
);

/// The least cost of an expression that is reported, where one addition is 1.
const MIN_TOTAL_COST: u32 = 8;

/// The least cost of the instruction that a finding names.
const MIN_OP_COST: u32 = 3;

fn check(linter: &mut Linter) -> Result<()> {
    let m = linter.module;
    let target = &linter.settings.target;
    let functions = fragment_functions(m);
    let mut insts = Vec::new();
    for &function in &functions {
        m.walk(m.body(function), &mut |inst| insts.push(inst));
    }
    let uniformity = Uniformity::within(m, target, functions);
    let is_uniform = |value| !m.is_module_level(value) && uniformity.contains(m, value);
    let cost = |inst| if only_moves(m.op(inst)) { 0 } else { target.cost(m.op(inst)) };

    for expression in uniform_expressions(m, &insts, is_uniform) {
        let total: u32 = expression.iter().map(|&inst| cost(inst)).sum();
        if total >= MIN_TOTAL_COST
            && let Some(costliest) = expression.into_iter().max_by_key(|&inst| cost(inst))
            && cost(costliest) >= MIN_OP_COST
        {
            let name = m.op(costliest).name();
            let message =
                format!("this `{name}` comes only of uniforms, and is worked out for each pixel");
            let help = "work it out once on the CPU, or with `planish opt --preshader`";
            linter.report_at(costliest, message, help);
        }
    }
    Ok(())
}

/// The fragment entry points and the functions that they call, in depth-first order. Findings that
/// have no source line keep that order.
fn fragment_functions(m: &Module) -> Vec<Function> {
    let entries = m.entry_points.iter().filter(|entry| entry.stage == ExecutionModel::Fragment);
    let mut stack: Vec<Function> = entries.map(|entry| entry.function).collect();
    let mut seen = HashSet::default();
    let mut functions = Vec::new();
    while let Some(function) = stack.pop() {
        if !seen.insert(function) {
            continue;
        }
        functions.push(function);
        m.walk(m.body(function), &mut |inst| {
            if let Some(call) = m.as_call(inst) {
                stack.push(call.callee);
            }
        });
    }
    functions
}

/// The instructions of each uniform expression. One that several need counts for the first of them.
fn uniform_expressions(
    m: &Module,
    insts: &[Value],
    is_uniform: impl Fn(Value) -> bool,
) -> Vec<Vec<Value>> {
    let mut depends_on_load: Table<Value, bool> = m.table();
    let mut has_varying_user: Table<Value, bool> = m.table();
    for &inst in insts {
        depends_on_load[inst] =
            m.op(inst) == Op::Load || m.args(inst).iter().any(|&arg| depends_on_load[arg]);
        if !is_uniform(inst) {
            for &arg in m.args(inst) {
                has_varying_user[arg] = true;
            }
        }
    }

    let mut counted = HashSet::default();
    let mut expressions = Vec::new();
    for &root in insts {
        if !(is_uniform(root) && has_varying_user[root] && depends_on_load[root]) {
            continue;
        }
        let mut expression = Vec::new();
        let mut stack = vec![root];
        while let Some(value) = stack.pop() {
            if is_uniform(value) && counted.insert(value) {
                expression.push(value);
                stack.extend(m.args(value));
            }
        }
        expressions.push(expression);
    }
    expressions
}
