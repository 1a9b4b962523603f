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
//! No code is copied, and no rewrite changes which invocations run an instruction together.

mod branches;
mod cascades;
mod loops;
mod nest_exits;
mod phis;

use crate::manager::{Context, Pass};
use crate::utils::bodies;
use bumpalo::collections::Vec as BumpVec;
use phis::Timeline;
use planish_ir::{Block, Module, Op, Props, Result, Value, Values};

pub static SIMPLIFY_FLOW: Pass = Pass::new(
    "simplify-flow",
    "removes constant branches, dead paths and needless constructs",
    run,
)
.knowing_cascades();

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    let mut simplifier = Simplifier {
        timeline: Timeline::new(m, cx.scratch()),
        pending_jumps: BumpVec::new_in(cx.scratch()),
        changed: false,
    };
    for body in bodies(m) {
        simplifier.timeline.define_params(m, body);
        simplifier.visit_block(m, body);
    }
    Ok(simplifier.changed)
}

struct Simplifier<'b> {
    timeline: Timeline<'b>,
    /// The jumps that the walk has passed, and whose targets it has not come to.
    pending_jumps: BumpVec<'b, Value>,
    changed: bool,
}

impl Simplifier<'_> {
    fn visit_block(&mut self, m: &mut Module, block: Block) {
        let mut cursor = m.cursor(block);
        while let Some(inst) = cursor.next(m) {
            self.timeline.define(inst);
            if m.op(inst).is(Props::JUMP) {
                self.pending_jumps.push(inst);
            } else if m.op(inst).is(Props::CONSTRUCT) {
                let is_exited = self.visit_construct(m, inst);
                if !is_exited {
                    return;
                }
            }
        }
    }

    /// Simplifies a construct from the inside out. Says whether control can go on after it.
    fn visit_construct(&mut self, m: &mut Module, construct: Value) -> bool {
        m.resolve_operands(construct);
        self.changed |= branches::fold_condition(m, construct);

        let first_jump = self.pending_jumps.len();
        let entry = self.timeline.advance();
        match m.op(construct) {
            Op::Loop => self.visit_loop(m, construct, entry),
            Op::Cascade => self.visit_cascade(m, construct, entry),
            _ => {
                for block in m.blocks(construct) {
                    self.visit_block(m, block);
                }
            }
        }

        let merge = m.merge(construct);
        let mut exits = self.take_jumps_to(m, first_jump, merge);
        if matches!(m.op(construct), Op::Scope | Op::If) {
            self.changed |= nest_exits::nest_exits(m, construct, &mut exits);
        }
        self.changed |= self.timeline.remove_trivial_phis(m, merge, &exits, entry);
        self.timeline.define_params(m, merge);
        if exits.is_empty() {
            self.changed |= branches::remove_code_after(m, construct);
        }
        self.changed |= branches::dissolve(m, construct, &exits);
        !exits.is_empty()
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
