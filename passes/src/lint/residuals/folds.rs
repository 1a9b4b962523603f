//! The patterns that constant folding and algebraic simplification should leave none of.

use super::Inspector;
use Op::*;
use planish_ir::eval::{self, Certainty, Lanes, Operand};
use planish_ir::{Op, Value};

impl Inspector<'_> {
    /// Describes the first fold that a pure instruction offers.
    pub(super) fn missed_fold(&self, inst: Value) -> Option<&'static str> {
        if !self.m.is_data(self.m.ty(inst)) {
            None
        } else if self.is_constant_expression(inst) {
            Some("has only constant operands")
        } else if self.is_identity(inst) {
            Some("has an operand that makes it an identity")
        } else if self.is_decided_select(inst) {
            Some("has a constant condition")
        } else if self.is_needless_extract(inst) || self.is_needless_swizzle(inst) {
            Some("picks lanes that are at hand")
        } else if self.has_scattered_constants(inst) {
            Some("ends a chain with several constants")
        } else if self.divides_by_constant(inst) {
            Some("divides by a constant")
        } else if self.has_splat_operand(inst) || self.multiplies_lane_by_zero(inst) {
            Some("works on a splat, or on a lane that it multiplies by zero")
        } else if self.is_simple_lerp(inst) {
            Some("has ends or a selector that make it simpler")
        } else {
            None
        }
    }

    fn is_constant_expression(&self, inst: Value) -> bool {
        let m = self.m;
        let inputs: Option<Vec<_>> = m.args(inst).iter().map(|&arg| m.lanes(arg)).collect();
        let (Some(inputs), Some(shape)) = (inputs, m.shape(m.ty(inst))) else { return false };
        if m.op(inst) == Construct {
            return true;
        }
        let operands: Vec<_> =
            inputs.iter().map(|(shape, lanes)| Operand { shape: *shape, lanes }).collect();
        self.float_mode.may_work_out(m, inst)
            && eval::evaluate(m.op(inst), shape, &operands, &mut Lanes::default())
                == Ok(Certainty::Defined)
    }

    fn is_identity(&self, inst: Value) -> bool {
        let m = self.m;
        let &[x, y] = m.args(inst) else { return false };
        // Of two constants that are left, one is a NaN, and the second is the one that is looked at.
        let either_is =
            |number| (self.is_all(x, number) && !m.is_constant(y)) || self.is_all(y, number);
        let allows_algebra = self.allows_algebra(inst);
        match m.op(inst) {
            FMul | IMul if either_is(1.0) => true, // x * 1
            FMul | IMul if either_is(-1.0) && m.ty(x) == m.ty(inst) => true, // x * -1
            Scale if self.is_all(y, 1.0) || self.is_all(y, -1.0) => true, // v * ±1
            FMul | IMul | Scale => allows_algebra && either_is(0.0), // x * 0
            FAdd | IAdd => allows_algebra && either_is(0.0), // x + 0
            FSub | ISub if self.is_all(y, 0.0) => true, // x - 0
            FSub | ISub => allows_algebra && (x == y || self.is_all(x, 0.0)), // x - x, 0 - y
            FDiv | SDiv | UDiv => self.is_all(y, 1.0), // x / 1
            And | Or => either_is(0.0) || either_is(1.0) || x == y, // x && true, x && x
            _ => false,
        }
    }

    /// `true ? x : y`, `c ? x : x`, or `c ? true : false`
    fn is_decided_select(&self, inst: Value) -> bool {
        let Some([condition, if_true, if_false]) = self.defined_by(Select, inst) else {
            return false;
        };
        let is_its_condition = self.m.ty(condition) == self.m.ty(inst)
            && self.is_all(if_true, 1.0)
            && self.is_all(if_false, 0.0);
        self.m.is_constant(condition) || if_true == if_false || is_its_condition
    }

    /// A lane of a constant, a constructor or a shuffle.
    fn is_needless_extract(&self, inst: Value) -> bool {
        let m = self.m;
        let Some(extract) = m.as_extract(inst) else { return false };
        let vector = extract.composite;
        m.vector_len(m.ty(vector)).is_some()
            && (m.is_constant(vector)
                || self.is_plain(Construct, vector)
                || self.is_plain(Shuffle, vector))
    }

    /// `v.xyz` of a `vec3`, or a swizzle of a shuffle or of a constructor of scalars. One that would
    /// have to read a lane of a vector inside a constructor is no gain to fold.
    fn is_needless_swizzle(&self, inst: Value) -> bool {
        let m = self.m;
        let Some(shuffle) = m.as_shuffle(inst) else { return false };
        let vector = shuffle.first;
        let Some(len) = m.vector_len(m.ty(vector)) else { return false };
        let picks = shuffle.picks.iter().map(|&pick| m.word(pick) as usize);
        if picks.clone().any(|pick| pick >= len) {
            return false;
        }
        picks.eq(0..len) || self.is_plain(Shuffle, vector) || self.scalars_of(vector).is_some()
    }

    /// `(x + 1) + (y + 2)`
    fn has_scattered_constants(&self, inst: Value) -> bool {
        let Some(mut constants) = self.terms(inst) else { return false };
        constants.retain(|term| self.m.is_constant(term.value));
        let is_integer = matches!(self.m.op(inst), IAdd | ISub | IMul);
        let can_fold =
            |value| self.is_moderate(value) || (is_integer && self.m.lanes(value).is_some());
        self.allows_algebra(inst)
            && constants.len() > 1
            && constants.iter().all(|term| can_fold(term.value))
    }

    /// `x / 3`
    fn divides_by_constant(&self, inst: Value) -> bool {
        let (FDiv | BroadcastDiv, &[_, divisor]) = (self.m.op(inst), self.m.args(inst)) else {
            return false;
        };
        let Some(lanes) = self.numbers(divisor) else { return false };
        self.allows_algebra(inst) && lanes.iter().all(|lane| (1e-4..1e4).contains(&lane.abs()))
    }

    /// `v * vec(s, s)`, or `v / vec(s, s)` where the target can divide by a scalar
    fn has_splat_operand(&self, inst: Value) -> bool {
        let m = self.m;
        let &[x, y] = m.args(inst) else { return false };
        let has_scalar_form = match m.op(inst) {
            FMul => true,
            FDiv => {
                self.settings.target.has(BroadcastDiv) && !m.is_constant(x) && !m.is_constant(y)
            }
            _ => false,
        };
        let is_splat = |vector| match self.scalars_of(vector) {
            Some([first, rest @ ..]) => rest.iter().all(|lane| lane == first),
            _ => false,
        };
        has_scalar_form && (is_splat(x) || is_splat(y))
    }

    /// `vec(x, y) * vec(0, 2)`
    fn multiplies_lane_by_zero(&self, inst: Value) -> bool {
        let m = self.m;
        let (FMul | IMul, &[vector, constant]) = (m.op(inst), m.args(inst)) else { return false };
        let (Some(lanes), Some(factors)) = (self.scalars_of(vector), self.numbers(constant)) else {
            return false;
        };
        self.allows_algebra(inst)
            && m.flags(vector) == m.flags(inst)
            && lanes
                .iter()
                .zip(factors)
                .any(|(&lane, factor)| factor == 0.0 && !m.is_constant(lane))
    }

    /// `mix(a, a, t)`, `mix(a, b, 0)`, `mix(a, b, 1)`, or a `mix` between constants
    fn is_simple_lerp(&self, inst: Value) -> bool {
        let Some([a, b, t]) = self.defined_by(Mix, inst).or(self.defined_by(Lerp, inst)) else {
            return false;
        };
        self.allows_algebra(inst)
            && (a == b
                || self.is_all(t, 0.0)
                || self.is_all(t, 1.0)
                || (self.is_moderate(a) && self.is_moderate(b)))
    }
}
