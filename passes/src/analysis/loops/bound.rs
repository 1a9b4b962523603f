//! Finds the most trips that a loop can make, by running it on what is known before the shader runs.
//!
//! A branch on a value that is not known goes both ways, and where paths meet a value stays known
//! only if they agree on it. So any counters, tests and run-time exits are handled alike.

use crate::analysis::FloatMode;
use crate::utils::constants;
use planish_ir::{Block, HashMap, HashSet, Module, Op, Props, Value, Values};
use smallvec::SmallVec;

/// A constant for each of some values that is known.
pub type Known = SmallVec<[Option<Value>; 4]>;

pub enum Bound {
    /// What the loop's parameters are known to be on each trip. The last never starts another.
    Trips(Vec<Known>),
    /// Its counters decide when it ends, and it has not ended yet.
    TooMany,
    Unknown,
}

/// `most` is how often the loop may go round.
pub fn bound(m: &mut Module, construct: Value, most: usize, floats: FloatMode) -> Bound {
    let (known, counted, arrivals, exits, mut inside): (_, _, _, _, HashSet<Block>) =
        Default::default();
    for block in m.blocks(construct) {
        inside.insert(block);
        m.walk(block, &mut |inst| {
            inside.extend(
                m.op(inst)
                    .is(Props::CONSTRUCT)
                    .then(|| m.merge(inst))
                    .into_iter()
                    .chain(m.blocks(inst)),
            )
        });
    }
    let mut simulator =
        Simulator { floats, known, counted, arrivals, exits, inside, is_counting: false };
    let first = m.edge_args(construct).iter().map(|&value| simulator.get(m, value));
    let mut trips: Vec<Known> = vec![first.collect()];
    loop {
        simulator.is_counting = false;
        let Some(next) = simulator.trip(m, construct, &trips[trips.len() - 1]) else {
            return Bound::Trips(trips);
        };
        // A flag that is set on one trip may be tested only on the next.
        if Some(&next) == trips.last() || (!simulator.is_counting && trips.len() > 1) {
            return Bound::Unknown;
        }
        if trips.len() > most {
            return Bound::TooMany;
        }
        trips.push(next);
    }
}

struct Simulator {
    floats: FloatMode,
    known: HashMap<Value, Option<Value>>,
    /// The conditions that a known value takes part in, though they are not known themselves.
    counted: HashSet<Value>,
    /// What the jumps so far agree that they pass to each block.
    arrivals: HashMap<Block, Known>,
    /// For each branch on a counter, whether it holds a way out of the loop.
    exits: HashMap<Value, bool>,
    /// The blocks that a jump can go to without leaving the loop.
    inside: HashSet<Block>,
    /// Whether this trip has come to a branch on a counter that holds a way out.
    is_counting: bool,
}

impl Simulator {
    /// What is passed to the next trip, if there may be one.
    fn trip(&mut self, m: &mut Module, construct: Value, first: &Known) -> Option<Known> {
        let (body, continuing) = (m.blocks(construct)[0], m.blocks(construct)[1]);
        self.set(m, body, first);
        self.block(m, body);
        self.arrive(m, continuing).then(|| self.block(m, continuing));
        self.arrivals.remove(&body)
    }

    fn get(&self, m: &Module, value: Value) -> Option<Value> {
        let value = m.resolve(value);
        if m.is_constant(value) {
            (m.op(value) != Op::Undef).then_some(value)
        } else {
            *self.known.get(&value)?
        }
    }

    fn counts(&self, m: &Module, value: Value) -> bool {
        let value = m.resolve(value);
        self.known.get(&value).is_some_and(Option::is_some) || self.counted.contains(&value)
    }

    fn set(&mut self, m: &Module, block: Block, values: &Known) {
        self.known.extend(m.params(block).iter().copied().zip(values.iter().copied()));
    }

