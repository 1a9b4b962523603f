//! The legality check for `linearize`: what keeps a function from being made one straight block.
//!
//! An instruction is guarded if some run of the function would skip it: it is in an arm of a branch,
//! or comes after an early exit or a discard. It must then be pure, or be one that can be masked.

use crate::analysis::memory::{self, MemoryScope};
use planish_ir::spirv::{ExecutionModel, StorageClass};
use planish_ir::{Block, HashMap, Module, Op, Props, Type, TypeKind, Value};

/// The most scalars and vectors in a value that is selected part by part.
const MOST_PARTS: u64 = 16_384;

#[derive(Clone, Copy)]
pub enum Obstacle {
    /// A loop that has not been unrolled.
    Loop(Value),
    /// An instruction that must not run where the program would not have run it.
    Effect(Value),
    /// A construct or a return whose result cannot be selected.
    Result(Value),
}

pub fn first_obstacle(m: &Module, body: Block) -> Option<Obstacle> {
    let mut search = ObstacleSearch { m, merge_depths: HashMap::default() };
    search.check_block(body, OUTSIDE_FUNCTION + 1, false).err()
}

/// Whether an op ends the invocation's part in the picture.
pub fn is_discard(op: Op) -> bool {
    matches!(op, Op::Kill | Op::Terminate | Op::Demote)
}

/// The first construct of a body, apart from the one that a linearized function may end with.
pub fn first_construct(m: &Module, body: Block) -> Option<Value> {
    m.insts(body).find(|&inst| m.op(inst).is(Props::CONSTRUCT) && !is_final_discard(m, inst))
}

/// Whether `inst` is an `if` that only discards, just before the function returns.
fn is_final_discard(m: &Module, inst: Value) -> bool {
    let Some(branch) = m.as_if(inst) else { return false };
    let only_discards = |arm| m.insts(arm).all(|it| is_discard(m.op(it)) || m.op(it) == Op::Exit);
    m.results(inst).is_empty()
        && m.after(inst).is_some_and(|next| m.op(next) == Op::Return)
        && only_discards(branch.then)
        && only_discards(branch.otherwise)
}

/// Whether selects of scalars and vectors, and not too many, can choose between values of a type.
pub fn is_selectable_by_parts(m: &Module, ty: Type) -> bool {
    let mut budget = MOST_PARTS;
    count_parts(m, ty, &mut budget).is_some() && m.is_data(ty)
}

/// How many scalars and vectors a type holds. `budget` is how many more types may be looked at.
fn count_parts(m: &Module, ty: Type, budget: &mut u64) -> Option<u64> {
    *budget = budget.checked_sub(1)?;
    match m.kind(ty) {
        TypeKind::Scalar(_) | TypeKind::Vector { .. } => Some(1),
        TypeKind::Struct(_) => m.members(ty).iter().map(|&it| count_parts(m, it, budget)).sum(),
        _ => {
            let in_each = count_parts(m, m.part_type(ty, 0)?, budget)?;
            let count = in_each * u64::from(m.part_count(ty)?);
            (count <= MOST_PARTS).then_some(count)
        }
    }
}

/// How many blocks enclose an instruction.
type Depth = u32;

/// The depth that a return or a discard goes to.
const OUTSIDE_FUNCTION: Depth = 0;

struct ObstacleSearch<'m> {
    m: &'m Module,
    /// The depth of the construct that each merge belongs to.
    merge_depths: HashMap<Block, Depth>,
}

