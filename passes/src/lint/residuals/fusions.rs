//! What a complete fusion leaves none of.

use super::{Check, Look};
use Op::*;
use planish_ir::{Flags, HashMap, Op, Value};

impl Look<'_> {
    pub(super) fn fusion(&self, inst: Value) -> Option<&'static str> {
        let checks: [Check<Self>; 6] = [
            (Self::adds_product, "adds a product that nothing else uses"),
            (Self::adds_negation, "adds a negation"),
            (Self::is_lerp_shaped, "has the shape of an interpolation"),
            (Self::sums_lanes, "ends a sum of lanes of one vector"),
            (Self::sums_four, "ends a sum of four scalars"),
            (Self::repeats_in_lanes, "does in each lane what one vector op could do"),
        ];
        checks.into_iter().find(|(check, _)| check(self, inst)).map(|(_, description)| description)
    }

    fn adds_product(&self, inst: Value) -> bool {
        let (m, target, op) = (self.m, &self.settings.target, self.m.op(inst));
        let has_fma = target.has(Fma) && matches!(op, FAdd | FSub) && self.is_loose(inst);
        let is_fusable = |side: usize| {
            let product = m.arg(inst, side);
            let Some(factors) =
                [FMul, IMul, Scale].iter().find_map(|&op| self.private_parts(op, product, inst))
            else {
                return false;
            };
            let is_known = |&value: &Value| m.lanes(value).is_some();
            let takes_sign =
                if side == 0 { is_known(&m.arg(inst, 1)) } else { factors.iter().any(is_known) };
            (matches!(op, FAdd | IAdd) || takes_sign)
                && (target.has(Mad)
                    || (has_fma && (m.op(product) != Scale || is_known(&factors[1]))))
        };
        matches!(op, FAdd | FSub | IAdd | ISub)
            && !m.flags(inst).contains(Flags::EXACT)
            && (is_fusable(0) || is_fusable(1))
    }

    fn adds_negation(&self, inst: Value) -> bool {
        matches!(self.m.op(inst), FAdd | IAdd)
            && self
                .m
                .args(inst)
                .iter()
                .any(|&arg| self.parts(FNeg, arg).or(self.parts(INeg, arg)).is_some())
    }

    fn is_lerp_shaped(&self, inst: Value) -> bool {
        let target = &self.settings.target;
        let Some(&[x, y, a]) =
            self.parts(Mad, inst).or(self.parts(Fma, inst).filter(|_| self.is_loose(inst)))
        else {
            return false;
        };
        let has_op = target.has(Lerp)
            || (target.has(Mix) && self.is_loose(inst) && self.m.ty(y) == self.m.ty(x));
        has_op
            && [x, y]
                .iter()
                .any(|&span| self.private_parts(FSub, span, inst).is_some_and(|ends| ends[1] == a))
    }

    /// The terms of a sum of scalar floats that may be regrouped into `op`.
    fn loose_sum(&self, inst: Value, op: Op) -> Vec<(Value, bool)> {
        let is_sum =
            matches!(self.m.op(inst), FAdd | FSub) && self.m.vector_len(self.m.ty(inst)).is_none();
        self.terms(inst)
            .filter(|_| is_sum && self.is_loose(inst) && self.settings.target.has(op))
            .unwrap_or_default()
    }

    fn sums_lanes(&self, inst: Value) -> bool {
        let mut weights = HashMap::<(Value, Value), f64>::default();
        for (term, is_added) in self.loose_sum(inst, Dot) {
            let weighted =
                self.private_parts(FMul, term, inst).filter(|factors| self.is_moderate(factors[1]));
            let (read, weight) = weighted
                .and_then(|factors| Some((factors[0], self.numbers(factors[1])?[0])))
                .unwrap_or((term, 1.0));
            self.lane(read).into_iter().for_each(|lane| {
                *weights.entry(lane).or_default() += if is_added { weight } else { -weight }
            });
        }
        let mut vectors: Vec<Value> = weights
            .into_iter()
            .filter(|&(_, weight)| weight != 0.0)
            .map(|((vector, _), _)| vector)
            .collect();
        vectors.sort_unstable();
        vectors.windows(2).any(|pair| pair[0] == pair[1])
    }

    fn sums_four(&self, inst: Value) -> bool {
        let is_plain = |&&(term, is_added): &&(Value, bool)| {
            is_added && !matches!(self.m.op(term), FMul | Hadd | Constant)
        };
        self.loose_sum(inst, Hadd).iter().filter(is_plain).count() >= 4
    }

    fn repeats_in_lanes(&self, inst: Value) -> bool {
        let m = self.m;
        let Some(lanes) = self
            .parts(Construct, inst)
            .filter(|lanes| m.vector_len(m.ty(inst)) == Some(lanes.len()))
        else {
            return false;
        };
        let all_of = |op| {
            lanes.iter().map(|&lane| self.private_parts(op, lane, inst)).collect::<Option<Vec<_>>>()
        };
        let is_one_vector = |rows: &[&[Value]], side: usize| {
            let base = |row: &[Value]| self.lane(row[side]).map(|(vector, _)| vector);
            rows.iter().all(|row| row[side] == rows[0][side])
                || rows.iter().all(|row| m.bits(row[side]).is_some())
                || rows.iter().all(|row| base(row).is_some() && base(row) == base(rows[0]))
        };
        let is_alike = [FAdd, FSub, FMul, FDiv]
            .into_iter()
            .filter_map(all_of)
            .any(|rows| is_one_vector(&rows, 0) && is_one_vector(&rows, 1));
        let shares_factor = all_of(FMul).is_some_and(|rows| {
            rows[0].iter().any(|factor| rows.iter().all(|row| row.contains(factor)))
        });
        let shares_divisor =
            all_of(FDiv).is_some_and(|rows| rows.iter().all(|row| row[1] == rows[0][1]));
        let has_majority = self.is_loose(inst)
            && all_of(FMul).is_some_and(|rows| {
                let agreeing =
                    |row: &&[Value]| rows.iter().filter(|other| other[1] == row[1]).count();
                rows.iter().all(|row| self.is_moderate(row[1]))
                    && rows.iter().any(|row| 2 * agreeing(row) > rows.len())
            });
        is_alike || shares_factor || shares_divisor || has_majority
    }
}
