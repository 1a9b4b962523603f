//! Control-flow simplification: what SimplifyCFG is to LLVM, for a tree of constructs.
//!
//! One walk in program order folds each branch on a constant before it enters it, so it sees only
//! the jumps that can run. When it leaves a construct it therefore knows every way to each of its
//! blocks, and can remove:
//!
//! - a trivial phi, to which every edge passes one value (`phis`);
//! - the code after a construct that nothing exits;
//! - a scope that is left only at its end, and a branch whose arms are empty (`branches`);
//! - a loop that never goes round, and the blocks of a cascade that are not needed (`loops`,
//!   `cascades`);
//! - an early exit that nested `if`s can stand for (`nest_exits`).
//!
//! Some of these show only at the end of a construct, and bear on the code inside it. The walk then goes
//! over that construct again.
//!
//! No code is copied, and no rewrite changes which invocations run an instruction together.

mod branches;
mod cascades;
mod loops;
mod nest_exits;
mod phis;
mod visitor;

use crate::manager::{Context, Pass};
use crate::utils::bodies;
use branches::Dissolved;
use bumpalo::Bump;
use bumpalo::collections::Vec as BumpVec;
use phis::Timeline;
use planish_ir::{Block, Cursor, Module, Op, Props, Result, Value, Values};
pub use visitor::{Visitor, visit_all};

pub static SIMPLIFY_FLOW: Pass = Pass::new(
    "simplify-flow",
    "removes constant branches, dead paths and needless constructs",
    run,
)
.knowing_cascades();

/// How many times over the walk may visit the values of a module before it goes over no construct again.
/// That keeps it linear where each of many nested constructs has a late change.
const MOST_VISITS_PER_VALUE: usize = 3;

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    Ok(simplify_flow(m, cx.scratch(), &mut ()).changed)
}

pub struct Outcome {
    /// Whether control flow has changed.
    pub changed: bool,
    /// Whether the visitor has seen each instruction since its operands last changed.
    pub is_settled: bool,
}

/// Simplifies every function, and shows `visitor` its code on the way.
pub fn simplify_flow(m: &mut Module, scratch: &Bump, visitor: &mut impl Visitor) -> Outcome {
    let mut simplifier = Simplifier {
        visitor,
        timeline: Timeline::new(m, scratch),
        pending_jumps: BumpVec::with_capacity_in(32, scratch),
        visits: 0,
        most_visits: MOST_VISITS_PER_VALUE * m.value_count(),
        changed: false,
        is_settled: true,
    };
    for body in bodies(m) {
        simplifier.timeline.define_params(m, body);
        simplifier.visit_block(m, body);
    }
    Outcome { changed: simplifier.changed, is_settled: simplifier.is_settled }
}

struct Simplifier<'b, V> {
    visitor: &'b mut V,
    timeline: Timeline<'b>,
    /// The jumps that the walk has passed, and whose targets it has not come to.
    pending_jumps: BumpVec<'b, Value>,
    /// How many instructions the walk has passed.
    visits: usize,
    most_visits: usize,
    changed: bool,
    is_settled: bool,
}

/// What one visit to the inside of a construct has found.
struct Inside<Visit> {
    /// The jumps to its merge.
    exits: Values,
    /// The blocks of an `if` or a scope, each with its visit.
    arms: [Option<(Block, Visit)>; 2],
    /// Whether something has changed for code that the walk had passed.
    has_late_change: bool,
}

