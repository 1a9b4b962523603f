//! The patterns that `fuse`, `fuse-sums` and `fuse-lanes` should leave none of.

use super::inspector::{Inspector, Term, VectorLane};
use Op::*;
use planish_ir::{Flags, HashMap, HashSet, Op, Value};

/// The operands of a binary op that each lane of a constructor does, with an entry for each lane.
#[derive(Default)]
struct LaneOperands {
    lefts: Vec<Value>,
    rights: Vec<Value>,
}

impl LaneOperands {
    /// Whether `value` is an operand in every lane, on either side.
    fn all_have(&self, value: Value) -> bool {
        self.lefts.iter().zip(&self.rights).all(|(&left, &right)| left == value || right == value)
    }
}

fn are_equal<T: PartialEq>(items: &[T]) -> bool {
    items.iter().all(|item| Some(item) == items.first())
}

impl Inspector<'_> {
    /// Describes the first fusion that a pure instruction offers.
    pub(super) fn missed_fusion(&self, inst: Value) -> Option<&'static str> {
        if self.adds_product(inst) {
            Some("adds a product that nothing else uses")
        } else if self.adds_negation(inst) {
            Some("adds a negation")
        } else if self.is_lerp_shaped(inst) {
            Some("has the shape of an interpolation")
        } else if self.sums_lanes(inst) {
            Some("ends a sum of lanes of one vector")
        } else if self.sums_four(inst) {
            Some("ends a sum of four scalars")
        } else if self.is_vectorizable(inst)
            || self.has_common_factor(inst)
            || self.has_majority_factor(inst)
        {
            Some("does in each lane what one vector op could do")
        } else {
            None
        }
    }

    /// `a * b + c`, or a difference in which a constant can take the sign
    fn adds_product(&self, inst: Value) -> bool {
        let m = self.m;
        let (op @ (FAdd | FSub | IAdd | ISub), &[left, right]) = (m.op(inst), m.args(inst)) else {
            return false;
        };
        if m.flags(inst).contains(Flags::EXACT) {
            return false;
        }
        let is_sum = matches!(op, FAdd | IAdd);
        let is_number = |value| m.lanes(value).is_some();
        if self.fusable_factors(inst, left).is_some() && (is_sum || is_number(right)) {
            return true;
        }
        match self.fusable_factors(inst, right) {
            Some([a, b]) => is_sum || is_number(a) || is_number(b),
            None => false,
        }
    }

    /// The factors of `product`, if the target has a multiply-add for it and `sum`.
    fn fusable_factors(&self, sum: Value, product: Value) -> Option<[Value; 2]> {
        let m = self.m;
        let target = &self.settings.target;
        let op @ (FMul | IMul | Scale) = m.op(product) else { return None };
        let [a, b] = self.one_use(op, product, sum)?;
        let fits_fma = target.has(Fma)
            && matches!(m.op(sum), FAdd | FSub)
            && self.allows_algebra(sum)
            && (op != Scale || m.lanes(b).is_some());
        (target.has(Mad) || fits_fma).then_some([a, b])
    }

    /// `x + -y`
    fn adds_negation(&self, inst: Value) -> bool {
        let is_negation = |&arg: &Value| self.is_plain(FNeg, arg) || self.is_plain(INeg, arg);
        matches!(self.m.op(inst), FAdd | IAdd) && self.m.args(inst).iter().any(is_negation)
    }

    /// `mad(b - a, t, a)`
    fn is_lerp_shaped(&self, inst: Value) -> bool {
        let m = self.m;
        let target = &self.settings.target;
        let allows_algebra = self.allows_algebra(inst);
        let operands = match m.op(inst) {
            Fma if allows_algebra => self.defined_by(Fma, inst),
            _ => self.defined_by(Mad, inst),
        };
        let Some([x, y, a]) = operands else { return false };
        let has_op = target.has(Lerp) || (target.has(Mix) && allows_algebra && m.ty(y) == m.ty(x));
        let subtracts_a = |factor| matches!(self.one_use(FSub, factor, inst), Some([_, subtrahend]) if subtrahend == a);
        has_op && (subtracts_a(x) || subtracts_a(y))
    }

    /// The terms of a sum of scalar floats that may be regrouped into `op`.
    fn scalar_sum_for(&self, op: Op, inst: Value) -> Option<Vec<Term>> {
        let m = self.m;
        let is_scalar_sum = matches!(m.op(inst), FAdd | FSub) && m.vector_len(m.ty(inst)).is_none();
        if !is_scalar_sum || !self.allows_algebra(inst) || !self.settings.target.has(op) {
            return None;
        }
        self.terms(inst)
    }

    /// `v.x * 2 + v.y`
    fn sums_lanes(&self, inst: Value) -> bool {
        let Some(terms) = self.scalar_sum_for(Dot, inst) else { return false };
        let mut weights = HashMap::<VectorLane, f64>::default();
        for Term { value, is_added } in terms {
            let (scalar, weight) = if let Some([x, factor]) = self.one_use(FMul, value, inst)
                && self.is_moderate(factor)
                && let Some(&[weight]) = self.numbers(factor).as_deref()
            {
                (x, weight)
            } else {
                (value, 1.0)
            };
            if let Some(lane) = self.extracted_lane(scalar) {
                *weights.entry(lane).or_default() += if is_added { weight } else { -weight };
            }
        }
        weights.retain(|_, weight| *weight != 0.0);
        let vectors: HashSet<Value> = weights.keys().map(|lane| lane.vector).collect();
        vectors.len() < weights.len()
    }

    /// `a + b + c + d`
    fn sums_four(&self, inst: Value) -> bool {
        let Some(terms) = self.scalar_sum_for(Hadd, inst) else { return false };
        let can_be_lane = |term: &&Term| {
            term.is_added && !matches!(self.m.op(term.value), FMul | Hadd | Constant)
        };
        terms.iter().filter(can_be_lane).count() >= 4
    }

    /// The operands of the lanes of a constructor, if each is an `op` that has no other use.
    fn lane_operands(&self, op: Op, constructor: Value) -> Option<LaneOperands> {
        let mut operands = LaneOperands::default();
        for &lane in self.scalars_of(constructor)? {
            let [left, right] = self.one_use(op, lane, constructor)?;
            operands.lefts.push(left);
            operands.rights.push(right);
        }
        Some(operands)
    }

    /// `vec(v.x + 1, v.y + 2)`
    fn is_vectorizable(&self, inst: Value) -> bool {
        for op in [FAdd, FSub, FMul, FDiv] {
            if let Some(LaneOperands { lefts, rights }) = self.lane_operands(op, inst) {
                return self.gather_cheaply(&lefts) && self.gather_cheaply(&rights);
            }
        }
        false
    }

    /// Whether scalars are one value, or all constants, or all lanes of one vector.
    fn gather_cheaply(&self, scalars: &[Value]) -> bool {
        let vectors: Option<Vec<Value>> =
            scalars.iter().map(|&scalar| Some(self.extracted_lane(scalar)?.vector)).collect();
        are_equal(scalars)
            || scalars.iter().all(|&scalar| self.m.bits(scalar).is_some())
            || vectors.is_some_and(|vectors| are_equal(&vectors))
    }

    /// `vec(a * g, g * b)`, or `vec(a / g, b / g)`
    fn has_common_factor(&self, inst: Value) -> bool {
        if let Some(products) = self.lane_operands(FMul, inst) {
            let mut factors = products.lefts.iter().chain(&products.rights);
            return factors.any(|&factor| products.all_have(factor));
        }
        self.lane_operands(FDiv, inst).is_some_and(|quotients| are_equal(&quotients.rights))
    }

    /// `vec(x * 3, y * 3, z * 2)`
    fn has_majority_factor(&self, inst: Value) -> bool {
        let Some(LaneOperands { rights: factors, .. }) = self.lane_operands(FMul, inst) else {
            return false;
        };
        let count = |factor| factors.iter().filter(|&&other| other == factor).count();
        self.allows_algebra(inst)
            && factors.iter().all(|&factor| self.is_moderate(factor))
            && factors.iter().any(|&factor| 2 * count(factor) > factors.len())
    }
}
