//! Reads a lane of a vector in memory as a lane of the whole vector. Compilers differ over this, and
//! the rules for lanes see only the second form.

use crate::analysis::Analyses;
use crate::analysis::bodies;
use crate::analysis::memory::{self, MemoryScope};
use crate::manager::{Context, Pass};
use planish_ir::spirv::StorageClass;
use planish_ir::{Builder, Module, Op, Result, Value};

pub static LOAD_VECTORS: Pass =
    Pass::new("load-vectors", "loads the whole vector where one lane of it is loaded", run)
        .knowing_cascades()
        .preserving(Analyses::CALL_GRAPH.union(Analyses::LOOPS))
        .idempotent();

fn run(m: &mut Module, _: &mut Context) -> Result<bool> {
    let mut changed = false;
    for body in bodies(m) {
        m.walk_mut(body, &mut |m, inst| {
            changed |= m.op(inst) == Op::Load && widen(m, inst).is_some()
        });
    }
    Ok(changed)
}

fn widen(m: &mut Module, load: Value) -> Option<()> {
    let pointer = Some(m.arg(load, 0))
        .filter(|&pointer| m.op(pointer) == Op::Access && m.args(load).len() == 1)?;
    let args = m.copy_args(pointer);
    let (&lane, outer) = args.split_last().filter(|(_, outer)| !outer.is_empty())?;
    let step = |ty, &index| m.part_type(ty, m.index_value(index).unwrap_or(0));
    let vector = outer[1..].iter().try_fold(m.pointee_of(outer[0]), step)?;
    let lane = m
        .index_value(lane)
        .filter(|&lane| m.is_data(vector) && Some(lane as usize) < m.vector_len(vector))?;
    // Another invocation may be writing the other lanes of shared memory.
    let is_quiet = match memory::scope(m, load) {
        MemoryScope::Ordinary => {
            matches!(m.class_of(pointer)?, StorageClass::Function | StorageClass::Private)
        }
        sharing => sharing == MemoryScope::Constant,
    };
    if !is_quiet || m.flags(pointer).contains(planish_ir::Flags::NON_UNIFORM) {
        return None;
    }
    let mut b = Builder::replacing(m, load);
    let whole = if outer.len() == 1 { outer[0] } else { b.op(Op::Access, outer) };
    let whole = b.op(Op::Load, &[whole]);
    let part = b.extract(whole, &[lane]);
    m.replace(load, part);
    Some(())
}
