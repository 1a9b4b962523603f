//! Finds how often a loop goes round, by running its counters through the evaluator. So a count is
//! right for every kind of step, comparison and wrap-around, floats included.

use crate::analysis::FloatMode;
use planish_ir::eval::{self, Certainty, Operand};
use planish_ir::{Block, HashMap, Module, Op, Props, Shape, Value, Values};
use smallvec::SmallVec;

/// How many values may feed a loop's test.
const LONGEST_SLICE: usize = 64;

pub struct TripCount {
    /// How many times the test lets the loop go on. Other exits can end it sooner.
    pub trips: u32,
    /// An `if` that every trip comes to.
    pub test: Value,
    /// The value of its condition that ends the loop.
    pub ends_when: bool,
}

/// The ways through a loop.
pub struct Paths {
    pub body: Block,
    pub continuing: Block,
    /// Every jump to the continuing block.
    pub continues: Values,
    /// The only jump to the continuing block, if that ends the body.
    pub only_continue: Option<Value>,
    /// The only jump to the next trip, which ends the continuing block.
    pub next: Value,
    /// The `if`s that every trip comes to.
    certain: Values,
}

impl Paths {
    pub fn of(m: &Module, construct: Value) -> Option<Paths> {
        let (body, continuing) = (m.blocks(construct)[0], m.blocks(construct)[1]);
        let next = m.last(continuing).filter(|&last| m.jumps_to(last, body))?;
        let (mut certain, mut continues, mut repeats) = (Values::new(), Values::new(), false);
        for block in [body, continuing] {
            for inst in m.insts(block).filter(|&inst| m.op(inst).is(Props::CONSTRUCT)) {
                certain.extend(
                    (m.op(inst) == Op::If && (continues.is_empty() || block == continuing))
                        .then_some(inst),
                );
                for inner in m.blocks(inst) {
                    m.walk(inner, &mut |nested| {
                        continues.extend(m.jumps_to(nested, continuing).then_some(nested));
                        repeats |= m.jumps_to(nested, body);
                    });
                }
            }
        }
        let end = m.last(body).filter(|&last| m.jumps_to(last, continuing));
        let only_continue = end.filter(|_| continues.is_empty());
        continues.extend(end);
        (!repeats).then_some(Paths { body, continuing, continues, only_continue, next, certain })
    }

    /// Each `if` that every trip comes to and that can end the loop, with the value of its condition that does.
    pub fn exits(&self, m: &Module, construct: Value) -> impl Iterator<Item = (Value, bool)> {
        self.certain.iter().filter_map(move |&test| {
            let arm =
                m.blocks(test).iter().position(|&arm| self.always_leaves(m, construct, arm))?;
            Some((test, arm == 0))
        })
    }

    /// The smallest count up to `most` that a test gives.
    pub fn trip_count(
        &self,
        m: &Module,
        construct: Value,
        most: u32,
        floats: FloatMode,
    ) -> Option<TripCount> {
        let counts = self.exits(m, construct).filter_map(|(test, ends_when)| {
            let mut slice = Slice {
                m,
                paths: self,
                construct,
                floats,
                steps: Vec::new(),
                counters: Vec::new(),
                places: HashMap::default(),
            };
            Some(TripCount {
                trips: slice.count(m.arg(test, 0), ends_when, most)?,
                test,
                ends_when,
            })
        });
        counts.min_by_key(|count| count.trips)
    }

    /// Whether an arm is straight code that ends by leaving the loop.
    fn always_leaves(&self, m: &Module, construct: Value, arm: Block) -> bool {
        let leaves = |last: Value| m.jumps_to(last, m.merge(construct)) || m.op(last) == Op::Return;
        m.last(arm).is_some_and(leaves) && !m.insts(arm).any(|inst| m.op(inst).is(Props::CONSTRUCT))
    }
}

