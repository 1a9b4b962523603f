//! Costly arithmetic that is the same for every pixel.

use super::{Lint, Linter};
use crate::analysis::Uniformity;
use planish_ir::spirv::ExecutionModel;
use planish_ir::{Function, HashSet, Module, Op, Result, Table, Value};

pub static UNIFORM_WORK_PER_PIXEL: Lint = Lint::new(
    "uniform-work-per-pixel",
    "costly arithmetic on uniforms alone, in a fragment shader",
    "A value that comes only of uniforms and constants is the same for a whole draw, yet a fragment shader \
         works it out for every pixel, or at best for every wave. Work it out once on the CPU, or let \
         `planish opt --preshader` move it. The rule reports work that costs as much as eight additions.",
    &check,
);

/// The least cost that is reported, where one addition is 1.
const COSTLY: u32 = 8;

fn fragment_functions(m: &Module) -> Vec<Function> {
    let entries = m.entry_points.iter().filter(|entry| entry.stage == ExecutionModel::Fragment);
    let (mut pending, mut seen, mut all) =
        (entries.map(|entry| entry.function).collect::<Vec<_>>(), HashSet::default(), Vec::new());
    while let Some(function) = pending.pop() {
        if seen.insert(function) {
            m.walk(m.body(function), &mut |inst| {
                pending.extend((m.op(inst) == Op::Call).then(|| m.callee(inst)))
            });
            all.push(function);
        }
    }
    all
}

fn check(linter: &mut Linter) -> Result<()> {
    let (m, target, mut order) = (linter.module, &linter.settings.target, Vec::new());
    let functions = fragment_functions(m);
    functions.iter().for_each(|&function| m.walk(m.body(function), &mut |inst| order.push(inst)));
    let uniforms = Uniformity::within(m, target, functions);
    let is_uniform = |value| !m.is_module_level(value) && uniforms.contains(m, value);
    let cost = |inst| {
        if crate::utils::ops::only_moves(m.op(inst)) { 0 } else { target.cost(m.op(inst)) }
    };
    // Whether a value comes of a buffer, and not of constants alone; and whether a pixel's work needs it.
    let (mut is_read, mut is_needed): (Table<Value, bool>, Table<Value, bool>) =
        (m.table(), m.table());
    for &inst in &order {
        is_read[inst] = m.op(inst) == Op::Load || m.args(inst).iter().any(|&arg| is_read[arg]);
        m.args(inst).iter().for_each(|&arg| is_needed[arg] |= !is_uniform(inst));
    }
    // Each instruction counts once, for the first value that needs it.
    let mut counted = HashSet::default();
    for &root in order.iter().filter(|&&inst| is_uniform(inst) && is_needed[inst] && is_read[inst])
    {
        let (mut pending, mut tree) = (vec![root], Vec::new());
        while let Some(value) = pending.pop() {
            if is_uniform(value) && counted.insert(value) {
                pending.extend(m.args(value));
                tree.push(value);
            }
        }
        let total: u32 = tree.iter().map(|&inst| cost(inst)).sum();
        if let Some(&costliest) = tree
            .iter()
            .max_by_key(|&&inst| cost(inst))
            .filter(|&&inst| total >= COSTLY && cost(inst) > 2)
        {
            let message = format!(
                "this `{}` comes only of uniforms, and is worked out for each pixel",
                m.op(costliest).name()
            );
            linter.report(linter.places.note(
                costliest,
                message,
                "work it out once on the CPU, or with `planish opt --preshader`",
            ));
        }
    }
    Ok(())
}
