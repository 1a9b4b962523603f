//! What a rule matches its pattern with, like LLVM's `PatternMatch.h`.
//!
//! A rule looks at the definition of an operand through these, since they respect the marks that
//! protect an instruction.

use super::Rewriter;
use planish_ir::{Flags, Op, Scalar, Value};

/// The marks whose meaning would be lost if a rule used the operands of an instruction in its place.
const OPAQUE_MARKS: Flags = Flags::DECORATED.union(Flags::NON_UNIFORM);

/// One lane of a vector.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct VectorLane {
    pub vector: Value,
    pub index: u32,
}

/// The operand of a constructor or a shuffle that a lane of its result comes from.
pub enum LaneSource {
    Scalar(Value),
    Vector(VectorLane),
}

/// Instructions.
impl Rewriter<'_, '_> {
    /// Whether the running rule may use the operands of `value` in its place. A rule that changes
    /// values stops at an exact instruction, and at one of another precision.
    #[inline]
    pub fn can_look_through(&self, value: Value) -> bool {
        let flags = self.m.flags(value);
        let differences = flags ^ self.m.flags(self.inst);
        let keeps_its_value = flags.contains(Flags::EXACT) || differences.contains(Flags::RELAXED);
        !(flags.intersects(OPAQUE_MARKS) || (self.rule_needs_fast_math && keeps_its_value))
    }

    /// The op that defines `value`, if the rule [can look through it](Self::can_look_through).
    #[inline]
    pub fn defining_op(&self, value: Value) -> Option<Op> {
        self.can_look_through(value).then(|| self.m.op(value))
    }

    /// The first `N` operands of `value`, if `op` [defines it](Self::defining_op).
    #[inline(always)]
    pub fn defined_by<const N: usize>(&self, op: Op, value: Value) -> Option<[Value; N]> {
        if self.m.op(value) != op || !self.can_look_through(value) {
            return None;
        }
        self.m.args(value).first_chunk().copied()
    }

    /// Like [`Self::defined_by`], where `value` also [dies with the instruction](Self::can_merge).
    /// This is LLVM's `m_OneUse`.
    pub fn one_use<const N: usize>(&self, op: Op, value: Value) -> Option<[Value; N]> {
        self.defined_by(op, value).filter(|_| self.can_merge(self.inst, value))
    }

    /// See [`UseTracker::can_merge`](super::UseTracker::can_merge). In `fold` it never holds.
    pub fn can_merge(&self, user: Value, inner: Value) -> bool {
        self.uses().is_some_and(|uses| uses.can_merge(self.m, user, inner))
    }
}

/// Vectors.
impl Rewriter<'_, '_> {
    /// How many lanes `value` has, if it is a vector.
    #[inline]
    pub fn lane_count(&self, value: Value) -> Option<usize> {
        self.m.vector_len(self.m.ty(value))
    }

    /// The lane that a scalar was extracted from.
    pub fn extracted_lane(&self, scalar: Value) -> Option<VectorLane> {
        let extract = self.m.as_extract(scalar)?;
        let &[index] = extract.indices else { return None };
        // Reading a lane rounds nothing, so its precision marks do not matter.
        if self.m.flags(scalar).intersects(OPAQUE_MARKS)
            || self.lane_count(extract.composite).is_none()
        {
            return None;
        }
        Some(VectorLane { vector: extract.composite, index: self.m.word(index) })
    }

    /// Finds lane `index` among scalars and vectors that are laid end to end.
    #[inline]
    pub fn find_lane(&self, pieces: &[Value], mut index: u32) -> Option<LaneSource> {
        for &piece in pieces {
            match self.lane_count(piece) {
                None if index == 0 => return Some(LaneSource::Scalar(piece)),
                None => index -= 1,
                Some(len) if index < len as u32 => {
                    return Some(LaneSource::Vector(VectorLane { vector: piece, index }));
                }
                Some(len) => index -= len as u32,
            }
        }
        None
    }

    /// The `s` of `vec(s, s, s)`.
    pub fn splatted_scalar(&self, vector: Value) -> Option<Value> {
        let [first] = self.defined_by(Op::Construct, vector)?;
        let is_splat = self.m.ty(first) == self.m.lane_type(self.m.ty(vector))
            && self.m.args(vector).iter().all(|&lane| lane == first);
        is_splat.then_some(first)
    }
}

/// Numbers.
impl Rewriter<'_, '_> {
    /// The type of the lanes of a scalar, a vector or a matrix.
    #[inline]
    pub fn scalar_type(&self, value: Value) -> Option<Scalar> {
        Some(self.m.shape(self.m.ty(value))?.scalar)
    }

    /// The float that each lane of a constant has.
    #[inline]
    pub fn float(&self, value: Value) -> Option<f64> {
        let bits = self.m.splat_bits(value)?;
        Some(self.scalar_type(value)?.decode(bits))
    }

    /// The integer that each lane of a constant has, as a signed number.
    #[inline]
    pub fn int(&self, value: Value) -> Option<i64> {
        let bits = self.m.splat_bits(value)?;
        Some(self.scalar_type(value)?.signed(bits))
    }

    /// The boolean that each lane of a constant has. `value` must have a boolean type.
    #[inline]
    pub fn bool(&self, value: Value) -> Option<bool> {
        Some(self.m.splat_bits(value)? != 0)
    }

    /// Whether each lane of a constant is a normal float: finite, and neither zero nor subnormal.
    /// For a relaxed instruction it must be in the range that medium precision has to hold.
    pub fn is_normal(&self, constant: Value) -> bool {
        self.has_normal_lanes(constant, false)
    }

    /// Whether each lane of a constant is [normal](Self::is_normal) or zero.
    pub fn is_normal_or_zero(&self, constant: Value) -> bool {
        self.has_normal_lanes(constant, true)
    }

    fn has_normal_lanes(&self, constant: Value, allows_zero: bool) -> bool {
        let Some((shape, lanes)) = self.m.lanes(constant) else { return false };
        let normal = match shape.scalar.width {
            _ if self.m.flags(self.inst).contains(Flags::RELAXED) => 2f64.powi(-14)..=2f64.powi(14),
            16 => 2f64.powi(-14)..=f64::MAX,
            32 => f32::MIN_POSITIVE.into()..=f64::MAX,
            _ => f64::MIN_POSITIVE..=f64::MAX,
        };
        lanes[..shape.lanes()].iter().all(|&lane| {
            let magnitude = shape.scalar.decode(lane).abs();
            normal.contains(&magnitude) || (allows_zero && magnitude == 0.0)
        })
    }
}