/// One scalar that is worked out on each trip.
struct Step {
    shape: Shape,
    bits: u64,
    /// The op and the places of its operands. Constants and counters have none.
    formula: Option<(Op, SmallVec<[usize; 3]>)>,
}

/// The part of a loop that feeds its test.
struct Slice<'s> {
    m: &'s Module,
    paths: &'s Paths,
    construct: Value,
    floats: FloatMode,
    steps: Vec<Step>,
    /// The place of each parameter, and the value that it gets for the next trip.
    counters: Vec<(usize, Value)>,
    places: HashMap<Value, usize>,
}

impl Slice<'_> {
    /// Where in `steps` a value is worked out, if it depends on nothing but counters.
    fn place(&mut self, value: Value, depth: usize) -> Option<usize> {
        let (m, value) = (self.m, self.m.resolve(value));
        if let Some(&known) = self.places.get(&value) {
            return Some(known);
        }
        let shape = m
            .shape(m.ty(value))
            .filter(|shape| shape.lanes() == 1 && depth + self.steps.len() < LONGEST_SLICE)?;
        let position = |block| m.params(block).iter().position(|&param| param == value);
        let step = match m.op(value) {
            _ if shape.scalar.is_float() && self.floats == FloatMode::Untouched => return None,
            Op::Constant => Step { shape, bits: m.bits(value)?, formula: None },
            Op::Param if m.param_block(value) == self.paths.continuing => {
                return self.place(
                    m.arg(self.paths.only_continue?, position(self.paths.continuing)?),
                    depth + 1,
                );
            }
            Op::Param => {
                let index = position(self.paths.body)?;
                self.counters.push((self.steps.len(), m.arg(self.paths.next, index)));
                Step {
                    shape,
                    bits: m.bits(m.resolve(m.edge_args(self.construct)[index]))?,
                    formula: None,
                }
            }
            op if op.is(Props::PURE)
                && !op.is(Props::APPROXIMATE)
                && !m.flags(value).contains(planish_ir::Flags::DECORATED) =>
            {
                let operands = m
                    .args(value)
                    .iter()
                    .map(|&arg| self.place(arg, depth + 1))
                    .collect::<Option<_>>()?;
                Step { shape, bits: 0, formula: Some((op, operands)) }
            }
            _ => return None,
        };
        self.steps.push(step);
        self.places.insert(value, self.steps.len() - 1);
        Some(self.steps.len() - 1)
    }

    fn count(&mut self, condition: Value, ends_when: bool, most: u32) -> Option<u32> {
        let condition = self.place(condition, 0)?;
        let tested = self.steps.len();
        let mut updates = Vec::new();
        while let Some(&(counter, next)) = self.counters.get(updates.len()) {
            updates.push((counter, self.place(next, 0)?));
        }
        for trips in 0..=most {
            self.run(0..tested)?;
            if (self.steps[condition].bits != 0) == ends_when {
                return Some(trips);
            }
            self.run(tested..self.steps.len())?;
            let values: SmallVec<[u64; 4]> =
                updates.iter().map(|&(_, next)| self.steps[next].bits).collect();
            updates
                .iter()
                .zip(values)
                .for_each(|(&(counter, _), bits)| self.steps[counter].bits = bits);
        }
        None
    }

    fn run(&mut self, places: std::ops::Range<usize>) -> Option<()> {
        for place in places {
            let Step { shape, formula: Some((op, operands)), .. } = &self.steps[place] else {
                continue;
            };
            let operand = |&at: &usize| Operand {
                shape: self.steps[at].shape,
                lanes: std::slice::from_ref(&self.steps[at].bits),
            };
            let mut out = eval::Lanes::default();
            let outcome = eval::evaluate(
                *op,
                *shape,
                &operands.iter().map(operand).collect::<SmallVec<[_; 3]>>(),
                &mut out,
            );
            self.steps[place].bits = (outcome == Ok(Certainty::Defined)).then_some(out[0])?;
        }
        Some(())
    }
}
