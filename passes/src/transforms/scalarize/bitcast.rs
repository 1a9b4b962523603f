//! Bitcasts, also between lanes of different widths. The first lane has the lowest bits.

use super::Scalarizer;
use crate::utils::types::lane_width;
use planish_ir::spirv::Capability;
use planish_ir::{Module, Op, Scalar, ScalarKind, Type, TypeKind, Value, Values};

impl Scalarizer<'_> {
    /// The leaves of `source` as a value of type `ty`, unless that bitcast is best left as it is.
    pub(super) fn split_bitcast(&mut self, ty: Type, source: Value) -> Option<Values> {
        let from = self.m.shape(self.m.ty(source))?;
        let to = self.m.shape(ty)?;
        let can_shift =
            has_integers(self.m, from.scalar.width) && has_integers(self.m, to.scalar.width);
        // With no integers to shift, a bitcast between one scalar and one vector is the least there is.
        if from.rows.min(to.rows) == 1 && (from.rows == to.rows || !can_shift) {
            return None;
        }
        let from_lane = self.m.lane_type(self.m.ty(source));
        let to_lane = self.m.lane_type(ty);
        let lanes = self.leaves_of(source);
        let mut leaves = Values::new();
        if from.rows >= to.rows {
            for group in lanes.chunks(usize::from(from.rows / to.rows)) {
                leaves.push(if can_shift && group.len() > 1 {
                    self.pack_by_shifts(group, from_lane, to_lane)?
                } else {
                    self.pack_by_bitcast(group, from_lane, to_lane)
                });
            }
        } else {
            let count = u32::from(to.rows / from.rows);
            for wide in lanes {
                leaves.extend(if can_shift {
                    self.unpack_by_shifts(wide, to_lane, count)
                } else {
                    self.unpack_by_bitcast(wide, to_lane, count)
                });
            }
        }
        Some(leaves)
    }

    /// Joins `lanes`, which have the type `narrow`, into one scalar of the type `wide`.
    fn pack_by_shifts(&mut self, lanes: &[Value], narrow: Type, wide: Type) -> Option<Value> {
        let width = u32::from(lane_width(self.m, narrow));
        let narrow_bits = self.unsigned_like(narrow);
        let wide_bits = self.unsigned_like(wide);
        let mut packed = None;
        for (index, &lane) in (0..).zip(lanes) {
            let bits = self.bitcast_to(narrow_bits, lane);
            let shift = self.m.u32(index * width);
            let mut b = self.builder();
            let extended = b.inst(Op::UConvert, wide_bits, &[bits]);
            packed = Some(match packed {
                None => extended,
                Some(lower) => {
                    let shifted = b.op(Op::Shl, &[extended, shift]);
                    b.op(Op::BitOr, &[lower, shifted])
                }
            });
        }
        Some(self.bitcast_to(wide, packed?))
    }

    fn pack_by_bitcast(&mut self, lanes: &[Value], narrow: Type, wide: Type) -> Value {
        let vector_type = self.m.vector(narrow, lanes.len());
        let vector = self.put_together(vector_type, lanes);
        self.bitcast_to(wide, vector)
    }

    /// Cuts a scalar into `count` lanes of the type `narrow`.
    fn unpack_by_shifts(&mut self, scalar: Value, narrow: Type, count: u32) -> Values {
        let width = u32::from(lane_width(self.m, narrow));
        let narrow_bits = self.unsigned_like(narrow);
        let wide_bits = self.unsigned_like(self.m.ty(scalar));
        let bits = self.bitcast_to(wide_bits, scalar);
        let mut lanes = Values::new();
        for index in 0..count {
            let shift = self.m.u32(index * width);
            let mut b = self.builder();
            let shifted = if index == 0 { bits } else { b.op(Op::UShr, &[bits, shift]) };
            let truncated = b.inst(Op::UConvert, narrow_bits, &[shifted]);
            lanes.push(self.bitcast_to(narrow, truncated));
        }
        lanes
    }

    fn unpack_by_bitcast(&mut self, scalar: Value, narrow: Type, count: u32) -> Values {
        let vector_type = self.m.vector(narrow, count as usize);
        let vector = self.bitcast_to(vector_type, scalar);
        self.take_apart(vector)
    }

    /// The unsigned integer type that is as wide as a scalar type.
    fn unsigned_like(&mut self, ty: Type) -> Type {
        let width = lane_width(self.m, ty);
        self.m.intern(TypeKind::Scalar(Scalar { kind: ScalarKind::Uint, width }))
    }

    fn bitcast_to(&mut self, ty: Type, value: Value) -> Value {
        if self.m.ty(value) == ty { value } else { self.builder().inst(Op::Bitcast, ty, &[value]) }
    }
}

/// Whether the module may compute with integers of this width. The pass asks the device for nothing
/// that the module did not.
fn has_integers(m: &Module, width: u8) -> bool {
    match width {
        8 => m.has_capability(Capability::Int8),
        16 => m.has_capability(Capability::Int16),
        64 => m.has_capability(Capability::Int64),
        _ => true,
    }
}
