//! Conditional branches and switches, and the constructs that stand for undeclared joins.

use super::{Next, State, Structurizer};
use crate::hints;
use crate::read::cfg::{BasicBlock, BlockId};
use planish_ir::{Block, HashMap, Op, Result, Value, Values};
use smallvec::SmallVec;

/// A block of a new construct, and the basic block that it branches to.
#[derive(Clone, Copy)]
struct Arm {
    block: Block,
    successor: BlockId,
}

/// A successor of a switch, and the constants that select it. The default has none.
struct Case {
    successor: BlockId,
    labels: Values,
}

impl Structurizer<'_, '_> {
    /// Reads the terminator of `header` as an `if`, a switch or a scope.
    pub(super) fn read_selection(
        &mut self,
        header: BlockId,
        op: Op,
        merge: Option<BlockId>,
    ) -> Result<Next> {
        let (construct, arms) = self.append_selection(&self.blocks[header], op)?;
        if let (Op::If, &[then, otherwise]) = (op, &arms[..])
            && merge.is_none_or(|merge| self.is_open(merge))
            && (self.is_open(then.successor) || self.is_open(otherwise.successor))
        {
            return self.fill_side_exit(header, construct, then, otherwise);
        }
        let location = self.reader.location;
        self.with_merge(construct, merge, |this, way_out| {
            for arm in arms {
                this.reader.location = location;
                this.fill(arm.block, way_out, |this| this.branch(header, arm.successor))?;
            }
            Ok(())
        })
    }

    /// Appends the construct for the terminator of `header`, with an empty block for each arm.
    fn append_selection(
        &mut self,
        header: &BasicBlock,
        op: Op,
    ) -> Result<(Value, SmallVec<[Arm; 2]>)> {
        let mut args = Values::new();
        let mut arms = SmallVec::new();
        if op == Op::Scope {
            // All of its successors are one block.
            for &successor in header.successors.iter().take(1) {
                arms.push(self.add_arm(successor, &mut args));
            }
            return Ok((self.append_construct(op, &args), arms));
        }

        let terminator = header.terminator;
        let [selector] = terminator.leading_operands()?;
        let selector = self.reader.value(selector).map_err(|error| terminator.blame(error))?;
        args.push(selector);
        if op == Op::If {
            for &successor in &header.successors {
                arms.push(self.add_arm(successor, &mut args));
            }
        } else {
            for case in self.switch_cases(header, selector)? {
                args.extend(case.labels);
                arms.push(self.add_arm(case.successor, &mut args));
            }
        }
        let construct = self.append_construct(op, &args);
        if let Some(selection_merge) = header.selection_merge() {
            let [_merge, control] = selection_merge.leading_operands()?;
            self.reader.module.add_flags(construct, hints::flags_of(control));
        }
        Ok((construct, arms))
    }

    /// Makes the block of an arm, and adds it to the operands of its construct.
    fn add_arm(&mut self, successor: BlockId, args: &mut Values) -> Arm {
        let block = self.reader.module.new_block();
        args.push(block.value());
        Arm { block, successor }
    }

    /// Each distinct successor of a switch that has several, starting with the default.
    fn switch_cases(&mut self, header: &BasicBlock, selector: Value) -> Result<Vec<Case>> {
        let m = &mut self.reader.module;
        let ([_selector, _default], pairs) = header.terminator.split_operands()?;
        let Some((&default, targets)) = header.successors.split_first() else {
            return Ok(Vec::new());
        };
        let mut cases = vec![Case { successor: default, labels: Values::new() }];
        let mut positions = HashMap::<BlockId, usize>::default();
        let pair_words = pairs.len() / targets.len();
        for (pair, &successor) in pairs.chunks(pair_words).zip(targets) {
            let bits = match *pair {
                _ if successor == default => continue,
                [low, high, _target] => u64::from(high) << 32 | u64::from(low),
                [low, _target] => u64::from(low),
                _ => continue,
            };
            let position = *positions.entry(successor).or_insert(cases.len());
            if position == cases.len() {
                cases.push(Case { successor, labels: Values::new() });
            }
            cases[position].labels.push(m.scalar(m.ty(selector), bits));
        }
        Ok(cases)
    }

    /// Fills the `if` of a conditional `break` or `continue`, which has no merge block of its own.
    /// One arm jumps away. The other is empty, and the code of its successor follows the `if`.
    fn fill_side_exit(
        &mut self,
        header: BlockId,
        branch: Value,
        then: Arm,
        otherwise: Arm,
    ) -> Result<Next> {
        // Where both arms jump, the exit is in the `if` and the back edge after it.
        let then_leaves = !self.is_open(otherwise.successor)
            || (self.is_exit(then.successor) && self.blocks[then.successor].loop_merge().is_none());
        let (leaving, staying) = if then_leaves { (then, otherwise) } else { (otherwise, then) };
        let way_out = self.reader.module.merge(branch);
        self.fill(leaving.block, way_out, |this| this.branch(header, leaving.successor))?;
        self.fill(staying.block, way_out, |this| {
            this.jump(way_out, &[]);
            Ok(None)
        })?;
        self.branch(header, staying.successor)
    }

    fn is_open(&self, block: BlockId) -> bool {
        matches!(self.states[block], State::Open(_))
    }

    /// Whether a branch to `block` is the exit of a construct.
    fn is_exit(&self, block: BlockId) -> bool {
        let m = &self.reader.module;
        matches!(self.states[block], State::Open(target) if m.merge(m.owner(target)) == target)
    }

    /// Reads the switch that ends `header`, some of whose cases fall through. The switch is in the
    /// first block of a cascade, and each case that is fallen into is a later block.
    pub(super) fn read_cascade(&mut self, header: BlockId, merge: Option<BlockId>) -> Result<Next> {
        let head = self.reader.module.new_block();
        let mut args = Values::from_slice(&[head.value()]);
        let mut cases = Vec::new();
        for &join in self.blocks[header].joins.iter().rev() {
            cases.push(self.add_arm(join, &mut args));
        }
        let cascade = self.append_construct(Op::Cascade, &args);
        self.with_merge(cascade, merge, |this, way_out| {
            let mut opened = Vec::with_capacity(cases.len());
            for case in &cases {
                opened.push(this.open(case.successor, case.block)?);
            }
            this.fill(head, way_out, |this| this.read_terminator(header, None))?;
            for (case, opened) in cases.iter().zip(opened) {
                this.fill(case.block, way_out, |this| Ok(this.close(opened, case.block)))?;
            }
            Ok(())
        })
    }

    /// Nests a scope for each of `joins`, the first outermost, around the terminator of `header`.
    pub(super) fn nest_scopes(&mut self, header: BlockId, joins: &[BlockId]) -> Result<Next> {
        let Some((&outermost, inner)) = joins.split_first() else {
            return self.read_terminator(header, None);
        };
        let body = self.reader.module.new_block();
        let scope = self.append_construct(Op::Scope, &[body.value()]);
        self.with_merge(scope, Some(outermost), |this, way_out| {
            this.fill(body, way_out, |this| this.nest_scopes(header, inner))
        })
    }
}
