//! Writes out each trip of a loop whose trip count is constant.

use crate::analysis::loops::{LoopInfo, LoopShape, TripCount};
use crate::analysis::{FloatMode, bodies, has_invariant};
use crate::manager::{Choice, Context, Pass, PassOption, choices};
use planish_ir::{
    Block, Builder, Cloner, Flags, HashSet, Module, Op, Props, Result, Value, Values, limits,
};
use std::rc::Rc;

const MAX: PassOption = PassOption::number("max", 256, "the most trips of a loop that is unrolled");
choices! {
    enum Grow { Always = "always", Marked = "marked", Never = "never" }
}
const GROW: Choice<Grow> = Choice::new(
    "grow",
    "when unrolling may make the code larger: always, for a loop marked to unroll, or never",
);

pub static UNROLL: Pass =
    Pass::new("unroll", "writes out loops that have a constant trip count", run)
        .knowing_cascades()
        .with_options(&[MAX, GROW.option]);

/// The most instructions that one loop becomes.
const LARGEST: usize = 100_000;

/// The labels, branches and merge of a loop, less the jumps and the test that its blocks count.
const OVERHEAD: usize = 3;

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    if !m.may_hold(Op::Loop) {
        return Ok(false);
    }
    let (most, grow, floats) = (cx.option(&MAX), cx.choice(&GROW), cx.float_mode());
    // Unrolling turns work on the counter into constants, which round as the host does and not as
    // the device does. Invariant outputs that are computed alike must stay alike, so whether a loop
    // goes may not depend on its size or on a hint.
    let is_selective = grow != Grow::Always;
    if is_selective && floats != FloatMode::Fast && has_invariant(m) {
        return Ok(false);
    }
    let mut unroller = Unroller {
        loops: cx.loops(),
        most,
        grow,
        floats,
        cloner: Cloner::default(),
        changed: false,
    };
    bodies(m).into_iter().for_each(|body| unroller.block(m, body));
    Ok(unroller.changed)
}

struct Unroller<'c> {
    loops: &'c mut LoopInfo,
    most: u32,
    grow: Grow,
    floats: FloatMode,
    cloner: Cloner,
    changed: bool,
}

impl Unroller<'_> {
    fn block(&mut self, m: &mut Module, block: Block) {
        let mut cursor = m.cursor(block);
        while let Some(inst) = cursor.next(m) {
            if m.op(inst).is(Props::CONSTRUCT) {
                m.blocks(inst).into_iter().for_each(|inner| self.block(m, inner));
                if let Some((shape, count)) = self.plan(m, inst) {
                    self.unroll(m, inst, &shape, &count);
                    // The shapes of the loops around this one have changed.
                    self.loops.clear();
                    self.changed = true;
                }
            }
        }
    }

    fn plan(&mut self, m: &Module, construct: Value) -> Option<(Rc<LoopShape>, TripCount)> {
        let flags = m.flags(construct);
        if m.op(construct) != Op::Loop || flags.contains(Flags::KEEP) {
            return None;
        }
        let shape = self.loops.shape(m, construct)?;
        let carried = m.results(construct).iter().chain(m.params(shape.continuing));
        if !carried.clone().all(|&value| m.is_data(m.ty(value))) {
            return None;
        }
        let size = m.size(shape.body) + m.size(shape.continuing);
        let room = LARGEST.min((limits::INSTRUCTIONS as usize).saturating_sub(m.value_count()));
        let may_grow = self.grow == Grow::Always
            || (self.grow == Grow::Marked && flags.contains(Flags::EXPAND));
        let now = size + m.params(shape.body).len() + OVERHEAD;
        let fitting = if may_grow {
            room / size
        } else {
            let lasting = lasting_size(m, construct, &shape);
            now.saturating_sub(lasting.once) / lasting.each_trip.max(1)
        };
        let most = self.most.min(fitting.min(room / size) as u32);
        shape.trip_count(m, most, self.floats).map(|count| (shape, count))
    }

    /// Makes the loop a scope that holds the trips.
    fn unroll(&mut self, m: &mut Module, construct: Value, shape: &LoopShape, count: &TripCount) {
        let block = m.new_block();
        let mut values = Values::from_slice(m.edge_args(construct));
        for trip in 0..=count.trips {
            self.cloner.map_all(m.params(shape.body), &values);
            if !self.trip(m, shape, count, trip == count.trips, block) {
                break;
            }
            values = self.cloner.args(m, shape.back_edge);
        }
        m.make_scope(construct, block);
    }

    /// Copies one trip to the end of `into`, and says whether another follows.
    fn trip(
        &mut self,
        m: &mut Module,
        shape: &LoopShape,
        count: &TripCount,
        is_last: bool,
        into: Block,
    ) -> bool {
        let goes_on = match shape.only_continue {
            Some(jump) => {
                let goes_on = self.copy(m, shape.body, Some(jump), count, is_last, into);
                let passed = self.cloner.args(m, jump);
                self.cloner.map_all(m.params(shape.continuing), &passed);
                goes_on
            }
            None => {
                let (scope, inner) = Builder::at_end(m, into).scope();
                self.cloner.map_block(m, shape.continuing, m.merge(scope));
                self.copy(m, shape.body, None, count, is_last, inner) || {
                    Builder::at_end(m, into).effect(Op::Unreachable, &[]);
                    false
                }
            }
        };
        goes_on && self.copy(m, shape.continuing, Some(shape.back_edge), count, is_last, into)
    }

    /// Copies a block without its `end`. On the last trip it stops at the test, and says so.
    fn copy(
        &mut self,
        m: &mut Module,
        block: Block,
        end: Option<Value>,
        count: &TripCount,
        is_last: bool,
        into: Block,
    ) -> bool {
        let mut cursor = m.cursor(block);
        while let Some(inst) = cursor.next(m).filter(|&inst| Some(inst) != end) {
            if inst != count.test.branch {
                self.cloner.copy(m, inst, into.value());
                continue;
            }
            let taken = m.blocks(inst)[usize::from(is_last != count.test.ends_when)];
            if is_last {
                self.cloner.copy_block(m, taken, into.value());
                return false;
            }
            let (scope, inner) = Builder::at_end(m, into).scope();
            self.cloner.map_block(m, m.merge(inst), m.merge(scope));
            self.cloner.copy_block(m, taken, inner.value());
        }
        true
    }
}