impl ObstacleSearch<'_> {
    /// Checks a block whose instructions are at `depth`. Gives the least depth that it can jump to.
    fn check_block(
        &mut self,
        block: Block,
        depth: Depth,
        mut is_guarded: bool,
    ) -> Result<Depth, Obstacle> {
        let mut least_reached = depth;
        for inst in self.m.insts(block) {
            let reached = self.check_instruction(inst, depth, is_guarded)?;
            is_guarded |= reached < depth;
            least_reached = least_reached.min(reached);
        }
        Ok(least_reached)
    }

    /// The same for one instruction.
    fn check_instruction(
        &mut self,
        inst: Value,
        depth: Depth,
        is_guarded: bool,
    ) -> Result<Depth, Obstacle> {
        let m = self.m;
        let are_selectable =
            |values: &[Value]| values.iter().all(|&value| is_selectable_by_parts(m, m.ty(value)));
        match m.op(inst) {
            Op::Loop => Err(Obstacle::Loop(inst)),
            op if op.is(Props::CONSTRUCT) => {
                if !are_selectable(m.results(inst)) {
                    return Err(Obstacle::Result(inst));
                }
                self.merge_depths.insert(m.merge(inst), depth);
                let mut least_reached = depth;
                for arm in m.blocks(inst) {
                    let reached =
                        self.check_block(arm, depth + 1, is_guarded || op != Op::Scope)?;
                    least_reached = least_reached.min(reached);
                }
                Ok(least_reached)
            }
            op if op.is(Props::JUMP) => {
                Ok(self.merge_depths.get(&m.target(inst)).copied().unwrap_or(OUTSIDE_FUNCTION))
            }
            Op::Return if is_guarded && !are_selectable(m.args(inst)) => {
                Err(Obstacle::Result(inst))
            }
            op if op == Op::Return || is_discard(op) => Ok(OUTSIDE_FUNCTION),
            Op::Unreachable => Ok(depth),
            op if op.is(Props::TERMINATOR) || (is_guarded && !can_be_masked(m, inst)) => {
                Err(Obstacle::Effect(inst))
            }
            _ => Ok(depth),
        }
    }
}

/// Whether the [emitter](super::emitter) can make `inst` harmless where it would not have run.
fn can_be_masked(m: &Module, inst: Value) -> bool {
    use Op::{AtCentroid, AtOffset, AtSample, ImageRead, SparseRead, TexelPointer, Var};
    if let Some(load) = m.as_load(inst) {
        can_guard_indices(m, load.pointer) && memory::scope(m, inst) != MemoryScope::Volatile
    } else if let Some(store) = m.as_store(inst) {
        can_write_back(m, store.pointer) && memory::scope(m, inst) != MemoryScope::Volatile
    } else if let Some(view) = m.as_out_pointer_op(inst) {
        can_write_back(m, view.pointer)
    } else if matches!(m.op(inst), ImageRead | SparseRead) {
        !memory::is_volatile_image_read(m, inst)
    } else {
        let is_harmless =
            matches!(m.op(inst), Var | TexelPointer | AtCentroid | AtSample | AtOffset);
        is_harmless || m.is_pure(inst)
    }
}

/// Whether `pointer` points to valid memory once its indices are guarded.
fn can_guard_indices(m: &Module, pointer: Value) -> bool {
    let root = m.root_of(pointer);
    let is_unsized_array = matches!(m.kind(m.pointee_of(root)), TypeKind::Array { len: None, .. });
    matches!(m.op(root), Op::Var | Op::Global | Op::Param)
        && !is_unsized_array
        && m.class_of(pointer) != Some(StorageClass::PhysicalStorageBuffer)
}

/// Whether a store through `pointer` can be made to write back what was there.
fn can_write_back(m: &Module, pointer: Value) -> bool {
    can_guard_indices(m, pointer)
        && is_unshared(m, pointer)
        && is_selectable_by_parts(m, m.pointee_of(pointer))
}

/// Whether no other invocation sees the memory, so that storing back what was there changes nothing.
fn is_unshared(m: &Module, pointer: Value) -> bool {
    use ExecutionModel::{MeshEXT, MeshNV, TaskNV, TessellationControl};
    let shares_outputs = |stage| matches!(stage, TessellationControl | MeshEXT | MeshNV | TaskNV);
    match m.class_of(pointer) {
        Some(StorageClass::Function | StorageClass::Private) => true,
        Some(StorageClass::Output) => !m.entry_points.iter().any(|it| shares_outputs(it.stage)),
        _ => false,
    }
}
