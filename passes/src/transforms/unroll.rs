//! Writes out each trip of a loop whose trip count is constant.

use crate::analysis::{FloatMode, bodies, has_invariant};
use crate::trip_count::{Paths, TripCount};
use crate::{Context, Pass, PassOption};
use planish_ir::{
    Block, Builder, Cloner, Flags, HashSet, Module, Op, Props, Result, Value, Values, limits,
};

const MAX: PassOption = PassOption::number("max", 256, "the most trips of a loop that is unrolled");
const GROW: PassOption = PassOption::choice(
    "grow",
    &["always", "marked", "never"],
    "when unrolling may make the code larger: always, for a loop marked to unroll, or never",
);

crate::submit! {
    Pass::new("unroll", "writes out loops that have a constant trip count", run)
        .knowing_cascades()
        .with_options(&[MAX, GROW])
}

/// The most instructions that one loop becomes.
const LARGEST: usize = 100_000;

/// The labels, branches and merge of a loop, less the jumps and the test that its blocks count.
const OVERHEAD: usize = 3;

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    if !m.may_hold(Op::Loop) {
        return Ok(false);
    }
    let (most, grow, floats) = (cx.option(&MAX), cx.option(&GROW), cx.float_mode());
    // Unrolling turns work on the counter into constants, which round as the host does and not as
    // the device does. Invariant outputs that are computed alike must stay alike, so whether a loop
    // goes may not depend on its size or on a hint.
    let is_selective = GROW.choices()[grow as usize] != "always";
    if is_selective && floats != FloatMode::Fast && has_invariant(m) {
        return Ok(false);
    }
    let mut unroller = Unroller { most, grow, floats, cloner: Cloner::default(), changed: false };
    bodies(m).into_iter().for_each(|body| unroller.block(m, body));
    Ok(unroller.changed)
}

struct Unroller {
    most: u32,
    grow: u32,
    floats: FloatMode,
    cloner: Cloner,
    changed: bool,
}

impl Unroller {
    fn block(&mut self, m: &mut Module, block: Block) {
        let mut cursor = m.cursor(block);
        while let Some(inst) = cursor.next(m) {
            if m.op(inst).is(Props::CONSTRUCT) {
                m.blocks(inst).into_iter().for_each(|inner| self.block(m, inner));
                if let Some((paths, count)) = self.plan(m, inst) {
                    self.unroll(m, inst, &paths, &count);
                    self.changed = true;
                }
            }
        }
    }

    fn plan(&self, m: &Module, construct: Value) -> Option<(Paths, TripCount)> {
        let flags = m.flags(construct);
        if m.op(construct) != Op::Loop || flags.contains(Flags::KEEP) {
            return None;
        }
        let paths = Paths::of(m, construct)?;
        let carried = m.results(construct).iter().chain(m.params(paths.continuing));
        if !carried.clone().all(|&value| m.is_data(m.ty(value))) {
            return None;
        }
        let size = m.size(paths.body) + m.size(paths.continuing);
        let room = LARGEST.min((limits::INSTRUCTIONS as usize).saturating_sub(m.value_count()));
        let may_grow = self.grow == 0 || (self.grow == 1 && flags.contains(Flags::EXPAND));
        let now = size + m.params(paths.body).len() + OVERHEAD;
        let fitting = if may_grow {
            room / size
        } else {
            let lasting = lasting_size(m, construct, &paths);
            now.saturating_sub(lasting.once) / lasting.each_trip.max(1)
        };
        let most = self.most.min(fitting.min(room / size) as u32);
        paths.trip_count(m, construct, most, self.floats).map(|count| (paths, count))
    }

    /// Makes the loop a scope that holds the trips.
    fn unroll(&mut self, m: &mut Module, construct: Value, paths: &Paths, count: &TripCount) {
        let block = m.new_block();
        let mut values = Values::from_slice(m.edge_args(construct));
        for trip in 0..=count.trips {
            self.cloner.map_all(m.params(paths.body), &values);
            if !self.trip(m, paths, count, trip == count.trips, block) {
                break;
            }
            values = self.cloner.args(m, paths.next);
        }
        m.make_scope(construct, block);
    }

    /// Copies one trip to the end of `into`, and says whether another follows.
    fn trip(
        &mut self,
        m: &mut Module,
        paths: &Paths,
        count: &TripCount,
        is_last: bool,
        into: Block,
    ) -> bool {
        let goes_on = match paths.only_continue {
            Some(jump) => {
                let goes_on = self.copy(m, paths.body, Some(jump), count, is_last, into);
                let passed = self.cloner.args(m, jump);
                self.cloner.map_all(m.params(paths.continuing), &passed);
                goes_on
            }
            None => {
                let (scope, inner) = Builder::at_end(m, into).scope();
                self.cloner.map_block(m, paths.continuing, m.merge(scope));
                self.copy(m, paths.body, None, count, is_last, inner) || {
                    Builder::at_end(m, into).effect(Op::Unreachable, &[]);
                    false
                }
            }
        };
        goes_on && self.copy(m, paths.continuing, Some(paths.next), count, is_last, into)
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
            if inst != count.test {
                self.cloner.copy(m, inst, into.value());
                continue;
            }
            let taken = m.blocks(inst)[usize::from(is_last != count.ends_when)];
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
fn lasting_size(m: &Module, construct: Value, paths: &Paths) -> Lasting {
    let is_known = |known: &HashSet<Value>, value: Value| {
        m.is_module_level(value) && m.op(value) != Op::Global || known.contains(&value)
    };
    // A counter is first taken to be known if it starts so, and is then checked against what it gets.
    let mut counters: Values = std::iter::zip(m.params(paths.body), m.edge_args(construct))
        .filter_map(|(&param, &first)| m.is_constant(m.resolve(first)).then_some(param))
        .collect();
    loop {
        let mut known: HashSet<Value> = counters.iter().copied().collect();
        let mut left = Vec::new();
        for block in [paths.body, paths.continuing] {
            m.walk(block, &mut |inst| match m.op(inst) {
                _ if Some(inst) == paths.only_continue => {
                    let passed = std::iter::zip(m.params(paths.continuing), m.args(inst));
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
        let next = |param: Value| {
            m.params(paths.body).iter().position(|&p| p == param).map(|i| m.arg(paths.next, i))
        };
        counters.retain(|param| next(*param).is_some_and(|next| is_known(&known, next)));
        if counters.len() == count {
            let mut size = Lasting::default();
            if m.flags(construct).contains(Flags::EXPAND) {
                left.retain(|&inst| !is_promoted_later(m, inst, |index| is_known(&known, index)));
                size.once = take_invariant(m, paths, &mut left);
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
fn take_invariant(m: &Module, paths: &Paths, insts: &mut Vec<Value>) -> usize {
    let mut varying = HashSet::<Value>::default();
    for block in [paths.body, paths.continuing] {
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
