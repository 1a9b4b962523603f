//! Removes the tests and clamps of integers whose range decides them.
//!
//! Ranges come from arithmetic, from the tests that lead to a place, and from how far a loop can count. So a
//! loop that has a bound of its own loses the countdown that WGSL compilers add to make every loop end.

mod counters;
mod facts;
mod interval;

use crate::analysis::Analyses;
use crate::analysis::loops::LoopInfo;
use crate::analysis::{FloatMode, bodies};
use crate::manager::{Context, Pass};
use Op::*;
use facts::{Facts, Lane, domain};
use planish_ir::{Block, Flags, Module, Op, Props, Result, Value};
use smallvec::SmallVec;

pub static RANGES: Pass =
    Pass::new("ranges", "removes tests and clamps that the range of an integer decides", run)
        .knowing_cascades()
        .preserving(Analyses::CALL_GRAPH.union(Analyses::LOOPS));

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    let mut state = Ranges { floats: cx.float_mode(), loops: cx.loops(), changed: false };
    let mut facts = Facts::default();
    bodies(m).into_iter().for_each(|body| facts.scoped(|facts| state.block(m, body, facts)));
    Ok(state.changed)
}

struct Ranges<'c> {
    loops: &'c mut LoopInfo,
    floats: FloatMode,
    changed: bool,
}

impl Ranges<'_> {
    /// The caller forgets what this learns.
    fn block(&mut self, m: &mut Module, block: Block, facts: &mut Facts) {
        let mut cursor = m.cursor(block);
        while let Some(inst) = cursor.next(m) {
            let simpler = match m.op(inst) {
                IEq | INe | ULt | ULe | UGt | UGe | SLt | SLe | SGt | SGe | All | Any => {
                    decided_test(m, inst, facts)
                }
                UMin | UMax | SMin | SMax => decided_clamp(m, inst, facts),
                op if op.is(Props::CONSTRUCT) => {
                    self.construct(m, inst, facts);
                    None
                }
                _ => None,
            };
            if let Some(simpler) = simpler.filter(|_| !m.flags(inst).contains(Flags::DECORATED)) {
                m.substitute(inst, simpler);
                self.changed = true;
            }
        }
    }

    fn construct(&mut self, m: &mut Module, construct: Value, facts: &mut Facts) {
        let (op, blocks) = (m.op(construct), m.blocks(construct));
        if op == Loop
            && let Some(shape) = self.loops.shape(m, construct)
        {
            let bounds = counters::bounds(m, &shape, facts, self.floats);
            bounds.into_iter().flatten().for_each(|(lane, bound)| facts.learn(m, lane, bound));
        }
        let condition = (op == If).then(|| Lane::of(m, m.arg(construct, 0), 0));
        for (place, &block) in blocks.iter().enumerate() {
            // An arm that only jumps has nothing to gain.
            if m.first(block) != m.last(block) {
                facts.scoped(|facts| {
                    condition.inspect(|&condition| facts.assume(m, condition, place == 0, 0));
                    self.block(m, block, facts);
                });
            }
        }
        if let Some(condition) = condition
            && let Some(place) = blocks.iter().position(|&arm| goes_elsewhere(m, construct, arm))
        {
            facts.assume(m, condition, place != 0, 0);
        }
    }
}

/// Whether an arm is straight code that does not come back to what follows its `if`.
fn goes_elsewhere(m: &Module, branch: Value, arm: Block) -> bool {
    m.last(arm).is_some_and(|last| !m.jumps_to(last, m.merge(branch)))
        && !m.insts(arm).any(|inst| m.op(inst).is(Props::CONSTRUCT))
}

fn decided_test(m: &mut Module, test: Value, facts: &Facts) -> Option<Value> {
    let outcomes = Lane::all(m, test).map(|lane| facts.outcome(m, lane, 0).map(u64::from));
    let lanes: SmallVec<[u64; 4]> = outcomes.collect::<Option<_>>()?;
    Some(m.from_lanes(m.ty(test), &lanes))
}

/// The operand that a `min` or a `max` gives in every lane.
fn decided_clamp(m: &Module, clamp: Value, facts: &Facts) -> Option<Value> {
    let wins = |lane: Lane, place: usize| {
        let domain = domain(m, lane)?;
        let [own, other] =
            [place, 1 - place].map(|at| facts.read(m, lane.operand(m, at), domain, 0));
        Some(if let UMin | SMin = m.op(clamp) {
            own.high <= other.low
        } else {
            own.low >= other.high
        })
    };
    let place =
        (0..2).find(|&place| Lane::all(m, clamp).all(|lane| wins(lane, place) == Some(true)))?;
    Some(m.resolve(m.arg(clamp, place))).filter(|&winner| m.ty(winner) == m.ty(clamp))
}
