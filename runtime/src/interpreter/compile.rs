//! Lays a program out as flat code.

use super::cells::{Cell, MOST_CELLS, Number};
use super::code::{Code, Compute, Inst};
use super::memory::Memory;
use crate::{Layout, Program, too_large, unsupported};
use planish_ir::spirv;
use planish_ir::views::{Select, Shuffle};
use planish_ir::{Block, Error, ErrorKind, HashMap, Module, Op, Props, Result, Table, Type, Value};
use std::sync::Arc;

pub fn compile(program: &Program, memory: &Memory) -> Result<Code> {
    let m = program.module();
    let mut compiler = Compiler {
        program,
        m,
        code: Code::default(),
        cells: m.table(),
        layouts: HashMap::default(),
        depths: Table::default(),
        loops: 0,
        function: program.entry().function.value(),
        origin: program.entry().function.value(),
    };
    compiler.globals(memory)?;
    for &function in &program.functions {
        compiler.function = function.value();
        compiler.block(m.body(function));
    }
    Ok(compiler.code)
}

pub struct Compiler<'p> {
    pub program: &'p Program,
    pub m: &'p Module,
    pub code: Code,
    /// The first cell of each value. A function's cells hold what it returns.
    pub cells: Table<Value, Option<Cell>>,
    /// What each pointer into a buffer points to, which its type alone does not say.
    pub layouts: HashMap<Value, Arc<Layout>>,
    /// How many loops are around each block that can be jumped to.
    depths: Table<Block, usize>,
    loops: usize,
    function: Value,
    origin: Value,
}

/// The error for operands that the verifier passes through unchecked.
pub fn malformed() -> Error {
    Error::input("the instruction has operands of the wrong kind")
}

