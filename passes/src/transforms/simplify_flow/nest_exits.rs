//! Turns early exits into nested branches, as NIR's `nir_lower_returns` does where it needs no flag.
//! They are what inlining leaves of an early `return`:
//!
//! ```text
//! %r = scope {                             %r = if %c {
//!   if %c { exit<scope> %a }                 exit %a
//!   %b = ...                       →       } else {
//!   exit %b                                  %b = ...
//! }                                          exit %b
//!                                          }
//! ```
//!
//! The code after such an `if` moves into the one arm that reaches it. The `if` is then the last thing
//! before the target, so to leave it is to leave the target: it takes over the target's results, and
//! the jumps past it become its own exits.
//!
//! No code is copied, so an exit from two levels down, past code that both levels go on to, stays.

use crate::utils::flow::fold_single_entry_params;
use crate::utils::types::all_are_data;
use planish_ir::{Block, Builder, Module, Op, Props, Value, Values};

/// Past this many exits, the nested branches are larger than the scope.
const MOST_EXITS: usize = 5;

/// Leaves `construct` with no exits but at the ends of its own blocks, if that can be done, and says
/// whether it was. `exits` are the jumps to its merge, before and after.
#[inline]
pub fn nest_exits(m: &mut Module, construct: Value, exits: &mut Values) -> bool {
    let is_early = |&exit: &Value| m.block_ended_by(exit).is_none_or(|it| m.owner(it) != construct);
    exits.iter().any(is_early) && nest_early_exits(m, construct, exits)
}

fn nest_early_exits(m: &mut Module, construct: Value, exits: &mut Values) -> bool {
    if !all_are_data(m, m.results(construct)) {
        return false;
    }
    let blocks = m.blocks(construct);
    let target = m.merge(construct);
    let nester = ExitNester { target, may_move_code: exits.len() <= MOST_EXITS };
    if !blocks.iter().all(|&block| nester.can_nest_from(m, m.first(block))) {
        return false;
    }
    exits.clear();
    for block in blocks {
        nester.nest(m, block);
        if let Some(last) = m.last(block)
            && m.jumps_to(last, target)
        {
            exits.push(last);
        }
    }
    true
}

/// The arms of an `if` that holds an early exit.
struct GuardArms {
    /// The arm that goes on to the code after the `if`, and never to the target.
    staying: Block,
    /// The arm that never goes on to that code.
    leaving: Block,
}

struct ExitNester {
    /// The merge that the early exits go to.
    target: Block,
    may_move_code: bool,
}

impl ExitNester {
    /// Whether [`ExitNester::nest`] can remove every early exit from `start` to the end of its block.
    fn can_nest_from(&self, m: &Module, start: Option<Value>) -> bool {
        let Some(construct) = first_construct_jumping_to(m, start, self.target) else {
            return true;
        };
        if !self.is_in_tail_position(m, construct) {
            let Some(arms) = self.guard_arms(m, construct) else { return false };
            return self.can_nest_from(m, m.first(arms.leaving))
                && self.can_nest_from(m, m.after(construct));
        }
        let Some(branch) = m.as_if(construct) else { return true };
        // Its own exits will go to the target too, so none of them may be early.
        [branch.then, branch.otherwise].into_iter().all(|arm| {
            first_construct_jumping_to(m, m.first(arm), m.merge(construct)).is_none()
                && self.can_nest_from(m, m.first(arm))
        })
    }

