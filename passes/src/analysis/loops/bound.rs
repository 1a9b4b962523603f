//! An upper bound on the trip count of a loop, by abstract interpretation.
//!
//! The loop is run trip by trip on what is known before the shader runs: each value is a constant or
//! is unknown. As in conditional constant propagation, a branch on a constant goes one way and any
//! other goes every way, and where paths meet a value stays known only if they agree on it. The
//! bound is found when no path of a trip reaches the back edge. Every real run follows one of the
//! paths that were tried, so any counters, tests and run-time exits are handled alike.

use crate::analysis::FloatMode;
use crate::utils::constants;
use crate::utils::flow::block_taken;
use planish_ir::views::Loop;
use planish_ir::{Block, HashMap, HashSet, Module, Op, Props, Type, Value, Values};
use smallvec::SmallVec;

/// For each of a list of values, the constant that it is known to be.
pub type Known = SmallVec<[Option<Value>; 4]>;

/// What running a loop ahead of time has shown.
pub enum Bound {
    /// What the loop's parameters are known to be on each trip. The last never starts another.
    Trips(Vec<Known>),
    /// Its counters decide when it ends, and it has not ended within the limit.
    TooMany,
    /// Nothing that is known decides when it ends.
    Unknown,
}

/// Runs a loop until it must have ended, or has gone round `most` times.
pub fn bound(m: &mut Module, construct: Value, most: usize, floats: FloatMode) -> Bound {
    let mut interpreter = Interpreter {
        floats,
        constants: HashMap::default(),
        counter_conditions: HashSet::default(),
        incoming: HashMap::default(),
        can_exit: HashMap::default(),
        inner_targets: inner_targets(m, construct),
        has_tested_counter: false,
    };
    let mut params = interpreter.constants_of(m, m.edge_args(construct));
    let mut trips = Vec::new();
    loop {
        interpreter.has_tested_counter = false;
        let Some(next) = interpreter.run_trip(m, construct, &params) else {
            trips.push(params);
            return Bound::Trips(trips);
        };
        // A flag that is set on the first trip may be tested only on the second.
        let is_first_trip = trips.is_empty();
        if next == params || (!interpreter.has_tested_counter && !is_first_trip) {
            return Bound::Unknown;
        }
        trips.push(params);
        if trips.len() > most {
            return Bound::TooMany;
        }
        params = next;
    }
}

/// The blocks that a jump can go to without leaving the loop.
fn inner_targets(m: &Module, construct: Value) -> HashSet<Block> {
    let mut targets = HashSet::default();
    for block in m.blocks(construct) {
        targets.insert(block);
        m.walk(block, &mut |inst| {
            if m.op(inst).is(Props::CONSTRUCT) {
                targets.insert(m.merge(inst));
                targets.extend(m.blocks(inst));
            }
        });
    }
    targets
}

struct Interpreter {
    floats: FloatMode,
    /// The constant, if any, that each value had when it was last worked out.
    constants: HashMap<Value, Option<Value>>,
    /// The conditions that a known value takes part in, though they need not be known themselves.
    counter_conditions: HashSet<Value>,
    /// For each block that has been jumped to but not yet run, what those jumps agree that they pass.
    incoming: HashMap<Block, Known>,
    /// For each branch on a counter, whether it holds a way out of the loop.
    can_exit: HashMap<Value, bool>,
    /// See [`inner_targets`].
    inner_targets: HashSet<Block>,
    /// Whether this trip has come to a branch on a counter that holds a way out.
    has_tested_counter: bool,
}

impl Interpreter {
    /// Runs one trip with these parameters. Returns those of the next, if there may be one.
    fn run_trip(&mut self, m: &mut Module, construct: Value, params: &Known) -> Option<Known> {
        let Loop { body, continuing, .. } = m.as_loop(construct)?;
        self.bind_params(m, body, params);
        self.run_block(m, body);
        if self.enter(m, continuing) {
            self.run_block(m, continuing);
        }
        self.incoming.remove(&body)
    }

    fn run_block(&mut self, m: &mut Module, block: Block) {
        let mut cursor = m.cursor(block);
        while let Some(inst) = cursor.next(m) {
            let op = m.op(inst);
            if op.is(Props::JUMP) {
                self.run_jump(m, inst);
            } else if op.is(Props::CONSTRUCT) {
                self.run_construct(m, inst);
                if !self.enter(m, m.merge(inst)) {
                    return;
                }
            } else if op.is(Props::PURE) {
                let constant = self.evaluate(m, inst);
                self.constants.insert(inst, constant);
                if matches!(op, Op::And | Op::Or | Op::Not | Op::Select)
                    && m.args(inst).iter().any(|&operand| self.depends_on_counter(m, operand))
                {
                    self.counter_conditions.insert(inst);
                }
            }
        }
    }

