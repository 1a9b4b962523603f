//! How much shared memory a workgroup takes.
//!
//! A driver lays out plain variables as it likes. The specification bounds what that takes by the
//! std430 layout of the variables in use, with a boolean as 32 bits. Variables that are blocks have
//! their own offsets and alias each other, so only the largest counts.

use super::Needs;
use planish_ir::spirv::{Decoration, Op as Spv, StorageClass};
use planish_ir::{HashMap, Op, Result, Subject, Type, TypeKind};

/// The bytes that a type takes. Sums and products saturate.
#[derive(Clone, Copy)]
struct Extent {
    size: u64,
    alignment: u64,
}

impl Extent {
    const EMPTY: Extent = Extent { size: 0, alignment: 1 };

    fn scalar(size: u64) -> Extent {
        Extent { size, alignment: size }
    }

    /// The first offset from `offset` on where it may start.
    fn align(self, offset: u64) -> u64 {
        offset.checked_next_multiple_of(self.alignment).unwrap_or(u64::MAX)
    }

    fn repeat(self, count: u32, stride: Option<u32>) -> Extent {
        let stride = stride.map_or(self.align(self.size), u64::from);
        Extent { size: stride.saturating_mul(count.into()), ..self }
    }

    /// Adds a member at `offset`, or else at the first place that suits it.
    fn add(&mut self, member: Extent, offset: Option<u32>) {
        let offset = offset.map_or(member.align(self.size), u64::from);
        self.size = self.size.max(offset.saturating_add(member.size));
        self.alignment = self.alignment.max(member.alignment);
    }
}

impl Needs<'_> {
    pub(super) fn check_shared_memory(&self) -> Result<()> {
        let m = &self.m;
        let support = self.support;
        let mut known = HashMap::default();
        let mut total = Extent::EMPTY;
        for &variable in m.globals() {
            let is_shared = m.op(variable) == Op::Global
                && m.class_of(variable) == Some(StorageClass::Workgroup);
            if !is_shared || !self.used.contains(&variable) {
                continue;
            }
            if m.initializer(variable).is_some() {
                let is_present = support.features.v13.shader_zero_initialize_workgroup_memory;
                let feature = ("shaderZeroInitializeWorkgroupMemory", is_present);
                support.require("a shared variable with an initializer", feature)?;
            }
            let ty = m.pointee_of(variable);
            let offset = m.has_decoration(ty, Decoration::Block).then_some(0);
            total.add(self.extent(ty, &mut known)?, offset);
        }
        let limit = ("maxComputeSharedMemorySize", support.limits.max_compute_shared_memory_size);
        support.at_most("the size of the shared memory", total.size, limit)
    }

    /// `known` keeps this linear where structs share their members' types.
    fn extent(&self, ty: Type, known: &mut HashMap<Type, Extent>) -> Result<Extent> {
        if let Some(&extent) = known.get(&ty) {
            return Ok(extent);
        }
        let m = &self.m;
        let extent = match m.kind(ty) {
            TypeKind::Scalar(scalar) if scalar.width == 1 => Extent::scalar(4),
            TypeKind::Scalar(scalar) => Extent::scalar(scalar.width.div_ceil(8).into()),
            TypeKind::Vector { lane, len } => vector(self.extent(lane, known)?, len.into()),
            TypeKind::Matrix { column, len } => {
                self.extent(column, known)?.repeat(len.into(), None)
            }
            TypeKind::Array { element, stride, .. } => {
                self.extent(element, known)?.repeat(self.program.part_count(ty)?, stride)
            }
            TypeKind::Struct(_) => {
                let mut whole = Extent::EMPTY;
                for (index, &member) in (0..).zip(m.members(ty)) {
                    let offset = m.decoration_word(Subject::Member(ty, index), Decoration::Offset);
                    whole.add(self.extent(member, known)?, offset);
                }
                Extent { size: whole.align(whole.size), ..whole }
            }
            TypeKind::Pointer { .. } => Extent::scalar(8),
            // The IR does not model bfloat16 and the 8-bit floats, or vectors of them.
            _ => match *m.opaque_operands(ty) {
                [opcode, width, ..] if m.word(opcode) == Spv::TypeFloat as u32 => {
                    Extent::scalar(m.word(width).div_ceil(8).max(1).into())
                }
                [opcode, lane, len] if m.word(opcode) == Spv::TypeVector as u32 => {
                    vector(self.extent(m.ty(lane), known)?, m.word(len))
                }
                _ => Extent::EMPTY,
            },
        };
        known.insert(ty, extent);
        Ok(extent)
    }
}

/// Three lanes are aligned as four are.
fn vector(lane: Extent, len: u32) -> Extent {
    let len = u64::from(len);
    Extent {
        size: lane.size.saturating_mul(len),
        alignment: lane.alignment.saturating_mul(len.next_power_of_two()),
    }
}
