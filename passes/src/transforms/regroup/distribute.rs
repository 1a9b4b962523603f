//! Strength reduction of indices: `(v + u) * s` → `v * s + u * s`, where only `v` varies.
//!
//! That adds a multiplication, but one that the scalar unit does. It pays where `v * s` leaves a loop, or
//! is shared with another index, as in the rows of a stencil. LLVM's LoopStrengthReduce and
//! StraightLineStrengthReduce do the same. Integers wrap, so it is exact.

use super::levels::Levels;
use crate::utils::instructions;
use planish_ir::{Builder, HashMap, HashSet, Module, Op, Value};

/// `(varying + uniform) * stride`, or with `-`.
struct Index {
    sum: Op,
    /// The operands of the sum, in their order.
    terms: [Value; 2],
    varying: Value,
    stride: Value,
}

/// The operands of a product: the one that varies, and the one that does not.
fn factors(m: &Module, levels: &Levels, inst: Value) -> Option<[Value; 2]> {
    let (Op::IMul, &[a, b]) = (m.op(inst), m.args(inst)) else { return None };
    let [varying, stride] = if levels.get(a).varies { [a, b] } else { [b, a] };
    let is_plain = m.flags(inst).is_empty() && m.is_data(m.ty(inst));
    (is_plain && levels.get(varying).varies && !levels.get(stride).varies)
        .then_some([varying, stride])
}

fn index_at(m: &Module, levels: &Levels, inst: Value) -> Option<Index> {
    let [row, stride] = factors(m, levels, inst)?;
    let (sum @ (Op::IAdd | Op::ISub), &[a, b]) = (m.op(row), m.args(row)) else { return None };
    let [varying, uniform] = if levels.get(a).varies { [a, b] } else { [b, a] };
    let fits = m.flags(row).is_empty() && levels.get(varying).varies && !levels.get(uniform).varies;
    fits.then_some(Index { sum, terms: [a, b], varying, stride })
}

pub fn run(m: &mut Module, levels: &mut Levels) -> bool {
    let all = instructions(m);
    // For each `v * s`, the rows that are, or could be, made from it.
    let mut rows = HashMap::<[Value; 2], HashSet<Value>>::default();
    for &inst in &all {
        let Some([row, stride]) = factors(m, levels, inst) else { continue };
        rows.entry([row, stride]).or_default().insert(row);
        if let Some(index) = index_at(m, levels, inst) {
            rows.entry([index.varying, stride]).or_default().insert(row);
        }
    }
    let mut changed = false;
    for inst in all {
        let Some(Index { sum, terms, varying, stride }) = index_at(m, levels, inst) else {
            continue;
        };
        let is_shared = rows.get(&[varying, stride]).is_some_and(|rows| rows.len() > 1);
        let leaves_loop =
            levels.get(varying).join(levels.get(stride)).depth < levels.get(inst).depth;
        if is_shared || leaves_loop {
            let ty = m.ty(inst);
            let b = &mut Builder::replacing(m, inst);
            let products = terms.map(|term| levels.build(b, Op::IMul, ty, &[term, stride]));
            let result = levels.build(b, sum, ty, &products);
            m.replace(inst, result);
            changed = true;
        }
    }
    changed
}