    /// Meets what a jump passes with what the earlier jumps to its target have passed.
    fn run_jump(&mut self, m: &Module, jump: Value) {
        let passed = self.constants_of(m, m.args(jump));
        let agreed = self.incoming.entry(m.target(jump)).or_insert_with(|| passed.clone());
        for (agreed, passed) in agreed.iter_mut().zip(passed) {
            if *agreed != passed {
                *agreed = None;
            }
        }
    }

    fn run_construct(&mut self, m: &mut Module, construct: Value) {
        if let Some(inner_loop) = m.as_loop(construct) {
            // One trip with nothing known of its parameters stands for them all.
            let unknown = Known::from_elem(None, inner_loop.initial.len());
            self.run_trip(m, construct, &unknown);
            return;
        }
        if let Some(condition) = m.condition(construct) {
            if self.depends_on_counter(m, condition) {
                self.record_counter_test(m, construct);
            }
            if let Some(bits) = self.constant_of(m, condition).and_then(|known| m.bits(known)) {
                self.run_block(m, block_taken(m, construct, bits));
                return;
            }
        }
        for block in m.blocks(construct) {
            self.run_block(m, block);
        }
    }

    /// Records a branch on a counter. Its boolean results depend on the counter too, as that of a
    /// short-circuit `&&` does.
    fn record_counter_test(&mut self, m: &Module, branch: Value) {
        let find_exit = || holds_exit(m, branch, &self.inner_targets);
        self.has_tested_counter |= *self.can_exit.entry(branch).or_insert_with(find_exit);
        for &result in m.results(branch) {
            if m.ty(result) == Type::BOOL {
                self.counter_conditions.insert(result);
            }
        }
    }

    /// Says whether any jump has come to `block`, and if so binds its parameters.
    fn enter(&mut self, m: &Module, block: Block) -> bool {
        let Some(passed) = self.incoming.remove(&block) else { return false };
        self.bind_params(m, block, &passed);
        true
    }

    fn bind_params(&mut self, m: &Module, block: Block, values: &Known) {
        for (&param, &value) in m.params(block).iter().zip(values) {
            self.constants.insert(param, value);
        }
    }

    /// The constant or the literal that `value` is known to be.
    fn constant_of(&self, m: &Module, value: Value) -> Option<Value> {
        let value = m.resolve(value);
        match m.op(value) {
            Op::Undef => None,
            op if op == Op::Literal || m.is_constant(value) => Some(value),
            _ => *self.constants.get(&value)?,
        }
    }

    fn constants_of(&self, m: &Module, values: &[Value]) -> Known {
        values.iter().map(|&value| self.constant_of(m, value)).collect()
    }

    /// Whether `value` is one that the loop works out and that is known, or a condition made of one.
    fn depends_on_counter(&self, m: &Module, value: Value) -> bool {
        let value = m.resolve(value);
        matches!(self.constants.get(&value), Some(Some(_)))
            || self.counter_conditions.contains(&value)
    }

    /// The constant that a pure instruction gives. Some do even with an operand that is unknown.
    fn evaluate(&self, m: &mut Module, inst: Value) -> Option<Value> {
        let op = m.op(inst);
        let operands = self.constants_of(m, m.args(inst));
        // The truth of a boolean that is known, and is the same in every lane.
        let truth = |operand: Option<Value>| Some(m.splat_bits(operand?)? != 0);
        match (op, &operands[..]) {
            (Op::And, &[a, _]) if truth(a) == Some(false) => return a,
            (Op::And, &[_, b]) if truth(b) == Some(false) => return b,
            (Op::Or, &[a, _]) if truth(a) == Some(true) => return a,
            (Op::Or, &[_, b]) if truth(b) == Some(true) => return b,
            (Op::Select, &[condition, if_true, if_false]) => match truth(condition) {
                Some(true) => return if_true,
                Some(false) => return if_false,
                None if if_true == if_false => return if_true,
                None => {}
            },
            _ => {}
        }
        let operands: Values = operands.into_iter().collect::<Option<_>>()?;
        if !self.floats.may_work_out(m, inst) {
            return None;
        }
        let ty = m.ty(inst);
        constants::rearrange(m, op, ty, &operands)
            .or_else(|| constants::evaluate(m, op, ty, &operands))
    }
}

/// Whether a branch holds a return, a discard, or a jump to a block outside `inner_targets`.
fn holds_exit(m: &Module, branch: Value, inner_targets: &HashSet<Block>) -> bool {
    let mut found = false;
    for block in m.blocks(branch) {
        m.walk(block, &mut |inst| {
            let stays_inside =
                m.op(inst).is(Props::JUMP) && inner_targets.contains(&m.target(inst));
            found |= m.op(inst).is(Props::TERMINATOR) && !stays_inside;
        });
    }
    found
}
