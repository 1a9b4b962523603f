//! Functions and their control flow, written in the simplest way that is always right.
//!
//! The parameters of a block are variables: a jump stores them, and its target loads them. Every
//! jump breaks out of some *regions*, each a switch or a loop:
//!
//! ```text
//! loop {                        left by `exit`
//!   switch 0 { body }           left by `continue`
//!   switch 0 { continuing }     left by `next`
//! }
//! ```
//!
//! SPIR-V can break out of one region at a time. A jump that goes further stores its goal in a
//! variable, and each region on the way is followed by a test of that.

use crate::writer::{Function, Id, Region, Writer, ids, lacks, plain, word};
use planish_sdk::spirv::Op as Spv;
use planish_sdk::{Op, Props, Result, TypeKind, Value};
use rspirv::dr::{self, Instruction, Operand};

impl Writer<'_> {
    pub fn function(&mut self, function: Value) -> Result {
        let m = self.m;
        let body = self.m.operand(function, 0);
        let id = self.id(function)?;
        if m.next(body).is_none() {
            return Err(lacks("imported functions").at(function));
        }
        let mut out = dr::Function::new();
        let mut types = vec![self.ty(m.type_of(function))?];
        for param in m.operands(body) {
            let ty = self.ty(m.type_of(param))?;
            let id = self.id(param)?;
            out.parameters.push(Instruction::new(
                Spv::FunctionParameter,
                Some(ty),
                Some(id),
                vec![],
            ));
            types.push(ty);
        }
        let signature = self.signatures.get(&types).copied().unwrap_or_else(|| {
            let signature = self.fresh();
            self.declare(Spv::TypeFunction, None, signature, ids(types.clone()));
            *self.signatures.entry(types.clone()).or_insert(signature)
        });
        out.def = Some(Instruction::new(
            Spv::Function,
            Some(types[0]),
            Some(id),
            vec![word(0), Operand::IdRef(signature)],
        ));
        out.end = Some(plain(Spv::FunctionEnd, vec![]));
        self.annotate(function.into(), id)?;
        self.function.goal = self.variable(m.make_type(TypeKind::Uint(32)))?;
        self.set_goal(0)?;
        self.block(body)?;
        let Function { variables, code, .. } = std::mem::take(&mut self.function);
        for inst in [label(self.fresh())].into_iter().chain(variables).chain(code) {
            match out.blocks.last_mut().filter(|_| inst.class.opcode != Spv::Label) {
                Some(block) => block.instructions.push(inst),
                None => out.blocks.push(dr::Block { label: Some(inst), instructions: Vec::new() }),
            }
        }
        self.out.functions.push(out);
        Ok(())
    }

    fn start(&mut self, block: Id) {
        self.function.code.push(label(block));
    }

    fn branch(&mut self, to: Id) {
        self.effect(Spv::Branch, ids([to]));
    }

    fn uint(&mut self, number: usize) -> Result<Id> {
        self.id(self.m.make_bits(self.m.make_type(TypeKind::Uint(32)), number as u64))
    }

    fn set_goal(&mut self, depth: usize) -> Result {
        let operands = ids([self.function.goal, self.uint(depth)?]);
        self.effect(Spv::Store, operands);
        Ok(())
    }

    fn slot(&mut self, param: Value) -> Result<Id> {
        if let Some(&slot) = self.function.slots.get(&param) {
            return Ok(slot);
        }
        let slot = self.variable(self.m.type_of(param))?;
        Ok(*self.function.slots.entry(param).or_insert(slot))
    }

    fn store_params(&mut self, block: Value, values: &[Value]) -> Result {
        for (param, &value) in self.m.operands(block).into_iter().zip(values) {
            let operands = ids([self.slot(param)?, self.id(value)?]);
            self.effect(Spv::Store, operands);
        }
        Ok(())
    }

    fn load_params(&mut self, block: Value) -> Result {
        for param in self.m.operands(block) {
            let slot = self.slot(param)?;
            let id = self.compute(Spv::Load, self.m.type_of(param), ids([slot]))?;
            self.ids.insert(param, id);
            self.annotate(param.into(), id)?;
        }
        Ok(())
    }

    fn block(&mut self, block: Value) -> Result {
        self.arm(block, None)
    }

    /// `join` is the merge of the `if` that has this block, and its label.
    fn arm(&mut self, block: Value, join: Option<(Value, Id)>) -> Result {
        let m = self.m;
        for inst in m.instructions(block) {
            let op = m.op(inst);
            let args = m.operands(inst);
            match (op, m.props(op)) {
                (_, props) if props.contains(Props::CONSTRUCT) => self.construct(inst, &args)?,
                (_, props) if props.contains(Props::JUMP) => {
                    self.store_params(m.target(inst), &args)?;
                    match join.filter(|join| join.0 == m.target(inst)) {
                        Some((_, label)) => self.branch(label),
                        None => self.break_to(m.target(inst))?,
                    }
                }
                (Op::Return, _) => {
                    let operands = self.operands(&args)?;
                    self.effect(
                        if args.is_empty() { Spv::Return } else { Spv::ReturnValue },
                        operands,
                    );
                }
                _ => self.instruction(inst)?,
            }
        }
        Ok(())
    }

    fn break_to(&mut self, target: Value) -> Result {
        let regions = &mut self.function.regions;
        let goal = regions
            .iter()
            .rposition(|region| region.target == target)
            .ok_or_else(|| lacks("such jump"))?;
        let end = regions[regions.len() - 1].end;
        if goal + 1 < regions.len() {
            regions[goal].is_far_goal = true;
            for region in &mut regions[goal + 1..] {
                region.is_crossed = true;
            }
            self.set_goal(goal + 1)?;
        }
        self.branch(end);
        Ok(())
    }

    /// `inside` is given the label of the region's end, and writes all that comes before it.
    fn region(&mut self, target: Value, inside: impl FnOnce(&mut Self, Id) -> Result) -> Result {
        let end = self.fresh();
        self.function.regions.push(Region { target, end, is_crossed: false, is_far_goal: false });
        inside(self, end)?;
        self.start(end);
        let m = self.m;
        let depth = self.function.regions.len();
        let Some(region) = self.function.regions.pop() else { return Ok(()) };
        if let Some(outer) =
            self.function.regions.last().filter(|_| region.is_crossed).map(|outer| outer.end)
        {
            // The goal is further out if it is from 1 to `depth - 1`. Taking 1 wraps a 0 round.
            let uint = m.make_type(TypeKind::Uint(32));
            let one = self.uint(1)?;
            let last = self.uint(depth - 1)?;
            let goal = self.compute(Spv::Load, uint, ids([self.function.goal]))?;
            let goal = self.compute(Spv::ISub, uint, ids([goal, one]))?;
            let goes_on =
                self.compute(Spv::ULessThan, m.make_type(TypeKind::Bool), ids([goal, last]))?;
            let [leave, stay] = [self.fresh(), self.fresh()];
            self.effect(Spv::SelectionMerge, vec![Operand::IdRef(stay), word(0)]);
            self.effect(Spv::BranchConditional, ids([goes_on, leave, stay]));
            self.start(leave);
            self.branch(outer);
            self.start(stay);
        }
        if region.is_far_goal { self.set_goal(0) } else { Ok(()) }
    }

    /// A region that runs `inside` once.
    fn once(&mut self, target: Value, inside: impl FnOnce(&mut Self, Id) -> Result) -> Result {
        self.region(target, |this, end| {
            let zero = this.uint(0)?;
            let first = this.fresh();
            this.effect(Spv::SelectionMerge, vec![Operand::IdRef(end), word(0)]);
            this.effect(Spv::Switch, ids([zero, first]));
            this.start(first);
            inside(this, end)
        })
    }

    fn construct(&mut self, inst: Value, args: &[Value]) -> Result {
        let m = self.m;
        let merge = m.merge(inst);
        match (m.op(inst), args) {
            (Op::If, &[condition, then, otherwise]) => {
                let arms = [then, otherwise];
                let is_nested_exit = |&exit: &Value| {
                    m.target(exit) == merge
                        && !arms.iter().any(|&arm| m.previous(arm) == Some(exit))
                };
                if m.find_in(inst, &[Op::Exit]).iter().any(is_nested_exit) {
                    self.once(merge, |this, end| {
                        this.if_else(merge, condition, arms)?;
                        this.branch(end);
                        Ok(())
                    })?;
                } else {
                    self.if_else(merge, condition, arms)?;
                }
            }
            (Op::Loop, &[body, continuing, ref initial @ ..]) => {
                self.store_params(body, initial)?;
                self.repeat(merge, body, continuing)?;
            }
            (Op::Switch, &[selector, default, ref cases @ ..]) => {
                self.region(merge, |this, end| this.switch(selector, default, cases, end))?;
            }
            (Op::Scope, &[body]) => self.once(merge, |this, _| this.block(body))?,
            (op, _) => return Err(lacks(&format!("`{}`", op.name())).at(inst)),
        }
        self.load_params(merge)
    }

    fn if_else(&mut self, merge: Value, condition: Value, [then, otherwise]: [Value; 2]) -> Result {
        let operands = self.operands(&[condition, then, otherwise])?;
        let join = self.fresh();
        self.effect(Spv::SelectionMerge, vec![Operand::IdRef(join), word(0)]);
        self.effect(Spv::BranchConditional, operands);
        for arm in [then, otherwise] {
            self.start(self.ids[&arm]);
            self.arm(arm, Some((merge, join)))?;
        }
        self.start(join);
        Ok(())
    }

    /// `cases` has the constants of each case, and then its block.
    fn switch(&mut self, selector: Value, default: Value, cases: &[Value], end: Id) -> Result {
        let m = self.m;
        let mut operands = self.operands(&[selector, default])?;
        let mut blocks = vec![default];
        for case in cases.split_inclusive(|&arg| m.op(arg) == Op::Block) {
            let &[ref constants @ .., block] = case else { continue };
            let label = self.id(block)?;
            for &constant in constants {
                operands.extend([self.number(constant), Operand::IdRef(label)]);
            }
            blocks.push(block);
        }
        self.effect(Spv::SelectionMerge, vec![Operand::IdRef(end), word(0)]);
        self.effect(Spv::Switch, operands);
        for block in blocks {
            self.start(self.ids[&block]);
            self.block(block)?;
        }
        Ok(())
    }

    fn repeat(&mut self, merge: Value, body: Value, continuing: Value) -> Result {
        self.region(merge, |this, end| {
            let [header, first, again] = [this.fresh(), this.fresh(), this.fresh()];
            this.branch(header);
            this.start(header);
            this.effect(Spv::LoopMerge, vec![Operand::IdRef(end), Operand::IdRef(again), word(0)]);
            this.branch(first);
            this.start(first);
            this.load_params(body)?;
            this.once(continuing, |this, _| this.block(body))?;
            this.load_params(continuing)?;
            this.once(body, |this, _| this.block(continuing))?;
            this.branch(again);
            this.start(again);
            this.branch(header);
            Ok(())
        })
    }
}

fn label(id: Id) -> Instruction {
    Instruction::new(Spv::Label, None, Some(id), vec![])
}