impl<V: Visitor> Simplifier<'_, V> {
    fn visit_block(&mut self, m: &mut Module, block: Block) -> V::Visit {
        let visit = self.visitor.enter_block(m, block);
        self.visit_code(m, m.cursor(block));
        self.visitor.leave_block(visit);
        visit
    }

    fn visit_code(&mut self, m: &mut Module, mut cursor: Cursor) {
        while let Some(inst) = cursor.next(m) {
            self.visits += 1;
            let op = m.op(inst);
            if op.is(Props::CONSTRUCT) {
                let is_exited = self.visit_construct(m, inst);
                if !is_exited {
                    return;
                }
                continue;
            }
            self.timeline.define(inst);
            self.visitor.instruction(m, inst);
            if op.is(Props::JUMP) {
                self.pending_jumps.push(inst);
            }
        }
    }

    /// Simplifies a construct from the inside out. Says whether control can go on after it.
    #[inline(never)]
    fn visit_construct(&mut self, m: &mut Module, construct: Value) -> bool {
        let first_jump = self.pending_jumps.len();
        let mut inside = self.visit_inside(m, construct);
        while inside.has_late_change && self.visits < self.most_visits {
            self.pending_jumps.truncate(first_jump);
            inside = self.visit_inside(m, construct);
        }
        self.is_settled &= !inside.has_late_change;

        let is_exited = !inside.exits.is_empty();
        if !is_exited {
            self.changed |= branches::remove_code_after(m, construct);
        }
        let dissolved = branches::dissolve(m, construct, &inside.exits);
        self.changed |= dissolved != Dissolved::Nothing;
        match dissolved {
            Dissolved::Code(moved) if !inside.has_late_change => {
                if let Some((_, visit)) = inside.arms.iter().flatten().find(|arm| arm.0 == moved) {
                    self.visitor.adopt_block(*visit);
                }
            }
            Dissolved::Nothing if m.op(construct) == Op::If => {
                self.visitor.finished_if(m, construct);
            }
            _ => {}
        }
        is_exited
    }

    #[inline(always)]
    fn visit_inside(&mut self, m: &mut Module, construct: Value) -> Inside<V::Visit> {
        m.resolve_operands(construct);
        self.changed |= branches::fold_condition(m, construct);
        if self.visitor.enter_construct(m, construct) {
            self.changed |= branches::fold_condition(m, construct);
        }

        let first_jump = self.pending_jumps.len();
        let entry = self.timeline.advance(m);
        let mut arms = [None; 2];
        let mut has_late_change = false;
        if let Some(branch) = m.as_if(construct) {
            arms[0] = Some((branch.then, self.visit_block(m, branch.then)));
            arms[1] = Some((branch.otherwise, self.visit_block(m, branch.otherwise)));
        } else if let Some(scope) = m.as_scope(construct) {
            arms[0] = Some((scope.body, self.visit_block(m, scope.body)));
        } else if m.op(construct) == Op::Loop {
            has_late_change = self.visit_loop(m, construct, entry);
        } else if m.op(construct) == Op::Cascade {
            has_late_change = self.visit_cascade(m, construct, entry);
        } else {
            for case in m.blocks(construct) {
                self.visit_block(m, case);
            }
        }
        self.visitor.leave_construct(construct);

        let merge = m.merge(construct);
        let mut exits = self.take_jumps_to(m, first_jump, merge);
        if matches!(m.op(construct), Op::Scope | Op::If) {
            has_late_change |= nest_exits::nest_exits(m, construct, &mut exits);
        }
        self.changed |= has_late_change;
        self.changed |= self.timeline.remove_trivial_phis(m, merge, &exits, entry);
        self.timeline.define_params(m, merge);
        Inside { exits, arms, has_late_change }
    }

    /// Takes the jumps to `target` out of the pending ones from index `first` on.
    fn take_jumps_to(&mut self, m: &Module, first: usize, target: Block) -> Values {
        self.take_jumps(first, |jump| m.target(jump) == target)
    }

    /// The same for the jumps that `is_wanted` accepts. Both lists keep their order.
    #[inline]
    fn take_jumps(&mut self, first: usize, is_wanted: impl Fn(Value) -> bool) -> Values {
        let mut taken = Values::new();
        let mut kept = first;
        for index in first..self.pending_jumps.len() {
            let jump = self.pending_jumps[index];
            if is_wanted(jump) {
                taken.push(jump);
            } else {
                self.pending_jumps[kept] = jump;
                kept += 1;
            }
        }
        self.pending_jumps.truncate(kept);
        taken
    }
}
