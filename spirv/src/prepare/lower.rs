//! Rewrites the instructions that SPIR-V lacks, forbids, or has only from version 1.4.

use crate::access_chain::{may_be_negative_constant, operands_before_indices};
use planish_ir::views::Select;
use planish_ir::{Builder, Module, Op, Target, Type, TypeKind, Value, Values, Version};
use rspirv::spirv::Op as Spv;
use std::sync::LazyLock;

/// The state for one block.
#[derive(Default)]
pub(super) struct Lowering {
    /// The vectors that have been made of conditions.
    splats: Values,
}

/// How many splats are remembered.
const RECENT: usize = 8;

impl Lowering {
    /// Returns what stands in the place of `inst`.
    #[inline(always)]
    pub fn lower(&mut self, m: &mut Module, inst: Value) -> Value {
        match m.op(inst) {
            Op::Access => {
                hide_negative_indices(m, inst);
                inst
            }
            Op::Mad
            | Op::Lerp
            | Op::BroadcastDiv
            | Op::Hadd
            | Op::Opaque
            | Op::Select
            | Op::CopyLogical => self.rewrite(m, inst),
            _ => inst,
        }
    }

    #[inline(never)]
    fn rewrite(&mut self, m: &mut Module, inst: Value) -> Value {
        match m.op(inst) {
            Op::Mad | Op::Lerp | Op::BroadcastDiv | Op::Hadd => {
                static VULKAN: LazyLock<Target> = LazyLock::new(Target::vulkan);
                let value = planish_ir::expand(m, inst, &VULKAN, false)
                    .map_or(inst, |expansion| expansion.value);
                m.replace(inst, value);
                value
            }
            Op::Opaque
                if m.header.version < Version::V1_4
                    && m.opaque_opcode(inst) == Some(Spv::Select)
                    && let &[_opcode, condition, if_true, if_false] = m.args(inst)
                    && m.ty(condition) == Type::BOOL
                    && is_opaque_composite(m, m.ty(inst)) =>
            {
                branch_between(m, inst, condition, [if_true, if_false])
            }
            Op::Opaque => {
                hide_negative_indices(m, inst);
                inst
            }
            _ if m.header.version >= Version::V1_4 => inst,
            Op::Select
                if let Some(select) = m.as_select(inst)
                    && m.ty(select.condition) == Type::BOOL =>
            {
                self.select(m, inst, select)
            }
            Op::CopyLogical if let &[from] = m.args(inst) => {
                let ty = m.ty(inst);
                let copy = copy_parts(&mut Builder::replacing(m, inst), from, ty);
                m.replace(inst, copy);
                copy
            }
            _ => inst,
        }
    }

    /// A vector needs a condition for each lane, and any other composite needs a branch.
    fn select(&mut self, m: &mut Module, inst: Value, select: Select) -> Value {
        let Select { condition, if_true, if_false, .. } = select;
        let ty = m.ty(inst);
        match m.kind(ty) {
            TypeKind::Vector { len, .. } => {
                let mask = m.vector(Type::BOOL, len.into());
                let mut recent = self.splats.iter().rev().take(RECENT).copied();
                let known = recent.find(|&splat| {
                    m.ty(splat) == mask && m.args(splat).first() == Some(&condition)
                });
                let splat = known.unwrap_or_else(|| {
                    let splat = Builder::before(m, inst).inst(
                        Op::Construct,
                        mask,
                        &[condition; 4][..len.into()],
                    );
                    self.splats.push(splat);
                    splat
                });
                m.set_condition(inst, splat);
                inst
            }
            TypeKind::Matrix { .. } | TypeKind::Array { .. } | TypeKind::Struct(_) => {
                branch_between(m, inst, condition, [if_true, if_false])
            }
            _ if is_opaque_composite(m, ty) => {
                branch_between(m, inst, condition, [if_true, if_false])
            }
            _ => inst,
        }
    }
}

/// Replaces a select by an `if`, and returns that.
fn branch_between(m: &mut Module, select: Value, condition: Value, arms: [Value; 2]) -> Value {
    let (branch, blocks) = Builder::before(m, select).if_else(condition);
    let result = m.add_param_like(m.merge(branch), select);
    for (block, value) in blocks.into_iter().zip(arms) {
        Builder::at_end(m, block).exit(branch, &[value]);
    }
    m.replace(select, result);
    branch
}

/// Whether `ty` is opaque, and is no scalar, no pointer and no handle.
fn is_opaque_composite(m: &Module, ty: Type) -> bool {
    m.opaque_operands(ty).first().is_some_and(|&opcode| m.word(opcode) != Spv::TypeFloat as u32)
        && m.storage_class(ty).is_none()
        && !m.is_handle(ty)
}

/// An index of an access chain may not be a negative constant, even where it never runs. Folding
/// or specialization makes one of an index that a test guards, and a copy of it is no constant.
#[inline]
pub(super) fn hide_negative_indices(m: &mut Module, inst: Value) {
    // The element of a pointer chain is no index, and may be negative.
    let index_count = if let Some(access) = m.as_access(inst) {
        access.indices.len()
    } else if let Some(opaque) = m.as_opaque(inst)
        && let Some(skipped) = m.opaque_opcode(inst).and_then(operands_before_indices)
    {
        opaque.operands.len().saturating_sub(skipped)
    } else {
        return;
    };
    let operand_count = m.args(inst).len();
    for position in operand_count - index_count..operand_count {
        let index = m.arg(inst, position);
        if may_be_negative_constant(m, index) {
            m.args_mut(inst)[position] = Builder::before(m, inst).op(Op::Copy, &[index]);
        }
    }
}

/// `from` as a value of `ty`, which differs from its type only in layout.
fn copy_parts(b: &mut Builder, from: Value, ty: Type) -> Value {
    let mut parts = Values::new();
    for index in 0..b.module.part_count(ty).unwrap_or(0) {
        let part = b.extract(from, &[index]);
        let wanted = b.module.part_type(ty, index).unwrap_or(ty);
        parts.push(if b.module.ty(part) == wanted { part } else { copy_parts(b, part, wanted) });
    }
    b.inst(Op::Construct, ty, &parts)
}