    /// Goes on at `block`, if any jump has come to it.
    fn arrive(&mut self, m: &Module, block: Block) -> bool {
        self.arrivals.remove(&block).inspect(|values| self.set(m, block, values)).is_some()
    }

    fn block(&mut self, m: &mut Module, block: Block) {
        let mut cursor = m.cursor(block);
        while let Some(inst) = cursor.next(m) {
            let op = m.op(inst);
            if op.is(Props::JUMP) {
                let passed: Known = m.args(inst).iter().map(|&arg| self.get(m, arg)).collect();
                let agreed = self.arrivals.entry(m.target(inst)).or_insert_with(|| passed.clone());
                agreed
                    .iter_mut()
                    .zip(passed)
                    .for_each(|(agreed, value)| *agreed = agreed.filter(|_| *agreed == value));
            } else if op.is(Props::CONSTRUCT) {
                self.construct(m, inst);
                if !self.arrive(m, m.merge(inst)) {
                    return;
                }
            } else if op.is(Props::PURE) {
                self.known.insert(inst, self.evaluate(m, inst));
                let is_counted = matches!(op, Op::And | Op::Or | Op::Not | Op::Select)
                    && m.args(inst).iter().any(|&arg| self.counts(m, arg));
                self.counted.extend(is_counted.then_some(inst));
            }
        }
    }

    fn construct(&mut self, m: &mut Module, construct: Value) {
        let (op, blocks) = (m.op(construct), m.blocks(construct));
        if op == Op::Loop {
            // One trip with nothing known of its parameters stands for them all.
            self.trip(m, construct, &m.params(blocks[0]).iter().map(|_| None).collect());
            return;
        }
        let selector = m.arg(construct, 0);
        if op != Op::Scope && self.counts(m, selector) {
            self.is_counting |=
                *self.exits.entry(construct).or_insert_with(|| can_end(m, construct, &self.inside));
            self.counted.extend(
                m.results(construct)
                    .iter()
                    .filter(|&&result| m.ty(result) == planish_ir::Type::BOOL),
            );
        }
        match self.get(m, selector).and_then(|constant| m.bits(constant)) {
            Some(bits) if op == Op::If => self.block(m, blocks[usize::from(bits == 0)]),
            Some(bits) => self.block(m, m.case_for(construct, bits)),
            None => blocks.into_iter().for_each(|block| self.block(m, block)),
        }
    }

    fn evaluate(&self, m: &mut Module, inst: Value) -> Option<Value> {
        let (op, ty) = (m.op(inst), m.ty(inst));
        let args: Known = m
            .args(inst)
            .iter()
            .map(|&arg| if m.op(arg) == Op::Literal { Some(arg) } else { self.get(m, arg) })
            .collect();
        let truth = |arg: &Option<Value>| m.splat_bits((*arg)?);
        match op {
            Op::And | Op::Or
                if let Some(&decided) =
                    args.iter().find(|arg| truth(arg) == Some((op == Op::Or).into())) =>
            {
                decided
            }
            Op::Select if let Some(condition) = truth(&args[0]) => {
                args[if condition == 0 { 2 } else { 1 }]
            }
            Op::Select if args[1] == args[2] => args[1],
            _ => {
                let args: Values = args.into_iter().collect::<Option<_>>()?;
                self.floats.may_work_out(m, inst).then(|| {
                    constants::rearrange(m, op, ty, &args)
                        .or_else(|| constants::evaluate(m, op, ty, &args))
                })?
            }
        }
    }
}

/// Whether a branch holds a return, a discard, or a jump to a block that is not `inside`.
fn can_end(m: &Module, branch: Value, inside: &HashSet<Block>) -> bool {
    let mut ends = false;
    for block in m.blocks(branch) {
        m.walk(block, &mut |inst| {
            ends |= m.op(inst).is(Props::TERMINATOR)
                && !(m.op(inst).is(Props::JUMP) && inside.contains(&m.target(inst)))
        });
    }
    ends
}