/// How many SPIR-V instructions are left of an unrolled loop once its counters are folded in.
#[derive(Default)]
struct Lasting {
    each_trip: usize,
    /// What is the same in every trip, and so is left only once.
    once: usize,
}

/// An author who marks a loop expects the local arrays that it counts through to become values. For
/// such a loop the estimate trusts that, and that the trips share their invariant work.
fn lasting_size(m: &Module, construct: Value, shape: &LoopShape) -> Lasting {
    let is_known = |known: &HashSet<Value>, value: Value| {
        m.is_module_level(value) && m.op(value) != Op::Global || known.contains(&value)
    };
    // A counter is first taken to be known if it starts so, and is then checked against what it gets.
    let starts_known =
        shape.induction_variables(m).filter(|variable| m.is_constant(m.resolve(variable.initial)));
    let mut counters: Values = starts_known.map(|variable| variable.param).collect();
    loop {
        let mut known: HashSet<Value> = counters.iter().copied().collect();
        let mut left = Vec::new();
        for block in [shape.body, shape.continuing] {
            m.walk(block, &mut |inst| match m.op(inst) {
                _ if Some(inst) == shape.only_continue => {
                    let passed = std::iter::zip(m.params(shape.continuing), m.args(inst));
                    let params: Values =
                        passed.filter(|p| is_known(&known, *p.1)).map(|p| *p.0).collect();
                    known.extend(params);
                }
                op if op.is(Props::PURE)
                    && m.args(inst).iter().all(|&arg| is_known(&known, arg)) =>
                {
                    known.insert(inst);
                }
                Op::If if is_known(&known, m.arg(inst, 0)) => {}
                op if op.is(Props::JUMP) => {}
                _ => left.push(inst),
            });
        }
        let count = counters.len();
        let next = |param| shape.induction_variable(m, param).map(|variable| variable.next);
        counters.retain(|param| next(*param).is_some_and(|next| is_known(&known, next)));
        if counters.len() == count {
            let mut size = Lasting::default();
            if m.flags(construct).contains(Flags::EXPAND) {
                left.retain(|&inst| !is_promoted_later(m, inst, |index| is_known(&known, index)));
                size.once = take_invariant(m, shape, &mut left);
            }
            size.each_trip = left.iter().map(|&inst| written_size(m, inst)).sum();
            return size;
        }
    }
}

fn written_size(m: &Module, inst: Value) -> usize {
    if m.op(inst).is(Props::CONSTRUCT) { 7 + m.results(inst).len() } else { 1 }
}

/// Whether `inst` points to, loads or stores a part of a local variable, by indices that are known.
fn is_promoted_later(m: &Module, inst: Value, is_known: impl Fn(Value) -> bool) -> bool {
    let pointer = if matches!(m.op(inst), Op::Load | Op::Store) { m.arg(inst, 0) } else { inst };
    match (m.op(pointer), m.args(pointer)) {
        (Op::Access, &[base, ref indices @ ..]) => {
            m.op(base) == Op::Var && indices.iter().all(|&index| is_known(index))
        }
        _ => false,
    }
}

/// Takes the pure instructions that no trip changes out of `insts`, and counts them.
fn take_invariant(m: &Module, shape: &LoopShape, insts: &mut Vec<Value>) -> usize {
    let mut varying = HashSet::<Value>::default();
    for block in [shape.body, shape.continuing] {
        varying.extend(m.params(block));
        m.walk(block, &mut |inst| {
            if m.op(inst).is(Props::CONSTRUCT) {
                varying.extend(m.results(inst));
                varying.extend(m.blocks(inst).into_iter().flat_map(|inner| m.params(inner)));
            }
            if !m.op(inst).is(Props::PURE) || m.args(inst).iter().any(|arg| varying.contains(arg)) {
                varying.insert(inst);
            }
        });
    }
    let count = insts.len();
    insts.retain(|inst| varying.contains(inst));
    count - insts.len()
}
