//! Value range analysis of integers, which removes the comparisons and the clamps that a range
//! decides. It is like LLVM's correlated value propagation.
//!
//! One walk in program order learns an interval for a lane from three sources:
//!
//! - the condition of an `if`, in each arm, and after the `if` where one arm goes elsewhere;
//! - how far a loop can count (`counters`);
//! - arithmetic on the ranges of its operands (`known`).
//!
//! A fact is kept only while the walk is in the code that its source dominates, and every interval
//! allows for wrap-around. So a loop that has a bound of its own loses the countdown that WGSL
//! compilers add to make every loop end, and an index that has been tested loses its clamp.

mod counters;
mod interval;
mod known;
mod lanes;

use crate::analysis::loops::LoopInfo;
use crate::analysis::{Analyses, FloatMode};
use crate::manager::{Context, Pass};
use crate::utils::bodies;
use crate::utils::flow::is_only_terminator;
use known::KnownRanges;
use lanes::Lane;
use planish_ir::views::If;
use planish_ir::{Block, Flags, Module, Op, Props, Result, Value};
use smallvec::SmallVec;

pub static RANGES: Pass =
    Pass::new("ranges", "removes tests and clamps that the range of an integer decides", run)
        .knowing_cascades()
        .preserving(Analyses::CALL_GRAPH.union(Analyses::LOOPS));

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    let mut known = KnownRanges::new_in(cx.scratch());
    let mut propagator = Propagator { floats: cx.float_mode(), loops: cx.loops(), changed: false };
    for body in bodies(m) {
        known.scoped(|known| propagator.visit_block(m, body, known));
    }
    Ok(propagator.changed)
}

struct Propagator<'c> {
    floats: FloatMode,
    loops: &'c mut LoopInfo,
    changed: bool,
}

impl Propagator<'_> {
    /// What this adds to `known` holds only to the end of the block, so the caller must forget it.
    fn visit_block(&mut self, m: &mut Module, block: Block, known: &mut KnownRanges) {
        use Op::*;
        let mut cursor = m.cursor(block);
        while let Some(inst) = cursor.next(m) {
            let replacement = match m.op(inst) {
                IEq | INe | ULt | ULe | UGt | UGe | SLt | SLe | SGt | SGe | All | Any => {
                    fold_test(m, inst, known)
                }
                UMin | UMax | SMin | SMax => fold_min_or_max(m, inst, known),
                op if op.is(Props::CONSTRUCT) => {
                    self.visit_construct(m, inst, known);
                    continue;
                }
                _ => continue,
            };
            if let Some(replacement) = replacement
                && !m.flags(inst).contains(Flags::DECORATED)
            {
                m.substitute(inst, replacement);
                self.changed = true;
            }
        }
    }

    fn visit_construct(&mut self, m: &mut Module, construct: Value, known: &mut KnownRanges) {
        if let Some(branch) = m.as_if(construct) {
            return self.visit_if(m, construct, branch, known);
        }
        if m.op(construct) == Op::Loop
            && let Some(shape) = self.loops.shape(m, construct)
        {
            counters::learn_ranges(m, &shape, self.floats, known);
        }
        for block in m.blocks(construct) {
            known.scoped(|known| self.visit_block(m, block, known));
        }
    }

    fn visit_if(&mut self, m: &mut Module, construct: Value, branch: If, known: &mut KnownRanges) {
        let condition = Lane::of_scalar(m, branch.condition);
        for holds in [true, false] {
            // An arm that only jumps has nothing to gain.
            if !is_only_terminator(m, branch.arm(holds)) {
                known.scoped(|known| {
                    known.assume(m, condition, holds, 0);
                    self.visit_block(m, branch.arm(holds), known);
                });
            }
        }
        if goes_elsewhere(m, construct, branch.then) {
            known.assume(m, condition, false, 0);
        } else if goes_elsewhere(m, construct, branch.otherwise) {
            known.assume(m, condition, true, 0);
        }
    }
}

/// Whether an arm is straight code that does not come back to what follows its `if`.
fn goes_elsewhere(m: &Module, construct: Value, arm: Block) -> bool {
    m.last(arm).is_some_and(|last| !m.jumps_to(last, m.merge(construct)))
        && !m.insts(arm).any(|inst| m.op(inst).is(Props::CONSTRUCT))
}

/// The constant that a comparison, an `all` or an `any` gives, if every lane of it is decided.
fn fold_test(m: &mut Module, test: Value, known: &KnownRanges) -> Option<Value> {
    let mut outcomes = SmallVec::<[u64; 4]>::new();
    for lane in Lane::all(m, test) {
        outcomes.push(known.outcome(m, lane, 0)?.into());
    }
    Some(m.from_lanes(m.ty(test), &outcomes))
}

/// The operand that a `min` or a `max` gives in every lane.
fn fold_min_or_max(m: &Module, inst: Value, known: &KnownRanges) -> Option<Value> {
    let &[a, b] = m.args(inst) else { return None };
    let is_min = matches!(m.op(inst), Op::UMin | Op::SMin);
    let always_beats = |winner, loser| {
        Lane::all(m, inst).all(|lane| {
            let Some(domain) = lane.operand_domain(m) else { return false };
            let winner = known.interval_in(m, lane.same_in(m, winner), domain, 0);
            let loser = known.interval_in(m, lane.same_in(m, loser), domain, 0);
            if is_min { winner.high <= loser.low } else { winner.low >= loser.high }
        })
    };
    let winner = if always_beats(a, b) {
        m.resolve(a)
    } else if always_beats(b, a) {
        m.resolve(b)
    } else {
        return None;
    };
    // An operand may differ from the result in the signedness of its type.
    (m.ty(winner) == m.ty(inst)).then_some(winner)
}
