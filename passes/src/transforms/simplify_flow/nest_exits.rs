//! Turns early exits into nested branches, as `simplify-flow` does with an inlined early return:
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
//! No code is copied, so an exit from two levels down, past code that both levels go on to, stays.

use planish_ir::{Block, Builder, Module, Op, Props, Value, Values};

/// Past this many exits, the nested branches are larger than the scope.
const MOST_EXITS: usize = 5;

/// Leaves `construct` with no exits but at the ends of its own blocks, if that can be done.
pub fn sink_exits(m: &mut Module, construct: Value, exits: &mut Values) -> bool {
    let (target, blocks) = (m.merge(construct), m.blocks(construct));
    let is_nested = |&exit: &Value| blocks.iter().all(|&block| m.last(block) != Some(exit));
    let sinker = Sinker { target, moves_code: exits.len() <= MOST_EXITS };
    if !exits.iter().any(is_nested)
        || !m.params(target).iter().all(|&result| m.is_data(m.ty(result)))
        || !blocks.iter().all(|&block| sinker.can_sink(m, m.first(block)))
    {
        return false;
    }
    blocks.iter().for_each(|&block| sinker.sink(m, block));
    *exits = blocks
        .iter()
        .filter_map(|&block| m.last(block))
        .filter(|&last| m.jumps_to(last, target))
        .collect();
    true
}

/// The jumps to `target` in `blocks`, at any depth.
fn jumps_to(m: &Module, blocks: &[Block], target: Block) -> Values {
    let mut jumps = Values::new();
    for &block in blocks {
        m.walk(block, &mut |inst| jumps.extend(m.jumps_to(inst, target).then_some(inst)));
    }
    jumps
}

struct Sinker {
    target: Block,
    moves_code: bool,
}

impl Sinker {
    /// The first construct from `inst` on that jumps to the target.
    fn next_leaver(&self, m: &Module, inst: Option<Value>) -> Option<Value> {
        let mut rest = std::iter::successors(inst, |&inst| m.after(inst));
        rest.find(|&inst| {
            m.op(inst).is(Props::CONSTRUCT) && !jumps_to(m, &m.blocks(inst), self.target).is_empty()
        })
    }

    /// Whether nothing runs between the end of `construct` and the target.
    fn is_last(&self, m: &Module, construct: Value) -> bool {
        m.after(construct)
            .is_some_and(|next| m.jumps_to(next, self.target) || m.op(next) == Op::Unreachable)
    }

    /// For an `if` with one exit, at the end of an arm that does not go to the target: that arm,
    /// and the other.
    fn staying_arm(&self, m: &Module, construct: Value) -> Option<(Block, Block)> {
        let arms = m.blocks(construct);
        let &[exit] = &jumps_to(m, &arms, m.merge(construct))[..] else { return None };
        let index = arms.iter().position(|&arm| m.last(arm) == Some(exit))?;
        (self.moves_code
            && m.op(construct) == Op::If
            && jumps_to(m, &[arms[index]], self.target).is_empty())
        .then(|| (arms[index], arms[1 - index]))
    }

    fn can_sink(&self, m: &Module, from: Option<Value>) -> bool {
        let Some(leaver) = self.next_leaver(m, from) else { return true };
        if self.is_last(m, leaver) {
            // Its own exits will go to the target too, so none of them may be nested.
            let own = Sinker { target: m.merge(leaver), moves_code: false };
            let fits = |&arm: &Block| {
                own.next_leaver(m, m.first(arm)).is_none() && self.can_sink(m, m.first(arm))
            };
            return m.op(leaver) != Op::If || m.blocks(leaver).iter().all(fits);
        }
        self.staying_arm(m, leaver).is_some_and(|(_, leaving)| {
            self.can_sink(m, m.first(leaving)) && self.can_sink(m, m.after(leaver))
        })
    }

    fn sink(&self, m: &mut Module, block: Block) {
        let Some(leaver) = self.next_leaver(m, m.first(block)) else { return };
        if !self.is_last(m, leaver) {
            let Some((arm, _)) = self.staying_arm(m, leaver) else { return };
            move_rest_into(m, block, leaver, arm);
        }
        let (merge, Some(tail)) = (m.merge(leaver), m.last(block)) else { return };
        let results = m.copy_args(merge.value());
        for exit in jumps_to(m, &m.blocks(leaver), merge) {
            if m.op(tail) == Op::Unreachable {
                m.set_op(exit, Op::Unreachable);
                m.set_args(exit, &[]);
                continue;
            }
            let passed = |&arg: &Value| {
                let arg = m.resolve(arg);
                results
                    .iter()
                    .position(|&result| result == arg)
                    .map_or(arg, |index| m.arg(exit, index))
            };
            let args: Values = m.args(tail).iter().map(passed).collect();
            m.set_args(exit, &args);
            m.set_target(exit, self.target);
        }
        if m.op(leaver) == Op::If {
            m.blocks(leaver).into_iter().for_each(|arm| self.sink(m, arm));
        }
        jumps_to(m, &m.blocks(leaver), self.target)
            .into_iter()
            .for_each(|jump| m.set_target(jump, merge));
        m.set_params(merge, &[]);
        let results = m.add_params_like(merge, &m.copy_args(self.target.value()));
        m.set_args(tail, &results);
        m.set_target(tail, self.target);
    }
}

/// Moves what follows an `if` to the end of the one arm that exits it.
fn move_rest_into(m: &mut Module, block: Block, construct: Value, arm: Block) {
    let (Some(first), Some(last), Some(exit)) = (m.after(construct), m.last(block), m.last(arm))
    else {
        return;
    };
    super::pass_values(m, exit);
    m.remove(exit);
    m.move_range(first, last, arm.value());
    Builder::at_end(m, block).effect(Op::Unreachable, &[]);
}
