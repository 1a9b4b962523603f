//! Bitcasts, also between lanes of different widths. The first lane has the lowest bits.

use super::Scalarizer;
use planish_ir::spirv::Capability;
use planish_ir::{Op, Scalar, ScalarKind, Type, TypeKind, Value, Values};

impl Scalarizer<'_> {
    pub(super) fn bitcast(&mut self, ty: Type, x: Value) -> Option<Values> {
        let (from, to) = (self.m.shape(self.m.ty(x))?, self.m.shape(ty)?);
        let (lane, has_integers) = (
            self.m.lane_type(ty),
            [from, to].iter().all(|shape| self.has_integers(shape.scalar.width)),
        );
        // With no integers to shift, a bitcast between one scalar and one vector is the least there is.
        if from.rows.min(to.rows) == 1 && (from.rows == to.rows || !has_integers) {
            return None;
        }
        let lanes = self.leaves_of(x);
        if from.rows >= to.rows {
            let groups = lanes.chunks(usize::from(from.rows / to.rows));
            return Some(groups.map(|group| self.merge_lanes(lane, group, has_integers)).collect());
        }
        Some(
            lanes
                .into_iter()
                .flat_map(|wide| self.cut(wide, lane, (to.rows / from.rows).into(), has_integers))
                .collect(),
        )
    }

    /// The pass asks the device for nothing that the module did not.
    fn has_integers(&self, width: u8) -> bool {
        match width {
            8 => self.m.has_capability(Capability::Int8),
            16 => self.m.has_capability(Capability::Int16),
            64 => self.m.has_capability(Capability::Int64),
            _ => true,
        }
    }

    /// The unsigned integer as wide as a scalar type, and that width.
    fn unsigned(&mut self, ty: Type) -> (Type, u32) {
        let width = self.m.shape(ty).map_or(32, |shape| shape.scalar.width);
        (self.m.intern(TypeKind::Scalar(Scalar { kind: ScalarKind::Uint, width })), width.into())
    }

    fn recast(&mut self, ty: Type, value: Value) -> Value {
        if self.m.ty(value) == ty { value } else { self.b().inst(Op::Bitcast, ty, &[value]) }
    }

    fn merge_lanes(&mut self, ty: Type, lanes: &[Value], has_integers: bool) -> Value {
        if lanes.len() == 1 || !has_integers {
            let vector = self.m.vector(self.m.ty(lanes[0]), lanes.len());
            let vector = self.put_together(vector, lanes);
            return self.recast(ty, vector);
        }
        let ((narrow, width), (wide, _)) = (self.unsigned(self.m.ty(lanes[0])), self.unsigned(ty));
        let mut all = None;
        for (index, &lane) in (0..).zip(lanes) {
            let (bits, shift) = (self.recast(narrow, lane), self.m.u32(index * width));
            let mut b = self.b();
            let bits = b.inst(Op::UConvert, wide, &[bits]);
            all = Some(all.map_or(bits, |all| {
                let moved = b.op(Op::Shl, &[bits, shift]);
                b.op(Op::BitOr, &[all, moved])
            }));
        }
        self.recast(ty, all.unwrap_or(lanes[0]))
    }

    fn cut(&mut self, value: Value, lane: Type, count: u32, has_integers: bool) -> Values {
        if !has_integers {
            let vector = self.m.vector(lane, count as usize);
            let vector = self.recast(vector, value);
            return self.take_apart(vector);
        }
        let ((narrow, width), (wide, _)) = (self.unsigned(lane), self.unsigned(self.m.ty(value)));
        let bits = self.recast(wide, value);
        let piece = |index| {
            let shift = self.m.u32(index * width);
            let moved = if index == 0 { bits } else { self.b().op(Op::UShr, &[bits, shift]) };
            let low = self.b().inst(Op::UConvert, narrow, &[moved]);
            self.recast(lane, low)
        };
        (0..count).map(piece).collect()
    }
}
