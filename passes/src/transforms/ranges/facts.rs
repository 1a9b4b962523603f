//! What is known of integers at one place in a function.

use super::interval::Interval;
use Op::*;
use planish_ir::{HashMap, Module, Op, Value};

/// How many instructions deep a question looks.
pub const DEEPEST: u8 = 5;

/// A scalar, or one lane of a vector.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Lane {
    pub value: Value,
    pub index: usize,
}

impl Lane {
    /// The lane where it is first made, before any `extract` or `construct`.
    pub fn of(m: &Module, value: Value, index: usize) -> Lane {
        let mut lane = Lane { value: m.resolve(value), index };
        for _ in 0..DEEPEST {
            let (value, index) = match (m.op(lane.value), m.args(lane.value)) {
                (Extract, &[vector, index]) if m.vector_len(m.ty(vector)).is_some() => {
                    (vector, m.word(index) as usize)
                }
                (Construct | Composite, parts)
                    if m.vector_len(m.ty(lane.value)) == Some(parts.len())
                        && let Some(&part) = parts.get(lane.index) =>
                {
                    (part, 0)
                }
                _ => break,
            };
            lane = Lane { value: m.resolve(value), index };
        }
        lane
    }

    /// Each lane of a scalar or a vector.
    pub fn all(m: &Module, value: Value) -> impl Iterator<Item = Lane> {
        (0..m.vector_len(m.ty(value)).unwrap_or(1)).map(move |index| Lane::of(m, value, index))
    }

    /// The same lane of an operand of a lanewise op.
    pub fn operand(self, m: &Module, place: usize) -> Lane {
        Lane::of(m, m.arg(self.value, place), self.index)
    }

    /// Its width, if it is an integer.
    pub fn width(self, m: &Module) -> Option<u8> {
        Some(m.shape(m.ty(self.value)).filter(|shape| shape.scalar.is_int())?.scalar.width)
    }
}

/// `lesser + gap <= greater`, with both read as numbers of `domain`.
#[derive(Clone, Copy)]
pub struct Order {
    pub lesser: Lane,
    pub gap: i128,
    pub greater: Lane,
    pub domain: Interval,
}

impl Order {
    /// What it means that a comparison has some `outcome`.
    pub fn of(m: &Module, test: Lane, outcome: bool) -> Option<Order> {
        let (lesser, gap) = match m.op(test.value) {
            ULt | SLt => (0, 1),
            ULe | SLe => (0, 0),
            UGt | SGt => (1, 1),
            UGe | SGe => (1, 0),
            _ => return None,
        };
        let order = Order {
            lesser: test.operand(m, lesser),
            gap,
            greater: test.operand(m, 1 - lesser),
            domain: domain(m, test)?,
        };
        Some(if outcome { order } else { order.denied() })
    }

    fn denied(self) -> Order {
        Order { lesser: self.greater, gap: 1 - self.gap, greater: self.lesser, ..self }
    }
}

/// The numbers that an op reads its first operand as.
pub fn domain(m: &Module, inst: Lane) -> Option<Interval> {
    let width = inst.operand(m, 0).width(m)?;
    Some(match m.op(inst.value) {
        SLt | SLe | SGt | SGe | SMin | SMax | SRem | SConvert => Interval::signed(width),
        _ => Interval::unsigned(width),
    })
}

/// The intervals that tests and loops have given, which are forgotten in the reverse order.
#[derive(Default)]
pub struct Facts {
    known: HashMap<Lane, Interval>,
    replaced: Vec<(Lane, Option<Interval>)>,
}

impl Facts {
    /// Runs `inside`, and forgets what it learns.
    pub fn scoped(&mut self, inside: impl FnOnce(&mut Facts)) {
        let count = self.replaced.len();
        inside(self);
        for (lane, before) in self.replaced.drain(count..).rev() {
            match before {
                Some(before) => self.known.insert(lane, before),
                None => self.known.remove(&lane),
            };
        }
    }

    /// Keeps `interval` for a lane, unless a shorter one is known.
    pub fn learn(&mut self, m: &Module, lane: Lane, interval: Interval) {
        let is_news = || self.interval(m, lane, 0).is_none_or(|old| interval.span() < old.span());
        // An undefined value may differ from one use to the next.
        if !m.is_constant(lane.value) && interval.low <= interval.high && is_news() {
            self.replaced.push((lane, self.known.insert(lane, interval)));
        }
    }