impl Compiler<'_> {
    pub fn emit(&mut self, inst: Inst) {
        self.code.insts.push(inst);
        self.code.origins.push(self.origin);
    }

    pub fn fresh(&mut self, len: usize) -> Result<Cell> {
        if self.code.own.len() + len <= MOST_CELLS {
            Ok(self.code.own.grow(len))
        } else {
            Err(too_large("the state of an invocation"))
        }
    }

    /// A cell that always holds `bits`.
    pub fn fixed(&mut self, bits: u64) -> Result<Cell> {
        let cell = self.fresh(1)?;
        self.code.own.set(cell, Some(bits));
        Ok(cell)
    }

    pub fn len(&self, value: Value) -> Result<usize> {
        self.program.cells(self.m.ty(value))
    }

    pub fn cell(&mut self, value: Value) -> Result<Cell> {
        if let Some(cell) = self.cells[value] {
            return Ok(cell);
        }
        let cell = self.fresh(self.len(value)?)?;
        if self.m.is_module_level(value) && self.m.op(value) != Op::Function {
            self.constant(cell, value)?;
        }
        self.cells[value] = Some(cell);
        Ok(cell)
    }

    /// Puts a constant into the cells of every fresh invocation.
    pub fn constant(&mut self, mut at: Cell, value: Value) -> Result<()> {
        let m = self.m;
        let value = self.program.resolve(value);
        match m.op(value) {
            Op::Constant => self.code.own.set(at, m.bits(value)),
            Op::Null if m.is_plain(m.ty(value)) => {
                self.code.own.fill(at, self.len(value)?, Some(0))
            }
            Op::Null | Op::Undef => {}
            Op::Composite
                if m.args(value).len() == self.program.part_count(m.ty(value))? as usize =>
            {
                for &part in m.args(value) {
                    self.constant(at, part)?;
                    at += self.len(part)?;
                }
            }
            _ => return Err(self.cannot(value)),
        }
        Ok(())
    }

    pub fn number(&mut self, value: Value) -> Result<Number> {
        let shape = self.m.shape(self.m.ty(value)).ok_or_else(malformed)?;
        Ok(Number { at: self.cell(value)?, shape })
    }

    /// The error that names an op that cannot be executed.
    pub fn cannot(&self, inst: Value) -> Error {
        unsupported(format!("the interpreter cannot execute `{}`", self.m.op_name(inst)))
    }

    fn block(&mut self, block: Block) {
        let m = self.m;
        self.code.labels[block] = self.code.insts.len();
        if m.first(block).is_none() {
            self.emit(Inst::Trap(unsupported("a function that is called has no body")));
        }
        for inst in m.insts(block) {
            self.origin = inst;
            if let Err(error) = self.inst(inst) {
                self.emit(Inst::Trap(error));
            }
        }
    }

    fn inst(&mut self, inst: Value) -> Result<()> {
        let m = self.m;
        let op = self.m.op(inst);
        let args = m.args(inst);
        let flat = match op {
            _ if op.is(Props::CONSTRUCT) => return self.construct(inst),
            _ if op.is(Props::JUMP) => {
                let target = m.target(inst);
                self.pass_arguments(target, args)?;
                Inst::Jump {
                    target,
                    loops: self.loops - self.depths[target],
                    starts_trip: op == Op::Next,
                }
            }
            Op::Return => {
                for &result in args {
                    self.assign(self.function, result)?;
                }
                Inst::Return { loops: self.loops }
            }
            Op::Call if let Some(call) = m.as_call(inst) => {
                let body = m.body(call.callee);
                self.pass_arguments(body, call.arguments)?;
                self.emit(Inst::Call(body));
                return self.assign(inst, call.callee.value());
            }
            Op::Unreachable => {
                Inst::Trap(Error::new(ErrorKind::Fault, "unreachable code is reached"))
            }
            Op::Kill | Op::Terminate => Inst::Kill,
            Op::Demote => Inst::Demote,
            Op::IsHelper => Inst::IsHelper { to: self.cell(inst)? },
            Op::ControlBarrier => Inst::Barrier,
            Op::MemoryBarrier => return Ok(()),
            Op::Opaque if self.is_non_semantic(inst) => return Ok(()),
            _ if op.props().contains(Props::LANEWISE | Props::CONVERGENT)
                && let &[operand, ..] = args =>
            {
                Inst::Derivative { op, to: self.number(inst)?, from: self.cell(operand)? }
            }
            _ if self.composite(inst)? || self.memory(inst)? || self.image(inst)? => return Ok(()),
            _ if op.is(Props::PURE) => {
                let ty = m.members(m.ty(inst)).first().copied().unwrap_or(m.ty(inst));
                let operands = args.iter().map(|&arg| self.number(arg)).collect::<Result<_>>();
                let (Some(shape), Ok(args)) = (m.shape(ty), operands) else {
                    return Err(self.cannot(inst));
                };
                let result = Number { at: self.cell(inst)?, shape };
                Inst::Compute(Compute { op, result, len: self.len(inst)?, args })
            }
            _ => return Err(self.cannot(inst)),
        };
        self.emit(flat);
        Ok(())
    }

    /// Whether an instruction is of a set that has no effect on results, as debug printf is.
    fn is_non_semantic(&self, inst: Value) -> bool {
        matches!(*self.m.args(inst), [opcode, set, ..]
            if self.m.word(opcode) == spirv::Op::ExtInst as u32 && self.m.bytes(set).starts_with(b"NonSemantic."))
    }

    fn construct(&mut self, construct: Value) -> Result<()> {
        let m = self.m;
        let outer = self.loops;
        let blocks = m.blocks(construct);
        let merge = m.merge(construct);
        if let Some(branch) = m.as_if(construct) {
            let condition = self.cell(branch.condition)?;
            self.emit(Inst::Branch { condition, arms: [branch.then, branch.otherwise] });
        } else if let Some(switch) = m.as_switch(construct) {
            let selector = self.cell(switch.selector)?;
            self.emit(Inst::Switch { selector });
        } else if let Some(view) = m.as_loop(construct) {
            self.pass_arguments(view.body, view.initial)?;
            self.loops += 1;
            self.emit(Inst::EnterLoop);
        }
        self.depths[merge] = outer;
        for &block in &blocks {
            self.depths[block] = self.loops;
        }
        for &block in &blocks {
            self.block(block);
        }
        self.loops = outer;
        self.code.labels[merge] = self.code.insts.len();
        Ok(())
    }

    fn assign(&mut self, to: Value, from: Value) -> Result<()> {
        let to = self.cell(to)?;
        self.copy_to(to, from).map(drop)
    }

    /// Gives the cell after those that it copies to.
    pub fn copy_to(&mut self, to: Cell, value: Value) -> Result<Cell> {
        let from = self.cell(value)?;
        let len = self.len(value)?;
        self.emit(Inst::Move { to, from, len });
        Ok(to + len)
    }

    /// Gives a block's parameters their values, all at once: a loop may swap two of them.
    fn pass_arguments(&mut self, target: Block, args: &[Value]) -> Result<()> {
        let params = self.m.params(target);
        let mut held = Vec::new();
        if self.m.op(self.origin) != Op::Next {
            for (&param, &arg) in params.iter().zip(args) {
                self.assign(param, arg)?;
            }
            return Ok(());
        }
        for (&param, &arg) in params.iter().zip(args).filter(|(param, arg)| param != arg) {
            let to = self.cell(param)?;
            let len = self.len(arg)?;
            let from = self.fresh(len)?;
            self.copy_to(from, arg)?;
            held.push(Inst::Move { to, from, len });
        }
        for inst in held {
            self.emit(inst);
        }
        Ok(())
    }

    /// How many cells of a `ty` come before the part that `path` leads to.
    fn offset_of(&self, mut ty: Type, path: &[Value]) -> Result<usize> {
        let mut offset = 0;
        for &index in path {
            let (start, part) = self.program.part(ty, self.m.word(index))?;
            offset += start;
            ty = part;
        }
        Ok(offset)
    }

    /// Compiles an op that only moves cells, if `inst` is one.
    fn composite(&mut self, inst: Value) -> Result<bool> {
        let m = self.m;
        match (m.op(inst), m.args(inst)) {
            // The operand cannot change while the result is in scope, so they share cells.
            (Op::Copy | Op::CopyLogical | Op::ImageOf, &[source, ..])
                if self.len(inst)? <= self.len(source)? =>
            {
                self.cells[inst] = Some(self.cell(source)?);
                if let Some(layout) = self.layouts.get(&source) {
                    self.layouts.insert(inst, layout.clone());
                }
            }
            (Op::Extract, &[whole, ref path @ ..]) => {
                self.cells[inst] = Some(self.cell(whole)? + self.offset_of(m.ty(whole), path)?);
            }
            (Op::Construct | Op::Combine, parts) => {
                if parts.iter().map(|&part| self.len(part)).sum::<Result<usize>>()?
                    > self.len(inst)?
                {
                    return Err(malformed());
                }
                let mut to = self.cell(inst)?;
                for &part in parts {
                    to = self.copy_to(to, part)?;
                }
            }
            (Op::Insert, &[part, whole, ref path @ ..]) => {
                self.assign(inst, whole)?;
                let to = self.cell(inst)? + self.offset_of(m.ty(inst), path)?;
                self.copy_to(to, part)?;
            }
            _ if let Some(shuffle) = m.as_shuffle(inst) => self.shuffle(inst, shuffle)?,
            _ if let Some(select) = m.as_select(inst) => self.select(inst, select)?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn shuffle(&mut self, inst: Value, shuffle: Shuffle) -> Result<()> {
        let first = self.cell(shuffle.first)?;
        let second = self.cell(shuffle.second)?;
        let first_len = self.len(shuffle.first)?;
        for (to, &pick) in (self.cell(inst)?..).zip(shuffle.picks) {
            self.emit(match self.m.word(pick) {
                u32::MAX => Inst::Undefine { to, len: 1 },
                lane if (lane as usize) < first_len => {
                    Inst::Move { to, from: first + lane as usize, len: 1 }
                }
                lane => Inst::Move { to, from: second + lane as usize - first_len, len: 1 },
            });
        }
        Ok(())
    }

    /// One choice for each lane of the condition. A scalar condition chooses the whole value.
    fn select(&mut self, inst: Value, select: Select) -> Result<()> {
        let to = self.cell(inst)?;
        let condition = self.cell(select.condition)?;
        let lanes = self.len(select.condition)?;
        let arms = [self.cell(select.if_true)?, self.cell(select.if_false)?];
        let len = self.len(inst)? / lanes;
        for lane in 0..lanes {
            let arms = arms.map(|arm| arm + lane);
            self.emit(Inst::Select { to: to + lane, condition: condition + lane, arms, len });
        }
        Ok(())
    }
}
