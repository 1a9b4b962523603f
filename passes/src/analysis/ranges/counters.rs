//! Bounds the counters of a loop: the induction variables that each trip adds to.
//!
//! A counter that climbs to the limit of an exit test, and cannot wrap around on its way, bounds the
//! number of trips. Every counter then stays within `initial + step * [0, trips]`.

use super::interval::Interval;
use super::known::KnownRanges;
use super::lanes::{Inequality, Lane, MOST_DEPTH};
use crate::analysis::FloatMode;
use crate::analysis::loops::LoopShape;
use planish_ir::{HashMap, Module, Op, Value};

/// The most trips that are counted one by one, for a loop that has no counter with a limit.
const MOST_COUNTED_TRIPS: u32 = 64;

/// A loop with more ways to its next trip is left alone, since each is followed for each parameter.
const MOST_CONTINUES: usize = 8;

/// Learns the range that each counter of a loop has on every trip. `known` is what holds before it.
pub fn learn_ranges(m: &Module, shape: &LoopShape, floats: FloatMode, known: &mut KnownRanges) {
    if shape.continues.len() > MOST_CONTINUES {
        return;
    }
    let numbered = m.params(shape.continuing).iter().copied().zip(0..);
    let phi_indices = numbered.filter(|&(phi, _)| is_integer(m, phi)).collect();
    let analysis = CounterAnalysis { m, shape, known, phi_indices };
    let counters = analysis.find_counters();
    if counters.is_empty() {
        return;
    }
    let Some(most_trips) = analysis.most_trips(&counters, floats) else { return };
    let trips = Interval { low: 0, high: most_trips };
    for (&lane, counter) in &counters {
        if let Some(range) = counter.range_over(trips) {
            known.learn(m, lane, range);
        }
    }
}

/// Whether it is a scalar or a vector of integers.
fn is_integer(m: &Module, value: Value) -> bool {
    m.shape(m.ty(value)).is_some_and(|shape| shape.scalar.is_int())
}

struct Counter {
    /// `None` means that it can start at anything.
    initial: Option<Interval>,
    step: Interval,
}

impl Counter {
    fn range_over(&self, trips: Interval) -> Option<Interval> {
        self.initial?.plus(self.step.times(trips)?)
    }
}

type Counters = HashMap<Lane, Counter>;

/// `param + offset`, where `param` is a lane of a parameter of the loop's body.
#[derive(Clone, Copy)]
struct Sum {
    param: Lane,
    offset: Interval,
}

/// The way that a counter goes to its limit.
#[derive(Clone, Copy)]
enum Direction {
    Up,
    Down,
}

impl Direction {
    /// A counter that falls to a limit climbs to it once both are negated.
    fn as_climbing(self, interval: Interval) -> Option<Interval> {
        match self {
            Direction::Up => Some(interval),
            Direction::Down => interval.negated(),
        }
    }
}

struct CounterAnalysis<'a> {
    m: &'a Module,
    shape: &'a LoopShape,
    known: &'a KnownRanges<'a>,
    /// The index of each integer parameter of the continuing block.
    phi_indices: HashMap<Value, usize>,
}

impl CounterAnalysis<'_> {
    fn find_counters(&self) -> Counters {
        let m = self.m;
        let mut counters = Counters::default();
        for variable in self.shape.induction_variables(m).filter(|it| is_integer(m, it.param)) {
            for lane in Lane::all(m, variable.param) {
                if let Some(next) = self.as_sum(lane.same_in(m, variable.next), 0)
                    && next.param == lane
                {
                    let initial = self.known.interval(m, lane.same_in(m, variable.initial), 0);
                    counters.insert(lane, Counter { initial, step: next.offset });
                }
            }
        }
        counters
    }

    /// Traces a lane back through additions to a parameter of the body.
    fn as_sum(&self, lane: Lane, depth: u8) -> Option<Sum> {
        let m = self.m;
        let op = m.op(lane.value);
        if op == Op::Param && m.param_block(lane.value) == self.shape.body {
            return Some(Sum { param: lane, offset: Interval::point(0) });
        }
        if depth == MOST_DEPTH {
            return None;
        }
        let step_by = |base, amount, apply: fn(Interval, Interval) -> Option<Interval>| {
            let base = self.as_sum(lane.same_in(m, base), depth + 1)?;
            let amount = self.known.interval(m, lane.same_in(m, amount), depth)?;
            Some(Sum { offset: apply(base.offset, amount)?, ..base })
        };
        match (op, m.args(lane.value)) {
            (Op::IAdd, &[a, b]) => {
                step_by(a, b, Interval::plus).or_else(|| step_by(b, a, Interval::plus))
            }
            (Op::ISub, &[a, b]) => step_by(a, b, Interval::minus),
            (Op::Param, _) => self.phi_as_sum(lane, depth),
            _ => None,
        }
    }

    /// The same for a parameter of the continuing block. Every `continue` must pass it a sum of one
    /// and the same parameter of the body.
    fn phi_as_sum(&self, phi: Lane, depth: u8) -> Option<Sum> {
        let m = self.m;
        let index = *self.phi_indices.get(&phi.value)?;
        let passed_by = |jump| self.as_sum(phi.same_in(m, m.arg(jump, index)), depth + 1);
        let (&first, others) = self.shape.continues.split_first()?;
        let mut sum = passed_by(first)?;
        for &jump in others {
            let passed = passed_by(jump)?;
            if passed.param != sum.param {
                return None;
            }
            sum.offset = sum.offset.hull(passed.offset);
        }
        Some(sum)
    }

    /// How often the loop can go round: the least that the limit of any exit test allows, or failing
    /// that its exact trip count.
    fn most_trips(&self, counters: &Counters, floats: FloatMode) -> Option<i128> {
        let m = self.m;
        let by_limits = self.shape.exit_tests(m).filter_map(|test| {
            let goes_on = Inequality::of(m, Lane::of_scalar(m, test.condition), !test.ends_when)?;
            self.trips_to_limit(goes_on, Direction::Up, counters)
                .or_else(|| self.trips_to_limit(goes_on, Direction::Down, counters))
        });
        by_limits.min().or_else(|| {
            let count = self.shape.trip_count(m, MOST_COUNTED_TRIPS, floats)?;
            Some(count.trips.into())
        })
    }

    /// How often `goes_on` can hold, if one side is a counter that moves to the other in `direction`.
    fn trips_to_limit(
        &self,
        goes_on: Inequality,
        direction: Direction,
        counters: &Counters,
    ) -> Option<i128> {
        let Inequality { lesser, gap, greater, domain } = goes_on;
        let (tested, limit) = match direction {
            Direction::Up => (lesser, greater),
            Direction::Down => (greater, lesser),
        };
        let tested = self.as_sum(tested, 0).filter(|sum| sum.offset.is_point())?;
        let counter = counters.get(&tested.param)?;
        let first_tested = match counter.initial.and_then(|initial| initial.plus(tested.offset)) {
            Some(interval) => interval.wrapped_to(domain),
            None => domain,
        };
        let limit = self.known.interval_in(self.m, limit, domain, 0);

        let first = direction.as_climbing(first_tested)?.low;
        let last_passing = direction.as_climbing(limit)?.high - gap;
        let step = direction.as_climbing(counter.step)?;
        let may_wrap = last_passing.checked_add(step.high)? > direction.as_climbing(domain)?.high;
        if step.low <= 0 || may_wrap {
            return None;
        }
        Some(((last_passing - first).div_euclid(step.low) + 1).max(0))
    }
}
