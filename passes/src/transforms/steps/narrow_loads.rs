//! Load narrowing: where few parts of a loaded array or struct are used, only those are loaded.
//!
//! Each new load stands where its `extract` did. So this is done only for constant memory.

use crate::analysis::memory::{self, MemoryScope};
use crate::manager::{Context, Pass, PassOption};
use crate::utils::build::access_chain;
use crate::utils::instructions;
use planish_ir::views::Extract;
use planish_ir::{Builder, Flags, HashMap, HashSet, Module, Op, Result, TypeKind, Value, Values};

const THRESHOLD: PassOption = PassOption::real(
    "threshold",
    0.9,
    "a load is replaced if less than this share of its parts is used",
);

pub static REDUCE_LOAD_SIZE: Pass = Pass::new(
    "reduce-load-size",
    "loads only the parts of a constant array or struct that are used",
    run,
)
.knowing_cascades()
.with_options(&[THRESHOLD])
.keeping_calls()
.single_step();

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    let mut used_parts = HashMap::<Value, HashSet<Value>>::default();
    for inst in instructions(m) {
        if is_narrowable(m, inst) {
            used_parts.insert(inst, HashSet::default());
        }
        if let Some(Extract { composite, indices: &[first, ..], .. }) = m.as_extract(inst) {
            used_parts.entry(composite).and_modify(|parts| _ = parts.insert(first));
        } else {
            for operand in m.args(inst) {
                used_parts.remove(operand);
            }
        }
    }
    let threshold = cx.real_option(&THRESHOLD);
    used_parts.retain(|&load, parts| {
        let count = m.part_count(m.ty(load)).unwrap_or(u32::MAX);
        threshold >= 1.0 || (parts.len() as f64) < threshold * f64::from(count)
    });
    m.rewrite(|m, inst| {
        if m.as_extract(inst).is_some_and(|extract| used_parts.contains_key(&extract.composite)) {
            load_part(m, inst);
        }
    });
    for &load in used_parts.keys() {
        m.remove(load);
    }
    Ok(!used_parts.is_empty())
}

/// Whether an instruction is a plain load of an array or a struct from constant memory.
pub fn is_narrowable(m: &Module, inst: Value) -> bool {
    m.as_load(inst).is_some_and(|load| load.memory_operands.is_empty())
        && matches!(m.kind(m.ty(inst)), TypeKind::Array { .. } | TypeKind::Struct(_))
        && memory::scope(m, inst) == MemoryScope::Constant
}

/// Replaces an `extract` from a [narrowable](is_narrowable) load with a load of that part.
pub fn load_part(m: &mut Module, extract: Value) {
    let Some(Extract { composite, indices, .. }) = m.as_extract(extract) else { return };
    let Some(whole) = m.pointer_operand(composite) else { return };
    let path: Vec<u32> = indices.iter().map(|&index| m.word(index)).collect();
    let indices: Values = path.into_iter().map(|index| m.u32(index)).collect();
    m.add_flags(extract, m.flags(composite) & Flags::NON_UNIFORM);
    let mut b = Builder::replacing(m, extract);
    let pointer = access_chain(&mut b, whole, &indices);
    let part = b.op(Op::Load, &[pointer]);
    m.replace(extract, part);
}
