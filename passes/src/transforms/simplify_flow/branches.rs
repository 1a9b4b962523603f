//! Simplifies `if`s, switches and scopes. Each function says whether it has changed anything, or what.

use crate::utils::flow::{block_taken, fold_single_entry_params};
use crate::utils::ops::are_opposites;
use planish_ir::views::{If, Switch};
use planish_ir::{Block, Builder, Module, Op, Value};

/// Makes a scope of a branch that always goes one way, and takes each `not` off the condition of an
/// `if` by swapping its arms.
pub fn fold_condition(m: &mut Module, construct: Value) -> bool {
    let Some(condition) = m.condition(construct) else { return false };
    // An undefined condition may be taken for any value.
    let bits = if m.op(condition) == Op::Undef { Some(0) } else { m.bits(condition) };
    if let Some(bits) = bits {
        m.make_scope(construct, block_taken(m, construct, bits));
    } else if let Some(Switch { default, cases: [], .. }) = m.as_switch(construct) {
        m.make_scope(construct, default);
    } else if let (Op::Not, &[negated]) = (m.op(condition), m.args(condition)) {
        m.set_condition(construct, m.resolve(negated));
        m.swap_arms(construct);
        fold_condition(m, construct);
    } else if let Some(opposite) = opposite_passed_on(m, construct, condition) {
        m.set_condition(construct, opposite);
        m.swap_arms(construct);
    } else {
        return false;
    }
    true
}

/// The comparison that is the opposite of an `if`'s condition, where an empty `else` arm passes only that.
/// This is how `a || b` arrives: `if !a { b } else { a }`. To test `a` itself saves a comparison.
fn opposite_passed_on(m: &Module, construct: Value, condition: Value) -> Option<Value> {
    let branch = m.as_if(construct)?;
    let only_passed = |arm| match m.args(m.first(arm).filter(|&it| m.op(it) == Op::Exit)?) {
        &[passed] => Some(m.resolve(passed)),
        _ => None,
    };
    let passed = only_passed(branch.otherwise)?;
    // If the other arm passes the condition, the swap would only be undone.
    (are_opposites(m, condition, passed) && only_passed(branch.then) != Some(condition))
        .then_some(passed)
}

/// Ends the block with `unreachable` after a construct that nothing exits.
pub fn remove_code_after(m: &mut Module, construct: Value) -> bool {
    let Some(next) = m.after(construct) else { return false };
    if m.op(next) == Op::Unreachable {
        return false;
    }
    let end = Builder::before(m, next).effect(Op::Unreachable, &[]);
    m.truncate_after(end);
    true
}

/// What has become of a construct.
#[derive(Clone, Copy, PartialEq)]
pub enum Dissolved {
    Nothing,
    /// It had no code, and has gone.
    Empty,
    /// The code of this block now stands in the block around the construct.
    Code(Block),
}

/// Removes a construct, or moves code out of it, where it has so few `exits` or so little code that
/// the nesting is not needed.
pub fn dissolve(m: &mut Module, construct: Value, exits: &[Value]) -> Dissolved {
    if exits.len() > 1 {
        return remove_empty_branch(m, construct);
    }
    let exit = exits.first().copied();
    if let Some(scope) = m.as_scope(construct) {
        splice_scope(m, construct, scope.body, exit)
    } else if let Some(branch) = m.as_if(construct) {
        unnest_arm(m, construct, branch, exit)
    } else {
        remove_empty_branch(m, construct)
    }
}

/// Removes an `if` or a switch that has no results, and whose arms only exit it.
fn remove_empty_branch(m: &mut Module, construct: Value) -> Dissolved {
    if !matches!(m.op(construct), Op::If | Op::Switch) || !m.results(construct).is_empty() {
        return Dissolved::Nothing;
    }
    let merge = m.merge(construct);
    let only_exits = |&arm: &Block| m.first(arm).is_some_and(|first| m.jumps_to(first, merge));
    if !m.blocks(construct).iter().all(only_exits) {
        return Dissolved::Nothing;
    }
    m.remove(construct);
    Dissolved::Empty
}

/// Puts the code of a scope in its place, if it has no `exit`, or its one exit ends its body.
fn splice_scope(m: &mut Module, scope: Value, body: Block, exit: Option<Value>) -> Dissolved {
    match exit {
        Some(exit) if m.last(body) != Some(exit) => return Dissolved::Nothing,
        Some(exit) => {
            fold_single_entry_params(m, exit);
            m.remove(exit);
        }
        None => m.truncate_after(scope),
    }
    m.move_block(body, scope);
    m.remove(scope);
    Dissolved::Code(body)
}

/// Where one arm of an `if` goes elsewhere, moves the code of the other to after the `if`.
///
/// The arm that moves is the one that ends in the only `exit`. With no exit, it is one that goes on
/// with a loop, so that the loop's body or continuing block ends in that jump.
fn unnest_arm(m: &mut Module, construct: Value, branch: If, exit: Option<Value>) -> Dissolved {
    let Some(next) = m.after(construct) else { return Dissolved::Nothing };
    let arm = match exit {
        Some(_) if m.last(branch.then) == exit => branch.then,
        Some(_) if m.last(branch.otherwise) == exit => branch.otherwise,
        None if continues_loop(m, branch.otherwise) => branch.otherwise,
        None if continues_loop(m, branch.then) => branch.then,
        _ => return Dissolved::Nothing,
    };
    let has_nothing_to_move = m.first(arm) == exit && m.results(construct).is_empty();
    if has_nothing_to_move {
        return Dissolved::Nothing;
    }
    m.move_block(arm, next);
    match exit {
        Some(exit) => {
            fold_single_entry_params(m, exit);
            m.remove(exit);
        }
        // The arm's jump ends the block, in place of the `unreachable`.
        None => m.remove(next),
    }
    m.set_params(m.merge(construct), &[]);
    Builder::at_end(m, arm).exit(construct, &[]);
    Dissolved::Code(arm)
}

fn continues_loop(m: &Module, arm: Block) -> bool {
    m.last(arm).is_some_and(|last| matches!(m.op(last), Op::Continue | Op::Next))
}
