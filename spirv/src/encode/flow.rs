//! Functions, basic blocks, branches and phis. [`selections`](super::selections) and
//! [`loops`](super::loops) lay out the constructs with these.
//!
//! Every jump is one that SPIR-V allows, since the module has been [legalized](crate::prepare::legalize).
//! The jumps to an IR block are collected as they are written, and the block's parameters become phis
//! over them.

use super::body::Edge;
use super::declarations::Words;
use super::{Id, Writer};
use crate::access_chain::may_be_negative_constant;
use crate::hints;
use crate::prepare::legalize::{is_flat, side_exit};
use planish_ir::{Block, Function, Op, Props, Value};
use rspirv::spirv::Op as Spv;
use smallvec::SmallVec;

impl Writer<'_> {
    pub(super) fn function(&mut self, function: Function) {
        let m = self.module;
        let value = function.value();
        let body = m.body(function);
        let return_type = self.ty(m.ty(value));
        let id = self.define(value);
        let control = hints::control_of(m.flags(value));
        let signature = self.signature(function);
        if let Some(location) = m.location(value) {
            let line = self.line_operands(location);
            self.body.code.inst(Spv::Line, &line);
        }
        self.body.code.inst(Spv::Function, &[return_type, id, control, signature]);
        for &param in m.params(body) {
            let words = [self.ty(m.ty(param)), self.define(param)];
            self.body.code.inst(Spv::FunctionParameter, &words);
        }
        if m.first(body).is_some() {
            self.body.label = self.fresh();
            self.body.line = None;
            self.body.code.inst(Spv::Label, &[self.body.label]);
            let first_block_start = self.body.code.words.len();
            self.function_definition(function);
            self.block(body);
            self.body.code.insert(first_block_start, &mut self.body.variables);
        }
        self.body.code.inst(Spv::FunctionEnd, &[]);
    }

    /// Starts a basic block that is part of a construct: its header, an arm or its merge.
    pub(super) fn start_block(&mut self, label: Id) {
        self.body.code.inst(Spv::Label, &[label]);
        self.body.label = label;
        self.body.line = None;
        self.body.is_plain_block = false;
    }

    /// Starts a basic block that only goes on from the previous one.
    pub(super) fn start_plain_block(&mut self, label: Id) {
        self.start_block(label);
        self.body.is_plain_block = true;
    }

    pub(super) fn block(&mut self, block: Block) {
        if let Some(jump) = self.block_until_jump(block) {
            self.jump(jump);
        }
    }

    /// Writes a block, but gives back the jump that ends it, if control gets that far.
    pub(super) fn block_until_jump(&mut self, block: Block) -> Option<Value> {
        let m = self.module;
        self.records(block.value());
        for inst in m.insts(block) {
            let op = m.op(inst);
            if !op.is(Props::CONSTRUCT | Props::TERMINATOR) {
                self.instruction(inst);
            } else if op.is(Props::JUMP) {
                return Some(inst);
            } else if op.is(Props::TERMINATOR) {
                self.function_exit(inst);
            } else if !self.construct(inst) {
                break;
            }
            self.records(inst);
        }
        None
    }

    /// Writes a construct, and says whether the rest of its block is still to be written.
    #[inline(never)]
    fn construct(&mut self, construct: Value) -> bool {
        let m = self.module;
        if let Some(exit) = side_exit(m, construct) {
            return self.side_exit(construct, exit);
        }
        if let Some(scope) = m.as_scope(construct)
            && is_flat(m, construct)
        {
            let Some(exit) = self.block_until_jump(scope.body) else { return false };
            self.alias_params(exit);
            return true;
        }
        match m.op(construct) {
            Op::Loop => self.loop_construct(construct),
            Op::Cascade => self.cascade(construct),
            _ => self.selection(construct),
        }
        let is_reached = self.start_join(m.merge(construct));
        if !is_reached {
            self.body.code.inst(Spv::Unreachable, &[]);
        }
        is_reached
    }

    /// A terminator that is no jump, such as a return or a kill.
    fn function_exit(&mut self, terminator: Value) {
        self.end_loop_header();
        if self.module.op(terminator) != Op::Return {
            return self.instruction(terminator);
        }
        self.handle_operands(terminator);
        self.line(terminator);
        let words = self.words(&[], self.module.args(terminator));
        self.body.code.inst(if words.is_empty() { Spv::Return } else { Spv::ReturnValue }, &words);
    }

    pub(super) fn jump(&mut self, jump: Value) {
        let target = self.add_edge(jump);
        self.line(jump);
        self.branch(Spv::Branch, &[target]);
    }

    /// Records that the current basic block makes `jump`, and gives the label that it goes to.
    pub(super) fn add_edge(&mut self, jump: Value) -> Id {
        let target = self.module.target(jump);
        self.body.edges.add(target, Edge { jump, from: self.body.label });
        self.id(target.value())
    }

    /// Ends the current basic block with a branch that has no selection merge.
    pub(super) fn branch(&mut self, opcode: Spv, operands: &[Id]) {
        if let Some(construct) = self.body.header_of.take() {
            self.loop_merge(construct);
        }
        self.body.code.inst(opcode, operands);
    }

    /// Stands for the only jump to a block, which needs no branch: the block's parameters get the ids
    /// of the jump's operands. A parameter may be an index, so it gets a copy of a negative constant.
    pub(super) fn alias_params(&mut self, jump: Value) {
        let m = self.module;
        for (&param, &passed) in m.params(m.target(jump)).iter().zip(m.args(jump)) {
            if may_be_negative_constant(m, passed) {
                let words = [self.ty(m.ty(param)), self.define(param), self.id(passed)];
                self.body.code.inst(Spv::CopyObject, &words);
            } else {
                self.ids[param] = self.id(passed);
            }
        }
    }

    /// Starts the basic block that the jumps to `target` go to, with its phis. Says whether there are
    /// any such jumps.
    pub(super) fn start_join(&mut self, target: Block) -> bool {
        let label = self.id(target.value());
        self.start_block(label);
        let mut edges: SmallVec<[Edge; 4]> = self.body.edges.latest_first(target).collect();
        if edges.is_empty() {
            return false;
        }
        edges.reverse();
        for (index, &param) in self.module.params(target).iter().enumerate() {
            self.phi(param, index, &edges);
        }
        true
    }

    /// Writes the phi for the parameter at `index`, unless every edge passes it the same id.
    fn phi(&mut self, param: Value, index: usize, edges: &[Edge]) {
        let m = self.module;
        let mut pairs = Words::new();
        for edge in edges {
            pairs.push(self.id(m.arg(edge.jump, index)));
            pairs.push(edge.from);
        }
        if let Some(last) = edges.last() {
            let passed = m.arg(last.jump, index);
            let id = self.id(passed);
            let is_trivial = pairs.as_chunks().0.iter().all(|&[incoming, _from]| incoming == id);
            if is_trivial && !m.needs_mark(param, passed) && !may_be_negative_constant(m, passed) {
                self.ids[param] = id;
                return;
            }
        }
        let ty = self.ty(m.ty(param));
        let id = self.define(param);
        let open = self.body.code.begin(Spv::Phi);
        self.body.code.push_words(&[ty, id]);
        self.body.code.push_words(&pairs);
        self.body.code.end(open);
    }
}
