//! Bounds the counters of a loop.
//!
//! A counter is a parameter that each trip adds to. One that climbs to a limit bounds the count of trips, and
//! that count bounds every counter.

use super::facts::{DEEPEST, Facts, Lane, Order};
use super::interval::Interval;
use crate::analysis::FloatMode;
use crate::analysis::loops::LoopShape;
use planish_ir::{HashMap, Module, Op, Value};

/// The most trips that are counted one by one, for a loop that has no counter with a limit.
const MOST_COUNTED: u32 = 64;

/// A loop with more ways to its next trip is left alone, since each is followed for each parameter.
const MOST_CONTINUES: usize = 8;

/// What holds of a loop's parameters on every trip. `facts` are those of the place before the loop.
pub fn bounds(
    m: &Module,
    shape: &LoopShape,
    facts: &Facts,
    floats: FloatMode,
) -> Option<Vec<(Lane, Interval)>> {
    if shape.continues.len() > MOST_CONTINUES {
        return None;
    }
    let places = m.params(shape.continuing).iter().copied().zip(0..).collect();
    let survey = Survey { m, shape, facts, places };
    let counters = survey.counters();
    if counters.is_empty() {
        return None;
    }
    let limits = shape.exit_tests(m).filter_map(|test| {
        survey.most_trips(Order::of(m, Lane::of(m, test.condition, 0), !test.ends_when)?, &counters)
    });
    let counted = || Some(shape.trip_count(m, MOST_COUNTED, floats)?.trips.into());
    let trips = Interval { low: 0, high: limits.min().or_else(counted)? };
    let reach = |counter: &Counter| counter.first?.plus(counter.step.times(trips)?);
    Some(counters.iter().filter_map(|(&lane, counter)| Some((lane, reach(counter)?))).collect())
}

struct Counter {
    first: Option<Interval>,
    step: Interval,
}

struct Survey<'s> {
    m: &'s Module,
    shape: &'s LoopShape,
    facts: &'s Facts,
    /// The place of each parameter of the continuing block.
    places: HashMap<Value, usize>,
}

impl Survey<'_> {
    fn counters(&self) -> HashMap<Lane, Counter> {
        let (m, mut counters) = (self.m, HashMap::default());
        for variable in self.shape.induction_variables(m) {
            for lane in Lane::all(m, variable.param).filter(|lane| lane.width(m).is_some()) {
                let next = Lane::of(m, variable.next, lane.index);
                if let Some((_, step)) = self.offset(next, 0).filter(|(base, _)| *base == lane) {
                    let first = Lane::of(m, variable.initial, lane.index);
                    counters
                        .insert(lane, Counter { first: self.facts.interval(m, first, 0), step });
                }
            }
        }
        counters
    }

    /// A lane as a parameter of the body, and what has been added to that.
    fn offset(&self, lane: Lane, depth: u8) -> Option<(Lane, Interval)> {
        let m = self.m;
        let sum = |base: usize, sign: i128| {
            let (param, offset) = self.offset(lane.operand(m, base), depth + 1)?;
            let added = self.facts.interval(m, lane.operand(m, 1 - base), depth)?;
            Some((param, offset.plus(added.times(Interval::just(sign))?)?))
        };
        match m.op(lane.value) {
            Op::Param if m.param_block(lane.value) == self.shape.body => {
                Some((lane, Interval::just(0)))
            }
            _ if depth == DEEPEST => None,
            Op::IAdd => sum(0, 1).or_else(|| sum(1, 1)),
            Op::ISub => sum(0, -1),
            Op::Param => {
                let place = *self.places.get(&lane.value)?;
                let mut passed = self.shape.continues.iter().map(|&jump| {
                    self.offset(Lane::of(m, m.arg(jump, place), lane.index), depth + 1)
                });
                let first = passed.next()??;
                passed.try_fold(first, |(param, all), other| {
                    other.filter(|other| other.0 == param).map(|other| (param, all.hull(other.1)))
                })
            }
            _ => None,
        }
    }

    /// How often a loop can go round, if it does so only while `order` holds.
    fn most_trips(&self, order: Order, counters: &HashMap<Lane, Counter>) -> Option<i128> {
        let (m, domain) = (self.m, order.domain);
        // A counter that falls to a limit climbs to it once both are negated.
        let climb = |tested: Lane, limit: Lane, sign: i128| {
            let turned = |interval: Interval| interval.times(Interval::just(sign));
            let (param, offset) = self.offset(tested, 0)?;
            let (counter, offset) = (counters.get(&param)?, Interval::just(offset.only()?));
            let first = counter.first.and_then(|first| first.plus(offset));
            let first = turned(first.map_or(domain, |first| first.within(domain)))?.low;
            let last = turned(self.facts.read(m, limit, domain, 0))?.high - order.gap;
            let step = turned(counter.step)?;
            let never_wraps = last.checked_add(step.high)? <= turned(domain)?.high;
            (step.low > 0 && never_wraps).then(|| ((last - first).div_euclid(step.low) + 1).max(0))
        };
        climb(order.lesser, order.greater, 1).or_else(|| climb(order.greater, order.lesser, -1))
    }
}
