//! Small questions about branches, a walk of constructs, and small edits of jumps.

use super::build::non_uniform_copy;
use planish_ir::{Block, Builder, HashSet, Module, Op, Props, Value};

/// The block that an `if` or a switch runs when its condition is the constant with these `bits`.
pub fn block_taken(m: &Module, branch: Value, bits: u64) -> Block {
    match m.as_if(branch) {
        Some(view) => view.arm(bits != 0),
        None => m.case_for(branch, bits),
    }
}

/// Visits each construct in `block` after those inside it. `visit` may replace the construct that it
/// is given, and what it puts there is not visited.
pub fn walk_constructs_inner_first(
    m: &mut Module,
    block: Block,
    visit: &mut impl FnMut(&mut Module, Value),
) {
    let mut cursor = m.cursor(block);
    while let Some(inst) = cursor.next(m) {
        if m.op(inst).is(Props::CONSTRUCT) {
            for &inner in m.blocks(inst).as_slice() {
                walk_constructs_inner_first(m, inner, visit);
            }
            visit(m, inst);
        }
    }
}

/// Whether a block holds nothing but its terminator.
#[inline]
pub fn is_only_terminator(m: &Module, block: Block) -> bool {
    m.first(block) == m.last(block)
}

/// Replaces each parameter of a jump's target with what the jump passes for it. That is right where
/// the jump is the only way there, as in LLVM's `FoldSingleEntryPHINodes`.
pub fn fold_single_entry_params(m: &mut Module, jump: Value) {
    let params = m.copy_params(m.target(jump));
    for (param, mut passed) in params.into_iter().zip(m.copy_args(jump)) {
        if m.needs_mark(param, passed) {
            passed = non_uniform_copy(&mut Builder::before(m, jump), passed);
        }
        m.replace(param, passed);
    }
}

/// The block that a jump goes to, or that a loop starts with.
pub fn edge_target(m: &Module, inst: Value) -> Option<Block> {
    match m.as_loop(inst) {
        Some(view) => Some(view.body),
        None => m.op(inst).is(Props::JUMP).then(|| m.target(inst)),
    }
}

/// Takes phis that nothing uses any more out of their blocks, and out of every edge to those.
pub fn remove_params(m: &mut Module, params: &HashSet<Value>) {
    if params.is_empty() {
        return;
    }
    m.rewrite(|m, inst| {
        if let Some(target) = edge_target(m, inst) {
            let all = m.copy_params(target);
            m.retain_edge_args(inst, |index| !params.contains(&all[index]));
        }
    });
    for &param in params {
        let block = m.param_block(param);
        let mut kept = m.copy_params(block);
        kept.retain(|other| !params.contains(other));
        m.set_params(block, &kept);
    }
}

/// Whether control may go from inside a construct to anywhere but the instruction after it.
pub fn may_leave(m: &Module, construct: Value) -> bool {
    let mut inside = HashSet::from_iter([construct]);
    let mut leaves = false;
    for block in m.blocks(construct) {
        m.walk(block, &mut |inst| {
            let op = m.op(inst);
            if op.is(Props::CONSTRUCT) {
                inside.insert(inst);
            } else if op.is(Props::JUMP) {
                leaves |= !inside.contains(&m.owner(m.target(inst)));
            } else {
                leaves |= op.is(Props::TERMINATOR) && op != Op::Unreachable;
            }
        });
    }
    leaves
}
