//! Rewrites the instructions that SPIR-V lacks, or has only from version 1.4.

use planish_ir::{Builder, Module, Op, Target, Type, TypeKind, Value, Values, Version};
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
    #[inline]
    pub fn lower(&mut self, m: &mut Module, inst: Value) -> Value {
        match m.op(inst) {
            Op::Mad | Op::Lerp | Op::BroadcastDiv | Op::Hadd => {
                static VULKAN: LazyLock<Target> = LazyLock::new(Target::vulkan);
                let value = planish_ir::expand(m, inst, &VULKAN, false)
                    .map_or(inst, |expansion| expansion.value);
                m.replace(inst, value);
                value
            }
            _ if m.header.version >= Version::V1_4 => inst,
            Op::Select if m.ty(m.arg(inst, 0)) == Type::BOOL => self.select(m, inst),
            Op::CopyLogical => {
                let (from, ty) = (m.arg(inst, 0), m.ty(inst));
                let copy = copy_parts(&mut Builder::replacing(m, inst), from, ty);
                m.replace(inst, copy);
                copy
            }
            _ => inst,
        }
    }

    /// A vector needs a condition for each lane, and any other composite needs a branch.
    fn select(&mut self, m: &mut Module, inst: Value) -> Value {
        let (ty, condition) = (m.ty(inst), m.arg(inst, 0));
        match m.kind(ty) {
            TypeKind::Vector { len, .. } => {
                let mask = m.vector(Type::BOOL, len.into());
                let mut recent = self.splats.iter().rev().take(RECENT).copied();
                let known =
                    recent.find(|&splat| m.ty(splat) == mask && m.arg(splat, 0) == condition);
                let splat = known.unwrap_or_else(|| {
                    let splat = Builder::before(m, inst).inst(
                        Op::Construct,
                        mask,
                        &[condition; 4][..len.into()],
                    );
                    self.splats.push(splat);
                    splat
                });
                m.args_mut(inst)[0] = splat;
                inst
            }
            TypeKind::Matrix { .. } | TypeKind::Array { .. } | TypeKind::Struct(_) => {
                let (branch, blocks) = Builder::before(m, inst).if_else(condition);
                let result = m.add_params_like(m.merge(branch), &[inst])[0];
                for (block, value) in blocks.into_iter().zip([m.arg(inst, 1), m.arg(inst, 2)]) {
                    Builder::at_end(m, block).exit(branch, &[value]);
                }
                m.replace(inst, result);
                branch
            }
            _ => inst,
        }
    }
}

/// `from` as a value of `ty`, which differs from its type only in layout.
fn copy_parts(b: &mut Builder, from: Value, ty: Type) -> Value {
    let mut parts = Values::new();
    for index in 0..b.module.part_count(ty).unwrap_or(0) {
        let (part, wanted) =
            (b.extract(from, &[index]), b.module.part_type(ty, index).unwrap_or(ty));
        parts.push(if b.module.ty(part) == wanted { part } else { copy_parts(b, part, wanted) });
    }
    b.inst(Op::Construct, ty, &parts)
}
