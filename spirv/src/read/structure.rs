//! Turns each function's graph of blocks into a tree of constructs.
//!
//! While a construct is open, a branch to its merge, its continue target or its header is a jump.
//! Any other block has one way in, and its code goes where that branch was. A case that is fallen
//! into is a block of a cascade. Any other join that no header declares gets a scope of its own.

use super::binary::{Inst, Insts, too_short};
use super::cfg::{BasicBlock, ends_code};
use super::{Reader, Slot};
use planish_ir::grammar::EnumerationId;
use planish_ir::{Block, Decoration, Error, Flags, Op, Result, Type, Value, Values};
use rspirv::spirv::Op as Spv;
use smallvec::SmallVec;

/// The flags for the two low bits of a function, selection or loop control.
fn hints(control: u32) -> Flags {
    match control & 3 {
        0 => Flags::empty(),
        1 => Flags::EXPAND,
        _ => Flags::KEEP,
    }
}

impl<'w> Reader<'w> {
    pub(super) fn functions(&mut self, functions: &[Insts<'w>]) -> Result<()> {
        for head in functions.iter().filter_map(|&insts| { insts }.next()) {
            self.declare_function(head).map_err(|error| head.blame(error))?;
        }
        for &insts in functions {
            for inst in self.function(insts)? {
                match inst.opcode {
                    Some(Spv::Line | Spv::NoLine) => self.line(inst)?,
                    Some(Spv::ExtInst) => self.global(inst).map_err(|error| inst.blame(error))?,
                    _ => {
                        return Err(inst.blame(Error::input("this cannot stand between functions")));
                    }
                }
            }
        }
        Ok(())
    }

    fn declare_function(&mut self, inst: Inst) -> Result<()> {
        let Slot::Signature(index) = self.slot(inst.word(3)?) else {
            return Err(self.misused(inst.word(3)?, "a function type"));
        };
        let params = self.signatures[index as usize].iter().map(|&id| self.ty(id));
        let params = params.collect::<Result<SmallVec<[Type; 8]>>>()?;
        let function = self.module.add_function(self.ty(inst.word(0)?)?, &params).value();
        self.module.add_flags(function, hints(inst.word(2)?));
        self.bind(inst.word(1)?, Slot::Value(function))?;
        self.annotate_value(inst.word(1)?, function)
    }

    /// Reads the function that `insts` start with, and gives what follows it.
    fn function(&mut self, mut insts: Insts<'w>) -> Result<Insts<'w>> {
        let head = insts.next().ok_or_else(too_short)?;
        let function = self.function_id(head.word(1)?)?;
        let (body, prologue) = (self.module.body(function), insts.take_until(ends_code));
        self.module.set_location(function.value(), self.location.take());
        self.scopes.enter(body, body)?;
        let params = self.module.copy_args(body.value());
        let mut declared = prologue.filter(|inst| inst.is(Spv::FunctionParameter));
        for &param in &params {
            let id = declared.next().ok_or_else(|| head.blame(too_short()))?.word(1)?;
            self.bind(id, Slot::Value(param))?;
            self.annotate_value(id, param)?;
        }
        self.scopes.define(&params);
        let blocks = self.basic_blocks(&mut insts)?;
        if insts.next().is_none() {
            return Err(head.blame(Error::input("this function has no end")));
        }
        if !blocks.is_empty() {
            let states = vec![State::Waiting; blocks.len()];
            Structurer { reader: self, blocks: &blocks, states }.run(Some((0, Values::new())))?;
            for block in blocks {
                self.slots[block.label as usize] = Slot::Dropped;
            }
        }
        self.scopes.leave();
        self.location = None;
        Ok(insts)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Waiting,
    /// A branch to the block is a jump to this target.
    Open(Block),
    Placed,
}

/// The block whose code comes next, and the values of its phis.
type Next = Option<(usize, Values)>;

struct Structurer<'r, 'w> {
    reader: &'r mut Reader<'w>,
    blocks: &'r [BasicBlock<'w>],
    states: Vec<State>,
}

impl Structurer<'_, '_> {
    /// Fills the current IR block, up to its terminator.
    fn run(&mut self, mut next: Next) -> Result<()> {
        while let Some((index, incoming)) = next {
            let block = &self.blocks[index];
            if std::mem::replace(&mut self.states[index], State::Placed) != State::Waiting {
                let message =
                    format!("the control flow into block %{} is not structured", block.label);
                return Err(Error::input(message));
            }
            next = match block.header {
                Some(header) if header.is(Spv::LoopMerge) => {
                    self.repeat(index, header, &incoming)?
                }
                _ => self.contents(index, &incoming)?,
            };
        }
        Ok(())
    }

    /// Fills `block` with what `start` leads to.
    fn fill(
        &mut self,
        block: Block,
        way_out: Block,
        start: impl FnOnce(&mut Self) -> Result<Next>,
    ) -> Result<()> {
        self.reader.scopes.enter(block, way_out)?;
        let next = start(self)?;
        self.run(next)?;
        self.reader.scopes.leave();
        Ok(())
    }

    fn contents(&mut self, index: usize, incoming: &[Value]) -> Result<Next> {
        let (block, reader) = (&self.blocks[index], &mut *self.reader);
        reader.location = None;
        for (phi, &value) in block.phis().zip(incoming) {
            let (id, mut value) = (phi.word(1)?, value);
            if (reader.annotations.flags(id) - reader.module.flags(value))
                .contains(Flags::NON_UNIFORM)
            {
                value = reader.add(Op::Copy, reader.module.ty(value), &[value]);
                reader.module.add_flags(value, Flags::NON_UNIFORM);
            }
            reader.bind(id, Slot::Value(value))?;
        }
        for inst in block.insts {
            reader.instruction(inst).map_err(|error| inst.blame(error))?;
        }
        let selection = block.header.filter(|header| header.is(Spv::SelectionMerge));
        let merge = selection.map(|header| reader.label(header.word(0)?)).transpose()?;
        if block.joins.is_empty() {
            return self.terminator(index, merge);
        }
        if block.terminator.is(Spv::Switch) {
            return self.cascade(index, merge);
        }
        let joins: Vec<usize> = merge.iter().chain(&block.joins).copied().collect();
        self.scopes_for(index, &joins)
    }

    /// Reads the switch that ends block `index`, some of whose cases fall through.
    fn cascade(&mut self, index: usize, merge: Option<usize>) -> Result<Next> {
        let joins = &self.blocks[index].joins;
        let blocks: Vec<Block> =
            (0..=joins.len()).map(|_| self.reader.module.new_block()).collect();
        let args: Vec<Value> = blocks.iter().map(|block| block.value()).collect();
        let cascade = self.construct(Op::Cascade, &args);
        self.with_merge(cascade, merge, |s, after| {
            let mut cases = Vec::with_capacity(joins.len());
            for (&join, &block) in joins.iter().rev().zip(&blocks[1..]) {
                cases.push((s.open(join, block)?.then_some(join), block));
            }
            s.fill(blocks[0], after, |s| s.terminator(index, None))?;
            for (join, block) in cases {
                s.fill(block, after, |s| Ok(s.close(join, block)))?;
            }
            Ok(())
        })
    }

    /// Nests a scope for each of `joins`, the first outermost, around the terminator of `index`.
    fn scopes_for(&mut self, index: usize, joins: &[usize]) -> Result<Next> {
        let Some((&join, inner)) = joins.split_first() else { return self.terminator(index, None) };
        let block = self.reader.module.new_block();
        let scope = self.construct(Op::Scope, &[block.value()]);
        self.with_merge(scope, Some(join), |s, merge| {
            s.fill(block, merge, |s| s.scopes_for(index, inner))
        })
    }

    fn construct(&mut self, op: Op, args: &[Value]) -> Value {
        let construct = self.reader.module.new_construct(op, args);
        self.reader.place(construct)
    }

    /// Makes branches to block `index` jump to `target`, unless they already jump further out.
    fn open(&mut self, index: usize, target: Block) -> Result<bool> {
        let opens = self.states[index] == State::Waiting;
        if opens {
            self.states[index] = State::Open(target);
            self.add_phis(index, target)?;
        }
        Ok(opens)
    }

    fn add_phis(&mut self, index: usize, target: Block) -> Result<()> {
        for phi in self.blocks[index].phis() {
            let (ty, id) = (self.reader.ty(phi.word(0)?)?, phi.word(1)?);
            let param = self.reader.module.add_param(target, ty);
            self.reader.module.add_flags(param, self.reader.annotations.flags(id));
        }
        Ok(())
    }

    /// Goes on with block `index` if it was opened as `target` and a jump went there.
    fn close(&mut self, index: Option<usize>, target: Block) -> Next {
        if let Some(index) = index {
            self.states[index] = State::Waiting;
        }
        let Some(index) = index.filter(|_| self.reader.scopes.is_reached(target)) else {
            self.reader.add(Op::Unreachable, Type::VOID, &[]);
            return None;
        };
        let params = &self.reader.module.params(target)[..self.blocks[index].phis().count()];
        self.reader.scopes.define(params);
        Some((index, params.into()))
    }

    fn with_merge(
        &mut self,
        construct: Value,
        mut merge: Option<usize>,
        inside: impl FnOnce(&mut Self, Block) -> Result<()>,
    ) -> Result<Next> {
        let target = self.reader.module.merge(construct);
        if let Some(index) = merge {
            merge = self.open(index, target)?.then_some(index);
        }
        inside(self, target)?;
        Ok(self.close(merge, target))
    }

    fn jump(&mut self, target: Block, args: &[Value]) {
        let jump = self.reader.add(Op::Exit, Type::VOID, args);
        self.reader.module.set_target(jump, target);
        self.reader.scopes.note_jump(jump, target);
    }

    fn branch(&mut self, from: usize, to: usize) -> Result<Next> {
        let mut incoming = Values::new();
        for phi in self.blocks[to].phis() {
            let mut pairs = phi.from(2).chunks_exact(2);
            let pair = pairs.find(|pair| pair[1] == self.blocks[from].label).ok_or_else(too_short);
            incoming
                .push(pair.and_then(|pair| self.reader.value(pair[0])).map_err(|e| phi.blame(e))?);
        }
        let State::Open(target) = self.states[to] else { return Ok(Some((to, incoming))) };
        self.jump(target, &incoming);
        Ok(None)
    }

    fn terminator(&mut self, index: usize, merge: Option<usize>) -> Result<Next> {
        let block = &self.blocks[index];
        let inst = block.terminator;
        let Some((&first, others)) = block.successors.split_first() else {
            if matches!(inst.opcode, Some(Spv::Return | Spv::ReturnValue)) {
                let mut args = Values::new();
                self.reader.ids(inst.from(0), &mut args).map_err(|error| inst.blame(error))?;
                self.reader.add(Op::Return, Type::VOID, &args);
            } else if inst.opcode.is_none() {
                let args = self.reader.opaque_operands(inst).map_err(|error| inst.blame(error))?;
                self.reader.add(Op::Abort, Type::VOID, &args);
            } else {
                self.reader.instruction(inst).map_err(|error| inst.blame(error))?;
            }
            return Ok(None);
        };
        // The operands of the construct, and where each of its blocks branches to.
        let mut args = Values::new();
        let mut arms = SmallVec::<[(Block, usize); 2]>::new();
        let op = match inst.opcode {
            _ if others.iter().all(|&other| other == first) && merge.is_none() => {
                return self.branch(index, first);
            }
            _ if others.iter().all(|&other| other == first) => Op::Scope,
            Some(Spv::Switch) => Op::Switch,
            _ => Op::If,
        };
        if op != Op::Scope {
            args.push(self.reader.value(inst.word(0)?).map_err(|error| inst.blame(error))?);
        }
        for (to, labels) in self.arms(op, block, args.first().copied()) {
            arms.push((self.reader.module.new_block(), to));
            args.extend(labels);
            args.push(arms[arms.len() - 1].0.value());
        }
        let construct = self.construct(op, &args);
        if let Some(header) = block.header.filter(|h| h.is(Spv::SelectionMerge) && op != Op::Scope)
        {
            self.reader.module.add_flags(construct, hints(header.word(1)?));
        }
        let is_open = |index: usize| matches!(self.states[index], State::Open(_));
        if let (Op::If, &[yes, no]) = (op, &arms[..])
            && merge.is_none_or(is_open)
            && (is_open(yes.1) || is_open(no.1))
        {
            // A bare `break` or `continue`: the side that stays goes on after the `if`.
            let is_back_edge = self.blocks[yes.1].header.is_some_and(|h| h.is(Spv::LoopMerge));
            let yes_leaves =
                !is_open(no.1) || (is_open(yes.1) && self.is_exit(yes.1) && !is_back_edge);
            let (leaves, stays) = if yes_leaves { (yes, no) } else { (no, yes) };
            let after = self.reader.module.merge(construct);
            self.fill(leaves.0, after, |s| s.branch(index, leaves.1))?;
            self.fill(stays.0, after, |s| {
                s.jump(after, &[]);
                Ok(None)
            })?;
            return self.branch(index, stays.1);
        }
        let location = self.reader.location;
        self.with_merge(construct, merge, |s, after| {
            arms.into_iter().try_for_each(|(arm, to)| {
                s.reader.location = location;
                s.fill(arm, after, |s| s.branch(index, to))
            })
        })
    }

    fn is_exit(&self, index: usize) -> bool {
        let m = &self.reader.module;
        matches!(self.states[index], State::Open(target) if m.merge(m.owner(target)) == target)
    }

    /// Each distinct successor, with the constants that select it. The default has none.
    fn arms(
        &mut self,
        op: Op,
        block: &BasicBlock,
        selector: Option<Value>,
    ) -> SmallVec<[(usize, Values); 2]> {
        let (Op::Switch, Some(selector)) = (op, selector) else {
            let count = if op == Op::If { 2 } else { 1 };
            return block.successors[..count].iter().map(|&to| (to, Values::new())).collect();
        };
        let (module, cases) = (&mut self.reader.module, block.terminator.from(2));
        let mut arms = SmallVec::<[(usize, Values); 2]>::new();
        let mut places = planish_ir::HashMap::default();
        arms.push((block.successors[0], Values::new()));
        let step = cases.len() / (block.successors.len() - 1);
        for (case, &to) in cases.chunks(step).zip(&block.successors[1..]) {
            if to != block.successors[0] {
                let bits =
                    case[..step - 1].iter().rfold(0, |high, &low| high << 32 | u64::from(low));
                let place = *places.entry(to).or_insert_with(|| {
                    arms.push((to, Values::new()));
                    arms.len() - 1
                });
                arms[place].1.push(module.scalar(module.ty(selector), bits));
            }
        }
        arms
    }

    fn repeat(&mut self, index: usize, header: Inst, first: &[Value]) -> Result<Next> {
        let (merge, latch) =
            (self.reader.label(header.word(0)?)?, self.reader.label(header.word(1)?)?);
        let [body, continuing] = [self.reader.module.new_block(), self.reader.module.new_block()];
        let args: Values =
            [body.value(), continuing.value()].iter().chain(first).copied().collect();
        self.add_phis(index, body)?;
        let params = self.reader.module.copy_args(body.value());
        let construct = self.construct(Op::Loop, &args);
        self.loop_control(construct, header)?;
        self.with_merge(construct, Some(merge), |s, after| {
            s.reader.scopes.enter(body, after)?;
            s.reader.scopes.define(&params);
            // A header that is its own continue target is first open as the continuing block.
            s.states[index] = if latch == index { State::Waiting } else { State::Placed };
            let opened = s.open(latch, continuing)?;
            s.fill(body, continuing, |s| {
                let next = s.contents(index, &params);
                let line =
                    s.reader.module.first(body).and_then(|inst| s.reader.module.location(inst));
                s.reader.module.set_location(construct, line);
                next
            })?;
            s.fill(continuing, after, |s| {
                let next = s.close(opened.then_some(latch), continuing);
                s.states[index] = State::Open(body);
                match next {
                    Some((_, passed)) if latch == index => {
                        s.jump(body, &passed);
                        Ok(None)
                    }
                    next => Ok(next),
                }
            })?;
            s.states[index] = State::Placed;
            s.reader.scopes.leave();
            Ok(())
        })
    }

    fn loop_control(&mut self, construct: Value, header: Inst) -> Result<()> {
        let control = header.word(2)?;
        self.reader.module.add_flags(construct, hints(control));
        if control & !3 != 0 {
            let mut operands = Values::new();
            let mut words = header.from(2).to_vec();
            words[0] &= !3;
            self.reader
                .mask(EnumerationId::LOOP_CONTROL, &words, &mut operands)
                .map_err(|e| header.blame(e))?;
            self.reader
                .module
                .decorate(construct, Decoration::new(Decoration::LOOP_CONTROL, &operands));
        }
        Ok(())
    }
}
