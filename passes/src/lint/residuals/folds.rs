//! What a complete fold leaves none of.

use super::{Check, Look};
use Op::*;
use planish_ir::eval::{self, Certainty, Lanes, Operand};
use planish_ir::{Op, Value};

impl Look<'_> {
    pub(super) fn fold(&self, inst: Value) -> Option<&'static str> {
        let checks: [Check<Self>; 8] = [
            (Self::is_constant, "has only constant operands"),
            (Self::is_identity, "has an operand that makes it an identity"),
            (Self::is_decided, "has a constant condition"),
            (Self::is_needless_swizzle, "picks lanes that are at hand"),
            (Self::has_scattered_constants, "ends a chain with several constants"),
            (Self::divides_by_constant, "divides by a constant"),
            (Self::wastes_lanes, "works on a splat, or on a lane that it multiplies by zero"),
            (Self::is_simple_lerp, "has ends or a selector that make it simpler"),
        ];
        let is_data = self.m.is_data(self.m.ty(inst));
        checks
            .into_iter()
            .find(|(check, _)| is_data && check(self, inst))
            .map(|(_, description)| description)
    }

    fn is_constant(&self, inst: Value) -> bool {
        let m = self.m;
        let inputs: Option<Vec<_>> = m.args(inst).iter().map(|&arg| m.lanes(arg)).collect();
        let (Some(inputs), Some(shape)) = (inputs, m.shape(m.ty(inst))) else { return false };
        let operands: Vec<_> =
            inputs.iter().map(|(shape, lanes)| Operand { shape: *shape, lanes }).collect();
        let is_defined = || {
            eval::evaluate(m.op(inst), shape, &operands, &mut Lanes::default())
                == Ok(Certainty::Defined)
        };
        m.op(inst) == Construct || (self.floats.may_work_out(m, inst) && is_defined())
    }

    fn is_identity(&self, inst: Value) -> bool {
        let (op, &[x, y]) = (self.m.op(inst), self.m.args(inst)) else { return false };
        // Of two constants that are left, one is a NaN, and the second is the one that is looked at.
        let either =
            |number| (self.is_all(x, number) && !self.m.is_constant(y)) || self.is_all(y, number);
        let is_loose = self.is_loose(inst);
        match op {
            FMul | IMul => {
                either(1.0)
                    || (either(-1.0) && self.m.ty(x) == self.m.ty(inst))
                    || (is_loose && either(0.0))
            }
            Scale => self.is_all(y, 1.0) || self.is_all(y, -1.0) || (is_loose && either(0.0)),
            FAdd | IAdd => is_loose && either(0.0),
            FSub | ISub => self.is_all(y, 0.0) || (is_loose && (x == y || self.is_all(x, 0.0))),
            FDiv | SDiv | UDiv => self.is_all(y, 1.0),
            And | Or => either(0.0) || either(1.0) || x == y,
            _ => false,
        }
    }

    fn is_decided(&self, inst: Value) -> bool {
        let Some(&[condition, yes, no]) = self.parts(Select, inst) else { return false };
        let is_itself = self.m.ty(condition) == self.m.ty(inst)
            && self.is_all(yes, 1.0)
            && self.is_all(no, 0.0);
        self.m.is_constant(condition) || yes == no || is_itself
    }

    /// A swizzle that would have to read a lane of a vector inside a constructor is no gain to fold.
    fn is_needless_swizzle(&self, inst: Value) -> bool {
        let (m, args) = (self.m, self.m.args(inst));
        let Some(len) = m.vector_len(m.ty(args[0])) else { return false };
        match m.op(inst) {
            Extract => {
                m.is_constant(args[0])
                    || [Construct, Shuffle].iter().any(|&op| self.parts(op, args[0]).is_some())
            }
            Shuffle if args[2..].iter().all(|&pick| (m.word(pick) as usize) < len) => {
                let is_whole = args.len() == 2 + len
                    && (0..).zip(&args[2..]).all(|(index, &pick)| m.word(pick) == index);
                is_whole
                    || self.parts(Shuffle, args[0]).is_some()
                    || self.parts(Construct, args[0]).is_some_and(|pieces| pieces.len() == len)
            }
            _ => false,
        }
    }

    fn has_scattered_constants(&self, inst: Value) -> bool {
        let terms = self.terms(inst).filter(|_| self.is_loose(inst)).unwrap_or_default();
        let constants: Vec<Value> =
            terms.iter().map(|term| term.0).filter(|&value| self.m.is_constant(value)).collect();
        let is_integer = matches!(self.m.op(inst), IAdd | ISub | IMul);
        constants.len() > 1
            && constants.iter().all(|&value| {
                self.is_moderate(value) || (is_integer && self.numbers(value).is_some())
            })
    }

    fn divides_by_constant(&self, inst: Value) -> bool {
        let is_invertible = |lane: &f64| (1e-4..1e4).contains(&lane.abs());
        matches!(self.m.op(inst), FDiv | BroadcastDiv)
            && self.is_loose(inst)
            && self
                .numbers(self.m.arg(inst, 1))
                .is_some_and(|lanes| lanes.iter().all(is_invertible))
    }

    fn wastes_lanes(&self, inst: Value) -> bool {
        let (m, op, args) = (self.m, self.m.op(inst), self.m.args(inst));
        let scalars = |vector| {
            self.parts(Construct, vector)
                .filter(|pieces| m.vector_len(m.ty(vector)) == Some(pieces.len()))
        };
        let is_splat = |&vector: &Value| {
            scalars(vector).is_some_and(|lanes| lanes.iter().all(|&lane| lane == lanes[0]))
        };
        let has_scalar_form = op == FMul
            || (op == FDiv
                && self.settings.target.has(BroadcastDiv)
                && !args.iter().any(|&arg| m.is_constant(arg)));
        let kills_lane = || {
            let mut lanes = std::iter::zip(
                scalars(args[0]).unwrap_or_default(),
                self.numbers(args[1]).unwrap_or_default(),
            );
            lanes.any(|(&lane, factor)| factor == 0.0 && !m.is_constant(lane))
                && m.flags(args[0]) == m.flags(inst)
        };
        (has_scalar_form && args.iter().any(is_splat))
            || (matches!(op, FMul | IMul) && self.is_loose(inst) && kills_lane())
    }

    fn is_simple_lerp(&self, inst: Value) -> bool {
        let Some(&[a, b, t]) = self.parts(Mix, inst).or(self.parts(Lerp, inst)) else {
            return false;
        };
        self.is_loose(inst)
            && (a == b
                || self.is_all(t, 0.0)
                || self.is_all(t, 1.0)
                || (self.is_moderate(a) && self.is_moderate(b)))
    }
}
