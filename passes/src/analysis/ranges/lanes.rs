//! What ranges are about: single lanes of values, and inequalities between them.

use super::interval::Interval;
use Op::*;
use planish_ir::{Module, Op, Value};

/// How many instructions deep a question looks.
pub const MOST_DEPTH: u8 = 5;

/// A scalar, or one lane of a vector.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Lane {
    pub value: Value,
    pub index: usize,
}

impl Lane {
    /// Lane `index` of `value`, traced back through `extract` and `construct` to where it is made.
    #[inline]
    pub fn of(m: &Module, value: Value, index: usize) -> Lane {
        let lane = Lane { value: m.resolve(value), index };
        if matches!(m.op(lane.value), Extract | Construct | Composite) {
            lane.traced(m)
        } else {
            lane
        }
    }

    #[inline(never)]
    fn traced(self, m: &Module) -> Lane {
        let mut lane = self;
        for _ in 0..MOST_DEPTH {
            lane = match (m.op(lane.value), m.args(lane.value)) {
                (Extract, &[vector, index]) if m.vector_len(m.ty(vector)).is_some() => {
                    Lane { value: m.resolve(vector), index: m.word(index) as usize }
                }
                (Construct | Composite, scalars)
                    if m.vector_len(m.ty(lane.value)) == Some(scalars.len())
                        && let Some(&scalar) = scalars.get(lane.index) =>
                {
                    Lane { value: m.resolve(scalar), index: 0 }
                }
                _ => break,
            };
        }
        lane
    }

    /// The only lane of a scalar.
    pub fn of_scalar(m: &Module, value: Value) -> Lane {
        Lane::of(m, value, 0)
    }

    /// Each lane of a scalar or a vector.
    pub fn all(m: &Module, value: Value) -> impl Iterator<Item = Lane> {
        (0..m.vector_len(m.ty(value)).unwrap_or(1)).map(move |index| Lane::of(m, value, index))
    }

    /// The same lane of another value, such as an operand of a lanewise op.
    pub fn same_in(self, m: &Module, other: Value) -> Lane {
        Lane::of(m, other, self.index)
    }

    /// Its width, if it is an integer.
    pub fn width(self, m: &Module) -> Option<u8> {
        let scalar = m.shape(m.ty(self.value))?.scalar;
        scalar.is_int().then_some(scalar.width)
    }

    /// The numbers, signed or unsigned, that the op of this lane reads its integer operands as.
    pub fn operand_domain(self, m: &Module) -> Option<Interval> {
        let &[operand, ..] = m.args(self.value) else { return None };
        let width = self.same_in(m, operand).width(m)?;
        Some(match m.op(self.value) {
            SLt | SLe | SGt | SGe | SMin | SMax | SRem | SConvert => Interval::signed(width),
            _ => Interval::unsigned(width),
        })
    }
}

/// `lesser + gap <= greater`, with both read as numbers of `domain`.
#[derive(Clone, Copy)]
pub struct Inequality {
    pub lesser: Lane,
    /// It is 1 for a strict inequality, and otherwise 0.
    pub gap: i128,
    pub greater: Lane,
    pub domain: Interval,
}

impl Inequality {
    /// What follows from an ordered comparison of integers having this `outcome`.
    pub fn of(m: &Module, comparison: Lane, outcome: bool) -> Option<Inequality> {
        let (lesser, gap, greater) = match (m.op(comparison.value), m.args(comparison.value)) {
            (ULt | SLt, &[a, b]) => (a, 1, b),
            (ULe | SLe, &[a, b]) => (a, 0, b),
            (UGt | SGt, &[a, b]) => (b, 1, a),
            (UGe | SGe, &[a, b]) => (b, 0, a),
            _ => return None,
        };
        let if_true = Inequality {
            lesser: comparison.same_in(m, lesser),
            gap,
            greater: comparison.same_in(m, greater),
            domain: comparison.operand_domain(m)?,
        };
        Some(if outcome { if_true } else { if_true.negated() })
    }

    /// `!(a < b)` is `b <= a`, and `!(a <= b)` is `b < a`.
    fn negated(self) -> Inequality {
        Inequality { lesser: self.greater, gap: 1 - self.gap, greater: self.lesser, ..self }
    }
}
