//! What keeps a function from being made straight.

use crate::analysis::memory::{self, MemoryScope};
use planish_ir::spirv::{ExecutionModel, StorageClass};
use planish_ir::{Block, HashMap, Module, Op, Props, TypeKind, Value};

/// The largest value that is selected part by part.
const MOST_PARTS: u64 = 16_384;

#[derive(Clone, Copy)]
pub enum Obstacle {
    Loop(Value),
    /// An instruction that must not run where the program would not have run it.
    Effect(Value),
    /// A construct whose result cannot be selected.
    Result(Value),
}

pub fn first_obstacle(m: &Module, body: Block) -> Option<Obstacle> {
    Search { m, depths: HashMap::default() }.block(body, 1, false).err()
}

/// Whether an instruction ends the invocation's part in the picture.
pub fn discards(op: Op) -> bool {
    matches!(op, Op::Kill | Op::Terminate | Op::Demote)
}

/// The first construct of a body, apart from one last `if` that only discards.
pub fn first_construct(m: &Module, body: Block) -> Option<Value> {
    let is_bare = |inst: Value| discards(m.op(inst)) || m.op(inst) == Op::Exit;
    let is_last_test = |inst: Value| {
        m.op(inst) == Op::If
            && m.results(inst).is_empty()
            && m.after(inst).is_some_and(|next| m.op(next) == Op::Return)
            && m.blocks(inst).into_iter().flat_map(|arm| m.insts(arm)).all(is_bare)
    };
    m.insts(body).find(|&inst| m.op(inst).is(Props::CONSTRUCT) && !is_last_test(inst))
}

/// How many scalars and vectors a type holds, if selecting between two such values is possible.
pub fn selectable_parts(m: &Module, ty: planish_ir::Type) -> Option<u64> {
    fn count(m: &Module, ty: planish_ir::Type, budget: &mut u64) -> Option<u64> {
        *budget = budget.checked_sub(1)?;
        match m.kind(ty) {
            TypeKind::Scalar(_) | TypeKind::Vector { .. } => Some(1),
            TypeKind::Struct(_) => {
                m.members(ty).iter().map(|&member| count(m, member, budget)).sum()
            }
            _ => Some(count(m, m.part_type(ty, 0)?, budget)? * u64::from(m.part_count(ty)?))
                .filter(|&all| all <= MOST_PARTS),
        }
    }
    count(m, ty, &mut { MOST_PARTS }).filter(|_| m.is_data(ty))
}

struct Search<'m> {
    m: &'m Module,
    depths: HashMap<Block, u32>,
}

impl Search<'_> {
    /// Gives the depth of the outermost construct that the block can leave; the function's is 0.
    fn block(&mut self, block: Block, depth: u32, mut is_guarded: bool) -> Result<u32, Obstacle> {
        let (m, mut reach) = (self.m, depth);
        for inst in m.insts(block) {
            let left = match m.op(inst) {
                Op::Loop => return Err(Obstacle::Loop(inst)),
                op if op.is(Props::CONSTRUCT) => {
                    if !m
                        .results(inst)
                        .iter()
                        .all(|&result| selectable_parts(m, m.ty(result)).is_some())
                    {
                        return Err(Obstacle::Result(inst));
                    }
                    self.depths.insert(m.merge(inst), depth);
                    let mut arms = m.blocks(inst).into_iter();
                    arms.try_fold(depth, |reach, arm| {
                        Ok(reach.min(self.block(arm, depth + 1, is_guarded || op != Op::Scope)?))
                    })?
                }
                op if op.is(Props::JUMP) => self.depths.get(&m.target(inst)).copied().unwrap_or(0),
                Op::Return
                    if is_guarded
                        && m.args(inst)
                            .iter()
                            .any(|&result| selectable_parts(m, m.ty(result)).is_none()) =>
                {
                    return Err(Obstacle::Result(inst));
                }
                op if op == Op::Return || discards(op) => 0,
                Op::Unreachable => depth,
                op if op.is(Props::TERMINATOR) || (is_guarded && !can_be_masked(m, inst)) => {
                    return Err(Obstacle::Effect(inst));
                }
                _ => depth,
            };
            is_guarded |= left < depth;
            reach = reach.min(left);
        }
        Ok(reach)
    }
}

fn can_be_masked(m: &Module, inst: Value) -> bool {
    let is_reachable = |pointer| {
        let root = m.root_of(pointer);
        let is_open_array = matches!(m.kind(m.pointee_of(root)), TypeKind::Array { len: None, .. });
        (matches!(m.op(root), Op::Var | Op::Global | Op::Param) && !is_open_array)
            && m.class_of(pointer) != Some(StorageClass::PhysicalStorageBuffer)
    };
    let is_writable = |pointer| {
        is_reachable(pointer)
            && is_own(m, pointer)
            && selectable_parts(m, m.pointee_of(pointer)).is_some()
    };
    match m.op(inst) {
        Op::Load => is_reachable(m.arg(inst, 0)) && memory::is_plain_access(m, inst),
        Op::Store => is_writable(m.arg(inst, 0)) && memory::scope(m, inst) != MemoryScope::Volatile,
        Op::ModfStore | Op::FrexpStore => is_writable(m.arg(inst, 1)),
        Op::Var
        | Op::ImageRead
        | Op::SparseRead
        | Op::TexelPointer
        | Op::AtCentroid
        | Op::AtSample
        | Op::AtOffset => true,
        _ => m.is_pure(inst),
    }
}

/// Whether no other invocation sees the memory, so that storing back what was there changes nothing.
fn is_own(m: &Module, pointer: Value) -> bool {
    use ExecutionModel::*;
    let shares_outputs = m
        .entry_points
        .iter()
        .any(|entry| matches!(entry.stage, TessellationControl | MeshEXT | MeshNV | TaskNV));
    match m.class_of(pointer) {
        Some(StorageClass::Output) => !shares_outputs,
        class => matches!(class, Some(StorageClass::Function | StorageClass::Private)),
    }
}
