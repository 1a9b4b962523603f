//! Functions, and the blocks and branches that stand for their constructs.
//!
//! Every jump is one that SPIR-V allows, since the module has been [legalized](crate::prepare::legalize).

use super::declarations::Words;
use super::section::Section;
use super::{Id, Writer};
use crate::prepare::fallthrough;
use crate::prepare::legalize::{is_flat, side_exit};
use planish_ir::views::Loop;
use planish_ir::{Block, Decoration, Flags, Function, HashMap, Op, Props, Table, Value};
use rspirv::spirv::Op as Spv;

/// A branch that has been written, which the phis of its target will list.
#[derive(Clone, Copy)]
struct Edge {
    jump: Value,
    from: Id,
    /// The number of the previous edge to the same target.
    previous: u32,
}

/// The function that is being written.
#[derive(Default)]
pub(super) struct Body {
    pub code: Section,
    pub variables: Section,
    pub label: Id,
    pub line: Option<[u32; 3]>,
    pub open_loops: u32,
    pub has_handles: bool,
    /// The block that each deferred handle was last written in. Other values have zero.
    pub handle_blocks: Table<Value, Id>,
    /// The loop whose header is the current block, until its `OpLoopMerge` is written.
    header_of: Option<Value>,
    /// Where each loop's `OpLoopMerge` names its continue target.
    continue_at: HashMap<Value, usize>,
    /// Whether the current block has one way in, and is neither a header nor a merge.
    is_plain: bool,
    /// Edge `n` is at `n - 1`.
    edges: Vec<Edge>,
    last_edge: Table<Block, u32>,
}

impl Body {
    pub fn with_capacity(words: usize) -> Self {
        Body { code: Section::with_capacity(words), ..Body::default() }
    }

    /// The edges to `target` so far, the last first.
    fn edges_to(&self, target: Block) -> impl Iterator<Item = Edge> {
        let numbered = |number: u32| number.checked_sub(1).map(|at| self.edges[at as usize]);
        std::iter::successors(numbered(self.last_edge[target]), move |edge| numbered(edge.previous))
    }
}

/// The two low bits of a function, selection or loop control.
fn hints(flags: Flags) -> u32 {
    if flags.contains(Flags::KEEP) { 2 } else { flags.contains(Flags::EXPAND).into() }
}