    /// Rewrites a block so that only its terminator jumps to the target.
    fn nest(&self, m: &mut Module, block: Block) {
        let Some(construct) = first_construct_jumping_to(m, m.first(block), self.target) else {
            return;
        };
        if !self.is_in_tail_position(m, construct) {
            let Some(arms) = self.guard_arms(m, construct) else { return };
            move_rest_into(m, block, construct, arms.staying);
        }
        let Some(terminator) = m.last(block) else { return };
        self.thread_exits(m, construct, terminator);
        if let Some(branch) = m.as_if(construct) {
            self.nest(m, branch.then);
            self.nest(m, branch.otherwise);
        }

        // Every way out of the construct goes to the target. Send them all through its own merge.
        let merge = m.merge(construct);
        for jump in jumps_to(m, &m.blocks(construct), self.target) {
            m.set_target(jump, merge);
        }
        m.set_params(merge, &[]);
        let results = m.add_params_like(merge, &m.copy_params(self.target));
        m.set_args(terminator, &results);
        m.set_target(terminator, self.target);
    }

    /// Jump threading: makes each exit of `construct` do what the `terminator` after it does.
    fn thread_exits(&self, m: &mut Module, construct: Value, terminator: Value) {
        let merge = m.merge(construct);
        for exit in jumps_to(m, &m.blocks(construct), merge) {
            if m.op(terminator) == Op::Unreachable {
                m.set_op(exit, Op::Unreachable);
                m.set_args(exit, &[]);
                continue;
            }
            let mut passed = Values::new();
            for &operand in m.args(terminator) {
                let operand = m.resolve(operand);
                let is_result = m.op(operand) == Op::Param && m.param_block(operand) == merge;
                let incoming = if is_result { m.passed_for(exit, operand) } else { None };
                passed.push(incoming.unwrap_or(operand));
            }
            m.set_args(exit, &passed);
            m.set_target(exit, self.target);
        }
    }

    /// Whether nothing runs between the end of `construct` and the target.
    fn is_in_tail_position(&self, m: &Module, construct: Value) -> bool {
        m.after(construct)
            .is_some_and(|next| m.jumps_to(next, self.target) || m.op(next) == Op::Unreachable)
    }

    /// The arms of an `if`, where the code after it can move into one: that arm ends in the only exit
    /// of the `if`, and holds no jump to the target.
    fn guard_arms(&self, m: &Module, construct: Value) -> Option<GuardArms> {
        if !self.may_move_code {
            return None;
        }
        let branch = m.as_if(construct)?;
        let exits = jumps_to(m, &[branch.then, branch.otherwise], m.merge(construct));
        let [exit] = exits[..] else { return None };
        let arms = if m.last(branch.then) == Some(exit) {
            GuardArms { staying: branch.then, leaving: branch.otherwise }
        } else if m.last(branch.otherwise) == Some(exit) {
            GuardArms { staying: branch.otherwise, leaving: branch.then }
        } else {
            return None;
        };
        jumps_to(m, &[arms.staying], self.target).is_empty().then_some(arms)
    }
}

/// The jumps to `target` in `blocks`, at any depth.
fn jumps_to(m: &Module, blocks: &[Block], target: Block) -> Values {
    let mut jumps = Values::new();
    for &block in blocks {
        m.walk(block, &mut |inst| {
            if m.jumps_to(inst, target) {
                jumps.push(inst);
            }
        });
    }
    jumps
}

/// The first construct from `start` to the end of its block that holds a jump to `target`.
fn first_construct_jumping_to(m: &Module, start: Option<Value>, target: Block) -> Option<Value> {
    let mut next = start;
    while let Some(inst) = next {
        if m.op(inst).is(Props::CONSTRUCT) && !jumps_to(m, &m.blocks(inst), target).is_empty() {
            return Some(inst);
        }
        next = m.after(inst);
    }
    None
}

/// Moves what follows an `if` in `block` to the end of the one arm that exits it.
fn move_rest_into(m: &mut Module, block: Block, construct: Value, arm: Block) {
    let Some(first) = m.after(construct) else { return };
    let Some(last) = m.last(block) else { return };
    let Some(exit) = m.last(arm) else { return };
    fold_single_entry_params(m, exit);
    m.remove(exit);
    m.move_range(first, last, arm.value());
    Builder::at_end(m, block).effect(Op::Unreachable, &[]);
}
