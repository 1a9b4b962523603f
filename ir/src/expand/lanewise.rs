//! The formulas of ops that work lane by lane.

use super::Expander;
use crate::{Op, Op::*, Type, Value};
use std::f64::consts::{LN_2, LOG2_E, PI};

impl Expander<'_> {
    pub(super) fn arithmetic(&mut self, op: Op, ty: Type, args: &[Value]) -> Option<Value> {
        let is_float = self.b.module.shape(ty)?.scalar.is_float();
        Some(match (op, args) {
            (Mad, &[a, b, c]) if !is_float => {
                let product = self.typed(IMul, ty, &[a, b]);
                self.op(IAdd, &[product, c])
            }
            (Mad | Fma, &[a, b, c]) => {
                self.is_exact &= op == Mad;
                let product = self.times(a, b);
                self.op(FAdd, &[product, c])
            }
            (Mix, _) if self.fast_math => self.op(Lerp, args),
            (Mix, &[a, b, t]) => {
                let rest = self.constant_op(FSub, 1.0, t);
                let ends = [self.times(a, rest), self.times(b, t)];
                self.op(FAdd, &ends)
            }
            (Lerp, &[a, b, t]) => {
                let span = self.op(FSub, &[b, a]);
                let way = self.times(span, t);
                self.op(FAdd, &[way, a])
            }
            (BroadcastDiv, &[a, b]) => {
                let args = [self.splat(a, ty), self.splat(b, ty)];
                self.op(FDiv, &args)
            }
            (SmoothStep, &[low, high, x]) => {
                let args = [self.op(FSub, &[x, low]), self.op(FSub, &[high, low])];
                let args = [self.op(FDiv, &args), self.constant(ty, 0.0), self.constant(ty, 1.0)];
                let t = self.op(FClamp, &args);
                let square = self.times(t, t);
                let twice = self.op_with_constant(FMul, t, 2.0);
                let ease = self.constant_op(FSub, 3.0, twice);
                self.times(square, ease)
            }
            (FMod | FRem, &[a, b]) => {
                self.is_exact &= op == FMod;
                let quotient = self.op(FDiv, args);
                let whole = self.op(if op == FMod { Floor } else { Trunc }, &[quotient]);
                let multiple = self.times(b, whole);
                self.op(FSub, &[a, multiple])
            }
            (Fract, &[x]) => {
                let whole = self.op(Floor, args);
                self.op(FSub, &[x, whole])
            }
            (Ceil, _) => {
                let negated = self.op(FNeg, args);
                let whole = self.op(Floor, &[negated]);
                self.op(FNeg, &[whole])
            }
            (Round, _) if self.target.has(RoundEven) => self.op(RoundEven, args),
            (Radians, &[x]) => self.op_with_constant(FMul, x, PI / 180.0),
            (Degrees, &[x]) => self.op_with_constant(FMul, x, 180.0 / PI),
            _ => return None,
        })
    }

    /// `yes` where `test` holds between two values, and elsewhere `no`.
    fn pick(&mut self, test: Op, between: [Value; 2], ty: Type, [yes, no]: [Value; 2]) -> Value {
        let condition = self.b.op(test, &between);
        let [yes, no] = [yes, no]
            .map(|arm| if self.ty(arm) == ty { arm } else { self.b.inst(Bitcast, ty, &[arm]) });
        self.b.inst(Select, ty, &[condition, yes, no])
    }

    /// The constants 0, 1 and -1.
    fn signs(&mut self, ty: Type) -> [Value; 3] {
        [0.0, 1.0, -1.0].map(|number| self.constant(ty, number))
    }

    /// Formulas that compare and select.
    pub(super) fn choice(&mut self, op: Op, ty: Type, args: &[Value]) -> Option<Value> {
        Some(match (op, args) {
            (FMin | FMax | NMin | NMax | SMin | SMax | UMin | UMax, &[a, b]) => {
                let test = match op {
                    SMin | SMax => SLt,
                    UMin | UMax => ULt,
                    _ => FLt,
                };
                let between = if matches!(op, FMin | NMin | SMin | UMin) { [b, a] } else { [a, b] };
                let chosen = self.pick(test, between, ty, [b, a]);
                let minds_nan = matches!(op, NMin | NMax) || (test == FLt && !self.fast_math);
                if minds_nan { self.pick(FUnordNe, [a, a], ty, [b, chosen]) } else { chosen }
            }
            (FClamp | NClamp | SClamp | UClamp, &[x, least, most]) => {
                let [raise, lower] = match op {
                    FClamp => [FMax, FMin],
                    NClamp => [NMax, NMin],
                    SClamp => [SMax, SMin],
                    _ => [UMax, UMin],
                };
                let raised = self.typed(raise, ty, &[x, least]);
                self.op(lower, &[raised, most])
            }
            (Step, &[edge, x]) => {
                let [zero, one, _] = self.signs(ty);
                self.pick(FLt, [x, edge], ty, [zero, one])
            }
            (FAbs | SAbs, &[x]) => {
                let [zero, ..] = self.signs(ty);
                // `0 - x` is positive for a zero of either sign.
                let negated = self.op(if op == FAbs { FSub } else { ISub }, &[zero, x]);
                self.pick(if op == FAbs { FLe } else { SLt }, [x, zero], ty, [negated, x])
            }
            (FSign | SSign, &[x]) => {
                let [zero, one, minus_one] = self.signs(ty);
                let less = if op == FSign { FLt } else { SLt };
                let rest = self.pick(less, [x, zero], ty, [minus_one, x]);
                self.pick(less, [zero, x], ty, [one, rest])
            }
            (Trunc, &[x]) => {
                let [zero, ..] = self.signs(ty);
                let arms = [self.op(Ceil, args), self.op(Floor, args)];
                self.pick(FLt, [x, zero], ty, arms)
            }
            (IsNan, &[x]) => self.b.op(FUnordNe, &[x, x]),
            (IsInf, &[x]) => {
                let args = [self.op(FAbs, args), self.constant(self.ty(x), f64::INFINITY)];
                self.b.op(FEq, &args)
            }
            _ => return None,
        })
    }

    /// Formulas that round otherwise than their op. Of two that would lead to each other, each is
    /// used only where the target has the other's op.
    pub(super) fn transcendental(&mut self, op: Op, _: Type, args: &[Value]) -> Option<Value> {
        let &[x, ..] = args else { return None };
        let has = |op| self.target.has(op);
        Some(match op {
            Sqrt | InverseSqrt if has(Sqrt) || has(InverseSqrt) => {
                let other = self.op(if op == Sqrt { InverseSqrt } else { Sqrt }, args);
                self.constant_op(FDiv, 1.0, other)
            }
            Exp | Exp2 if has(Exp) || has(Exp2) => {
                let scaled = self.op_with_constant(FMul, x, if op == Exp { LOG2_E } else { LN_2 });
                self.op(if op == Exp { Exp2 } else { Exp }, &[scaled])
            }
            Log | Log2 if has(Log) || has(Log2) => {
                let other = self.op(if op == Log { Log2 } else { Log }, args);
                self.op_with_constant(FMul, other, if op == Log { LN_2 } else { LOG2_E })
            }
            Sin | Cos if has(Sin) || has(Cos) => {
                let turned = self.constant_op(FSub, PI / 2.0, x);
                self.op(if op == Sin { Cos } else { Sin }, &[turned])
            }
            Tan => {
                let args = [self.op(Sin, args), self.op(Cos, args)];
                self.op(FDiv, &args)
            }
            Pow if let &[_, exponent] = args => {
                let logarithm = self.op(Log2, &[x]);
                let power = self.times(logarithm, exponent);
                self.op(Exp2, &[power])
            }
            Sinh | Cosh => {
                let negated = self.op(FNeg, args);
                let halves = [self.op(Exp, args), self.op(Exp, &[negated])];
                let twice = self.op(if op == Sinh { FSub } else { FAdd }, &halves);
                self.op_with_constant(FMul, twice, 0.5)
            }
            // This form gives 1, and no NaN, where the exponential overflows.
            Tanh => {
                let twice = self.op_with_constant(FMul, x, 2.0);
                let grown = self.op(Exp, &[twice]);
                let divisor = self.op_with_constant(FAdd, grown, 1.0);
                let gap = self.constant_op(FDiv, 2.0, divisor);
                self.constant_op(FSub, 1.0, gap)
            }
            Fwidth | FwidthFine | FwidthCoarse => {
                let slopes = match op {
                    Fwidth => [Ddx, Ddy],
                    FwidthFine => [DdxFine, DdyFine],
                    _ => [DdxCoarse, DdyCoarse],
                };
                let sizes =
                    slopes.map(|slope| self.op(slope, args)).map(|slope| self.op(FAbs, &[slope]));
                self.op(FAdd, &sizes)
            }
            _ => return None,
        })
    }
}
