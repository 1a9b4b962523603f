//! Removes the comparisons and the clamps that [the range](crate::analysis::Ranges) of an integer
//! decides. It is like LLVM's correlated value propagation.
//!
//! So a loop that has a bound of its own loses the countdown that WGSL compilers add to make every
//! loop end, and an index that has been tested loses its clamp.

use crate::analysis::Analyses;
use crate::analysis::ranges::{KnownRanges, Lane, RangeWalk};
use crate::manager::{Context, Pass};
use planish_ir::{Flags, Module, Op, Result, Value};
use smallvec::SmallVec;

pub static RANGES: Pass =
    Pass::new("ranges", "removes tests and clamps that the range of an integer decides", run)
        .knowing_cascades()
        .preserving(Analyses::CALL_GRAPH.union(Analyses::LOOPS));

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    use Op::*;
    let mut changed = false;
    let visit = |m: &mut Module, inst: Value, known: &KnownRanges| {
        let replacement = match m.op(inst) {
            IEq | INe | ULt | ULe | UGt | UGe | SLt | SLe | SGt | SGe | All | Any => {
                fold_test(m, inst, known)
            }
            UMin | UMax | SMin | SMax => fold_min_or_max(m, inst, known),
            _ => return,
        };
        if let Some(replacement) = replacement
            && !m.flags(inst).contains(Flags::DECORATED)
        {
            m.substitute(inst, replacement);
            changed = true;
        }
    };
    let scratch = cx.scratch();
    RangeWalk { floats: cx.float_mode(), loops: cx.loops(), visit }.run(m, scratch);
    Ok(changed)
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
