//! Load widening: a load of one lane of a vector becomes a load of the vector, and an `extract`.
//!
//! Source compilers differ over which form they emit, and the rules for lanes see only the second.
//! `cse` then merges the loads of one vector.
//!
//! The index is a constant in range, so the whole vector is there to be read. The other lanes must be
//! safe to read too, so only constant memory and the invocation's own memory are widened.

use crate::analysis::Analyses;
use crate::analysis::memory::{self, MemoryScope};
use crate::manager::{Context, Pass};
use crate::utils::bodies;
use crate::utils::build::access_chain;
use crate::utils::types::indexed_type;
use planish_ir::spirv::StorageClass;
use planish_ir::views::{Access, Load};
use planish_ir::{Builder, Flags, Module, Op, Result, Value, Values};

pub static LOAD_VECTORS: Pass =
    Pass::new("load-vectors", "loads the whole vector where one lane of it is loaded", run)
        .knowing_cascades()
        .preserving(Analyses::CALL_GRAPH.union(Analyses::LOOPS))
        .idempotent();

fn run(m: &mut Module, _: &mut Context) -> Result<bool> {
    let mut changed = false;
    for body in bodies(m) {
        m.walk_mut(body, &mut |m, inst| {
            if let Some(lane_load) = widenable_load(m, inst) {
                widen(m, inst, lane_load);
                changed = true;
            }
        });
    }
    Ok(changed)
}

/// A load of one lane of a vector.
struct LaneLoad {
    base: Value,
    /// The indices that lead from `base` to the vector.
    path: Values,
    lane: u32,
}

fn widenable_load(m: &Module, inst: Value) -> Option<LaneLoad> {
    let Load { pointer, memory_operands: [], .. } = m.as_load(inst)? else { return None };
    let Access { base, indices, .. } = m.as_access(pointer)?;
    let (&last_index, path) = indices.split_last()?;
    let mut vector = m.pointee_of(base);
    for &index in path {
        vector = indexed_type(m, vector, index)?;
    }
    let lane = m.index_value(last_index)?;
    if lane as usize >= m.vector_len(vector)? || !m.is_data(vector) {
        return None;
    }
    // Another invocation may be writing the other lanes of shared memory.
    let is_free_of_races = match memory::scope(m, inst) {
        MemoryScope::Constant => true,
        MemoryScope::Ordinary => {
            matches!(m.class_of(pointer)?, StorageClass::Function | StorageClass::Private)
        }
        MemoryScope::Volatile => false,
    };
    if !is_free_of_races || m.flags(pointer).contains(Flags::NON_UNIFORM) {
        return None;
    }
    Some(LaneLoad { base, path: Values::from_slice(path), lane })
}

fn widen(m: &mut Module, load: Value, LaneLoad { base, path, lane }: LaneLoad) {
    let mut b = Builder::replacing(m, load);
    let pointer = if path.is_empty() { base } else { access_chain(&mut b, base, &path) };
    let vector = b.op(Op::Load, &[pointer]);
    let scalar = b.extract(vector, &[lane]);
    m.replace(load, scalar);
}
