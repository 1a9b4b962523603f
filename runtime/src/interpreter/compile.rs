//! Lays a program out as flat code.

use super::cells::{Cell, MOST_CELLS, Number};
use super::code::{Code, Compute, Inst};
use super::memory::Memory;
use crate::{Layout, Program, too_large, unsupported};
use planish_ir::spirv;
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
        match self.code.own.len() + len <= MOST_CELLS {
            true => Ok(self.code.own.grow(len)),
            false => Err(too_large("the state of an invocation")),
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
        let (m, value) = (self.m, self.program.resolve(value));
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
        let (m, op) = (self.m, self.m.op(inst));
        let args = m.args(inst);
        let flat = match op {
            _ if op.is(Props::CONSTRUCT) => return self.construct(inst),
            _ if op.is(Props::JUMP) => {
                let target = m.target(inst);
                self.pass(target, args)?;
                Inst::Jump {
                    target,
                    loops: self.loops - self.depths[target],
                    starts_trip: op == Op::Next,
                }
            }
            Op::Return => {
                args.iter().try_for_each(|&result| self.assign(self.function, result))?;
                Inst::Return { loops: self.loops }
            }
            Op::Call => {
                let body = m.body(m.callee(inst));
                self.pass(body, &args[1..])?;
                self.emit(Inst::Call(body));
                return self.assign(inst, args[0]);
            }
            Op::Unreachable => {
                Inst::Trap(Error::new(ErrorKind::Fault, "unreachable code is reached"))
            }
            Op::Kill | Op::Terminate => Inst::Kill,
            Op::Demote => Inst::Demote,
            Op::IsHelper => Inst::IsHelper { to: self.cell(inst)? },
            Op::ControlBarrier => Inst::Barrier,
            Op::MemoryBarrier => return Ok(()),
            Op::Opaque if self.is_remark(inst) => return Ok(()),
            _ if op.props().contains(Props::LANEWISE | Props::CONVERGENT) => {
                Inst::Derivative { op, to: self.number(inst)?, from: self.cell(args[0])? }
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
    fn is_remark(&self, inst: Value) -> bool {
        matches!(*self.m.args(inst), [opcode, set, ..]
            if self.m.word(opcode) == spirv::Op::ExtInst as u32 && self.m.bytes(set).starts_with(b"NonSemantic."))
    }

    fn construct(&mut self, construct: Value) -> Result<()> {
        let (m, outer) = (self.m, self.loops);
        let (blocks, merge) = (m.blocks(construct), m.merge(construct));
        let head = match m.op(construct) {
            Op::If => Some(Inst::Branch {
                condition: self.cell(m.arg(construct, 0))?,
                arms: [blocks[0], blocks[1]],
            }),
            Op::Switch => Some(Inst::Switch { selector: self.cell(m.arg(construct, 0))? }),
            Op::Loop => {
                self.pass(blocks[0], m.edge_args(construct))?;
                self.loops += 1;
                Some(Inst::EnterLoop)
            }
            _ => None,
        };
        head.into_iter().for_each(|head| self.emit(head));
        self.depths[merge] = outer;
        blocks.iter().for_each(|&block| self.depths[block] = self.loops);
        blocks.iter().for_each(|&block| self.block(block));
        (self.loops, self.code.labels[merge]) = (outer, self.code.insts.len());
        Ok(())
    }

    fn assign(&mut self, to: Value, from: Value) -> Result<()> {
        let to = self.cell(to)?;
        self.copy_to(to, from).map(drop)
    }

    /// Gives the cell after those that it copies to.
    pub fn copy_to(&mut self, to: Cell, value: Value) -> Result<Cell> {
        let (from, len) = (self.cell(value)?, self.len(value)?);
        self.emit(Inst::Move { to, from, len });
        Ok(to + len)
    }

    /// Gives a block's parameters their values, all at once: a loop may swap two of them.
    fn pass(&mut self, target: Block, args: &[Value]) -> Result<()> {
        let (params, mut held) = (self.m.params(target), Vec::new());
        if self.m.op(self.origin) != Op::Next {
            return params.iter().zip(args).try_for_each(|(&param, &arg)| self.assign(param, arg));
        }
        for (&param, &arg) in params.iter().zip(args).filter(|(param, arg)| param != arg) {
            let (to, len) = (self.cell(param)?, self.len(arg)?);
            let from = self.fresh(len)?;
            self.copy_to(from, arg)?;
            held.push(Inst::Move { to, from, len });
        }
        held.into_iter().for_each(|inst| self.emit(inst));
        Ok(())
    }

    fn offset_of(&self, ty: Type, path: &[Value]) -> Result<usize> {
        let step = |(offset, ty), &index| {
            self.program.part(ty, self.m.word(index)).map(|(more, part)| (offset + more, part))
        };
        path.iter().try_fold((0, ty), step).map(|(offset, _)| offset)
    }

    /// Compiles an op that only moves cells, if `inst` is one.
    fn composite(&mut self, inst: Value) -> Result<bool> {
        let (m, args) = (self.m, self.m.args(inst));
        match m.op(inst) {
            // The operand cannot change while the result is in scope, so they share cells.
            Op::Copy | Op::CopyLogical | Op::ImageOf if self.len(inst)? <= self.len(args[0])? => {
                self.cells[inst] = Some(self.cell(args[0])?);
                let layout = self.layouts.get(&args[0]).cloned();
                self.layouts.extend(layout.map(|layout| (inst, layout)));
            }
            Op::Extract => {
                self.cells[inst] =
                    Some(self.cell(args[0])? + self.offset_of(m.ty(args[0]), &args[1..])?);
            }
            Op::Construct | Op::Combine => {
                if args.iter().map(|&arg| self.len(arg)).sum::<Result<usize>>()? > self.len(inst)? {
                    return Err(malformed());
                }
                args.iter().try_fold(self.cell(inst)?, |to, &part| self.copy_to(to, part))?;
            }
            Op::Insert => {
                self.assign(inst, args[1])?;
                let to = self.cell(inst)? + self.offset_of(m.ty(inst), &args[2..])?;
                self.copy_to(to, args[0])?;
            }
            Op::Shuffle => {
                let (first, second, split) =
                    (self.cell(args[0])?, self.cell(args[1])?, self.len(args[0])?);
                for (to, &pick) in (self.cell(inst)?..).zip(&args[2..]) {
                    self.emit(match m.word(pick) {
                        u32::MAX => Inst::Forget { to, len: 1 },
                        pick if (pick as usize) < split => {
                            Inst::Move { to, from: first + pick as usize, len: 1 }
                        }
                        pick => Inst::Move { to, from: second + pick as usize - split, len: 1 },
                    });
                }
            }
            Op::Select => {
                let (to, condition, lanes) =
                    (self.cell(inst)?, self.cell(args[0])?, self.len(args[0])?);
                let (arms, len) =
                    ([self.cell(args[1])?, self.cell(args[2])?], self.len(inst)? / lanes);
                for lane in 0..lanes {
                    let arms = arms.map(|arm| arm + lane);
                    self.emit(Inst::Choose {
                        to: to + lane,
                        condition: condition + lane,
                        arms,
                        len,
                    });
                }
            }
            _ => return Ok(false),
        }
        Ok(true)
    }
}