    /// Learns what it means that a condition has some `outcome`.
    pub fn assume(&mut self, m: &Module, condition: Lane, outcome: bool, depth: u8) {
        if let (And, true) | (Or, false) = (m.op(condition.value), outcome)
            && depth < DEEPEST
        {
            self.assume(m, condition.operand(m, 0), outcome, depth + 1);
            self.assume(m, condition.operand(m, 1), outcome, depth + 1);
        } else if let Some(order) = Order::of(m, condition, outcome) {
            let [lesser, greater] = self.sides(m, order, 0);
            let (high, low) = (greater.high - order.gap, lesser.low + order.gap);
            self.learn(m, order.lesser, Interval { high: high.min(lesser.high), ..lesser });
            self.learn(m, order.greater, Interval { low: low.max(greater.low), ..greater });
        }
    }

    /// What a lane can be, as numbers of `domain`.
    pub fn read(&self, m: &Module, lane: Lane, domain: Interval, depth: u8) -> Interval {
        self.interval(m, lane, depth).map_or(domain, |interval| interval.within(domain))
    }

    fn sides(&self, m: &Module, order: Order, depth: u8) -> [Interval; 2] {
        [order.lesser, order.greater].map(|side| self.read(m, side, order.domain, depth))
    }

    /// What an integer can be. `None` is anything.
    pub fn interval(&self, m: &Module, lane: Lane, depth: u8) -> Option<Interval> {
        if let Some(bits) = m.bits(lane.value) {
            return Some(Interval::just(m.shape(m.ty(lane.value))?.scalar.signed(bits).into()));
        }
        self.known.get(&lane).copied().or_else(|| self.derive(m, lane, depth))
    }

    fn derive(&self, m: &Module, lane: Lane, depth: u8) -> Option<Interval> {
        let of = |place| self.interval(m, lane.operand(m, place), depth + 1);
        let read = |place| Some(self.read(m, lane.operand(m, place), domain(m, lane)?, depth + 1));
        let divisor = || read(1).filter(|divisor| divisor.low > 0);
        match m.op(lane.value) {
            _ if depth == DEEPEST => None,
            IAdd => of(0)?.plus(of(1)?),
            ISub => of(0)?.plus(of(1)?.negated()?),
            INeg => of(0)?.negated(),
            IMul => of(0)?.times(of(1)?),
            Select => Some(of(1)?.hull(of(2)?)),
            Bitcast if lane.operand(m, 0).width(m) == lane.width(m) => of(0),
            UConvert | SConvert => read(0),
            UMin | SMin => Some(read(0)?.least(read(1)?)),
            UMax | SMax => Some(read(0)?.greatest(read(1)?)),
            BitAnd => Some(Interval { low: 0, high: read(0)?.high.min(read(1)?.high) }),
            UMod => Some(Interval { low: 0, high: divisor()?.high - 1 }),
            SRem => {
                let high = divisor()?.high - 1;
                Some(Interval { low: if read(0)?.low < 0 { -high } else { 0 }, high })
            }
            _ => None,
        }
    }

    /// The outcome of a test, if it has only one.
    pub fn outcome(&self, m: &Module, test: Lane, depth: u8) -> Option<bool> {
        match m.op(test.value) {
            op @ (All | Any) if depth < DEEPEST => {
                let deciding = op == Any;
                Lane::all(m, m.arg(test.value, 0))
                    .any(|lane| self.outcome(m, lane, depth + 1) == Some(deciding))
                    .then_some(deciding)
            }
            op @ (IEq | INe) => {
                let of = |place| self.interval(m, test.operand(m, place), depth + 1);
                let difference = of(0)?.plus(of(1)?.negated()?)?.within(domain(m, test)?);
                (difference.low > 0 || difference.high == 0)
                    .then_some((difference.high == 0) == (op == IEq))
            }
            _ => {
                let order = Order::of(m, test, true)?;
                let [lesser, greater] = self.sides(m, order, depth + 1);
                let holds = lesser.high + order.gap <= greater.low;
                (holds || lesser.low + order.gap > greater.high).then_some(holds)
            }
        }
    }
}