impl Writer<'_> {
    pub(super) fn function(&mut self, function: Function) {
        let (m, value, body) = (self.module, function.value(), self.module.body(function));
        let head = [
            self.ty(m.ty(value)),
            self.define(value),
            hints(m.flags(value)),
            self.signature(function),
        ];
        if let Some(line) = m.location(value).map(|location| self.line_operands(location)) {
            self.functions.inst(Spv::Line, &line);
        }
        self.functions.inst(Spv::Function, &head);
        for &param in m.params(body) {
            let words = [self.ty(m.ty(param)), self.define(param)];
            self.functions.inst(Spv::FunctionParameter, &words);
        }
        if m.first(body).is_some() {
            (self.body.label, self.body.line) = (self.fresh(), None);
            self.functions.inst(Spv::Label, &[self.body.label]);
            self.block(body);
            self.functions.append(&mut self.body.variables);
            self.functions.append(&mut self.body.code);
        }
        self.functions.inst(Spv::FunctionEnd, &[]);
    }

    fn start_block(&mut self, label: Id, is_plain: bool) {
        self.body.code.finish(Spv::Label, None, Some(label));
        (self.body.label, self.body.line, self.body.is_plain) = (label, None, is_plain);
    }

    fn block(&mut self, block: Block) {
        if let Some(jump) = self.block_until_jump(block) {
            self.jump(jump);
        }
    }

    /// Writes a block, but gives back the jump that ends it, if control gets that far.
    fn block_until_jump(&mut self, block: Block) -> Option<Value> {
        let m = self.module;
        for inst in m.insts(block) {
            let op = m.op(inst);
            if !op.is(Props::CONSTRUCT | Props::TERMINATOR) {
                self.instruction(inst);
            } else if op.is(Props::JUMP) {
                return Some(inst);
            } else if op.is(Props::TERMINATOR) {
                self.leave(inst);
            } else if !self.construct(inst) {
                break;
            }
        }
        None
    }

    fn leave(&mut self, terminator: Value) {
        self.leave_header();
        if self.module.op(terminator) != Op::Return {
            return self.instruction(terminator);
        }
        self.handle_operands(terminator);
        self.line(terminator);
        let words = self.words(&[], self.module.args(terminator));
        self.body.code.inst(if words.is_empty() { Spv::Return } else { Spv::ReturnValue }, &words);
    }

    fn jump(&mut self, jump: Value) {
        let target = self.edge(jump);
        self.line(jump);
        self.branch(Spv::Branch, &[target]);
    }

    /// Notes that the current block makes `jump`, and gives the label that it goes to.
    fn edge(&mut self, jump: Value) -> Id {
        let target = self.module.target(jump);
        let previous =
            std::mem::replace(&mut self.body.last_edge[target], self.body.edges.len() as u32 + 1);
        self.body.edges.push(Edge { jump, from: self.body.label, previous });
        self.id(target.value())
    }

    /// Ends the current block with a branch that has no selection merge.
    fn branch(&mut self, opcode: Spv, operands: &[Id]) {
        if let Some(construct) = self.body.header_of.take() {
            let m = self.module;
            let targets =
                [m.merge(construct).value(), m.arg(construct, 1)].map(|block| self.id(block));
            let control =
                m.decorations(construct).iter().find(|d| d.kind == Decoration::LOOP_CONTROL);
            let mut words = self.words(&targets, control.map_or(&[], |control| &control.operands));
            words.resize(words.len().max(3), 0);
            words[2] |= hints(m.flags(construct));
            self.body.continue_at.insert(construct, self.body.code.words.len() + 2);
            self.body.code.inst(Spv::LoopMerge, &words);
        }
        self.body.code.inst(opcode, operands);
    }

    /// Starts a new block if the current one is a loop's header, which cannot end in just any way.
    fn leave_header(&mut self) {
        if self.body.header_of.is_some() {
            let next = self.fresh();
            self.branch(Spv::Branch, &[next]);
            self.start_block(next, true);
        }
    }

    /// Writes a construct, and says whether the rest of its block is still to be written.
    fn construct(&mut self, construct: Value) -> bool {
        let m = self.module;
        match (m.op(construct), side_exit(m, construct)) {
            (_, Some((jump, when))) => return self.side_exit(construct, jump, when),
            (Op::Loop, _) => self.repeat(construct),
            (Op::Cascade, _) => self.cascade(construct),
            _ if is_flat(m, construct) => {
                let Some(jump) = self.block_until_jump(m.blocks(construct)[0]) else {
                    return false;
                };
                self.alias_params(jump);
                return true;
            }
            _ => self.selection(construct),
        }
        let reached = self.join(m.merge(construct));
        if !reached {
            self.body.code.inst(Spv::Unreachable, &[]);
        }
        reached
    }

    /// Gives the parameters of a jump's target the ids of its operands.
    fn alias_params(&mut self, jump: Value) {
        let m = self.module;
        for (&param, &arg) in m.params(m.target(jump)).iter().zip(m.args(jump)) {
            self.ids[param] = self.id(arg);
        }
    }

    /// A `break` or `continue` under a condition, which needs no merge of its own.
    fn side_exit(&mut self, construct: Value, jump: Value, when: bool) -> bool {
        let m = self.module;
        let (condition, away) = (self.id(m.arg(construct, 0)), self.edge(jump));
        let back_edge = m.after(construct).filter(|&next| m.op(next) == Op::Next);
        let onward = match back_edge {
            Some(next) => self.edge(next),
            None => self.fresh(),
        };
        self.line(construct);
        let [yes, no] = if when { [away, onward] } else { [onward, away] };
        self.branch(Spv::BranchConditional, &[condition, yes, no]);
        if back_edge.is_none() {
            self.start_block(onward, true);
        }
        back_edge.is_none()
    }

    fn selection(&mut self, construct: Value) {
        let m = self.module;
        self.leave_header();
        let (op, merge) = (m.op(construct), m.merge(construct));
        // One empty block can be left out: its branch goes straight to the merge.
        let only_exits = |&block: &Block| m.first(block).filter(|&first| m.jumps_to(first, merge));
        let blocks = m.blocks(construct);
        let skipped = blocks
            .iter()
            .rev()
            .filter(|_| op != Op::Scope)
            .find_map(|b| Some((*b, only_exits(b)?)));
        if let Some((block, exit)) = skipped {
            self.ids[block.value()] = self.edge(exit);
        }
        let args = m.args(construct);
        let operands = match op {
            Op::If => self.words(&[], args),
            Op::Scope => self.words(&[], &[self.zero, args[0]]),
            _ => self.switch_operands(args),
        };
        self.line(construct);
        let control = [self.id(merge.value()), hints(m.flags(construct))];
        self.body.code.inst(Spv::SelectionMerge, &control);
        self.body
            .code
            .inst(if op == Op::If { Spv::BranchConditional } else { Spv::Switch }, &operands);
        for block in
            blocks.into_iter().filter(|&block| skipped.is_none_or(|skipped| skipped.0 != block))
        {
            self.start_block(self.ids[block.value()], false);
            self.block(block);
        }
    }

    /// Writes a [shaped](super::fallthrough) cascade as one switch.
    fn cascade(&mut self, cascade: Value) {
        let m = self.module;
        let Some(switch) = fallthrough::switch_of(m, cascade) else { return };
        let (merge, cases) = (m.merge(cascade), fallthrough::cases(m, cascade, switch));
        self.leave_header();
        // An arm that only jumps has no block: the switch goes straight to where the arm does.
        let skipped = cases
            .iter()
            .map(|case| case.arm)
            .find(|&arm| m.first(arm).is_some_and(|first| m.jumps_to(first, merge)));
        for case in cases.iter().filter(|case| case.code != case.arm || Some(case.arm) == skipped) {
            if let Some(jump) = m.first(case.arm) {
                self.ids[case.arm.value()] = self.edge(jump);
            }
        }
        // SPIR-V wants a case that falls through to be listed just before the one it falls into.
        let (head, arms) = m.args(switch).split_at(2);
        let arms = arms.split_inclusive(|&arg| m.op(arg) == Op::Block);
        let arms: HashMap<Value, &[Value]> = arms.map(|arm| (arm[arm.len() - 1], arm)).collect();
        let mut args = head.to_vec();
        for arm in cases.iter().filter_map(|case| arms.get(&case.arm.value())) {
            args.extend_from_slice(arm);
        }
        let operands = self.switch_operands(&args);
        self.line(switch);
        let control = [self.id(merge.value()), hints(m.flags(switch))];
        self.body.code.inst(Spv::SelectionMerge, &control);
        self.body.code.inst(Spv::Switch, &operands);
        for case in cases.iter().filter(|case| Some(case.arm) != skipped) {
            self.join(case.code);
            self.block(case.code);
        }
    }

    fn switch_operands(&mut self, args: &[Value]) -> Words {
        let m = self.module;
        let mut words = self.words(&[], &args[..2]);
        for case in args[2..].split_inclusive(|&arg| m.op(arg) == Op::Block) {
            let label = self.id(case[case.len() - 1]);
            for &constant in &case[..case.len() - 1] {
                words.extend(self.number(constant).into_iter().chain([label]));
            }
        }
        words
    }

    /// Starts the block that the jumps to `target` go to, with its phis. Says whether there are any.
    fn join(&mut self, target: Block) -> bool {
        let m = self.module;
        let label = self.id(target.value());
        self.start_block(label, false);
        let edges: smallvec::SmallVec<[Edge; 4]> = self.body.edges_to(target).collect();
        for (index, &param) in m.params(target).iter().enumerate().filter(|_| !edges.is_empty()) {
            let mut words = Words::from_slice(&[0, 0]);
            words.extend(
                edges.iter().rev().flat_map(|edge| [self.id(m.arg(edge.jump, index)), edge.from]),
            );
            let is_same = words[2..].chunks(2).all(|pair| pair[0] == words[2]);
            if is_same && !m.needs_mark(param, m.arg(edges[0].jump, index)) {
                self.ids[param] = words[2];
            } else {
                (words[0], words[1]) = (self.ty(m.ty(param)), self.define(param));
                self.body.code.inst(Spv::Phi, &words);
            }
        }
        !edges.is_empty()
    }

    fn repeat(&mut self, construct: Value) {
        let m = self.module;
        let Some(Loop { body, continuing, .. }) = m.as_loop(construct) else { return };
        let (header, before) = (self.id(body.value()), self.body.label);
        self.line(construct);
        self.branch(Spv::Branch, &[header]);
        self.start_block(header, false);
        let phis = self.body.code.words.len();
        for (&param, &first) in m.params(body).iter().zip(m.edge_args(construct)) {
            let (ty, id, first) = (self.ty(m.ty(param)), self.define(param), self.id(first));
            self.body.code.inst(Spv::Phi, &[ty, id, first, before, first, 0]);
        }
        self.body.header_of = Some(construct);
        self.body.open_loops += 1;
        let continues = match self.block_until_jump(body) {
            Some(jump)
                if m.target(jump) == continuing
                    && self.body.last_edge[continuing] == 0
                    && self.body.is_plain =>
            {
                // The one way to the continuing block is from here, so this block can be its start.
                self.body.code.words[self.body.continue_at[&construct]] = self.body.label;
                self.alias_params(jump);
                true
            }
            last => {
                if let Some(jump) = last {
                    self.jump(jump);
                }
                self.join(continuing)
            }
        };
        if continues {
            self.block(continuing);
        } else {
            self.branch(Spv::Branch, &[header]);
        }
        self.body.open_loops -= 1;
        let back_edge = self.body.edges_to(body).next().map(|edge| edge.jump);
        for index in 0..m.params(body).len() {
            let pair = phis + 7 * index + 5;
            if let Some(next) = back_edge {
                self.body.code.words[pair] = self.id(m.arg(next, index));
            }
            self.body.code.words[pair + 1] = self.body.label;
        }
    }
}
