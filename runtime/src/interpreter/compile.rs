//! Lays a program out as flat code.

use super::Interpreter;
use super::arithmetic::Unit;
use super::cells::{Cell, MOST_CELLS, Number};
use super::code::{Code, Inst};
use super::memory::Memory;
use crate::foreign::Foreign;
use crate::operation::Operation;
use crate::{Layout, Program, too_large, unsupported};
use planish_ir::spirv::Op as Spv;
use planish_ir::{Block, Error, ErrorKind, HashMap, Module, Op, Props, Result, Table, Type, Value};
use std::sync::Arc;

pub fn compile(
    program: &Program,
    memory: &Memory,
    options: Interpreter,
    subgroup_size: usize,
) -> Result<Code> {
    let m = program.module();
    let mut uses: Table<Value, u8> = m.table();
    for &function in &program.functions {
        m.walk(m.body(function), &mut |inst| {
            for &arg in m.args(inst) {
                uses[arg] = uses[arg].saturating_add(1);
            }
        });
    }
    let mut compiler = Compiler {
        program,
        m,
        options,
        subgroup_size,
        code: Code::default(),
        uses,
        targets: Table::default(),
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
    pub options: Interpreter,
    pub subgroup_size: usize,
    pub code: Code,
    /// How many operands name each value. It saturates.
    pub uses: Table<Value, u8>,
    /// The cell that a pointer points to, where that is the invocation's own and is always the same.
    pub targets: Table<Value, Option<Cell>>,
    /// The first cell of each value. A function's cells hold what it returns.
    pub cells: Table<Value, Option<Cell>>,
    /// What each pointer into a buffer points to, which its type alone does not say.
    pub layouts: HashMap<Value, Arc<Layout>>,
    /// How many loops are around each block that can be jumped to.
    depths: Table<Block, usize>,
    loops: usize,
    function: Value,
    pub origin: Value,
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
    pub fn constant(&mut self, at: Cell, value: Value) -> Result<()> {
        let m = self.m;
        let value = self.program.resolve(value);
        let ty = m.ty(value);
        let operation = Operation::of(m, value);
        match (m.op(value), operation.opcode, operation.args) {
            (Op::Constant, ..) => self.code.own.set(at, m.bits(value)),
            (Op::Null, ..)
                if m.is_plain(ty) || Foreign::of(m, m.innermost_element(ty)).is_some() =>
            {
                self.code.own.fill(at, self.len(value)?, Some(0))
            }
            (Op::Null | Op::Undef, ..) => {}
            (Op::Composite | Op::SpecComposite, _, parts) => self.constant_parts(at, ty, parts)?,
            (Op::Opaque, Some(Spv::Constant | Spv::SpecConstant), &[code]) => {
                let (element, _) = self.element_type(ty)?;
                self.code.own.set(at, Some(u64::from(m.word(code)) & element.storage().mask()));
            }
            (Op::Opaque, Some(opcode), parts) if is_composite_constant(opcode) => {
                self.constant_parts(at, ty, parts)?
            }
            (Op::SpecOp, ..) => self.constant_operation(at, operation)?,
            _ => return Err(self.cannot(value)),
        }
        Ok(())
    }

    /// One part alone stands for them all.
    fn constant_parts(&mut self, mut at: Cell, ty: Type, parts: &[Value]) -> Result<()> {
        let count = self.program.part_count(ty)? as usize;
        if parts.len() != count && parts.len() != 1 {
            return Err(unsupported("a constant has fewer or more parts than its type"));
        }
        let end = at + self.program.cells(ty)?;
        for &part in parts.iter().cycle().take(count) {
            let len = self.len(part)?;
            if at + len > end {
                return Err(malformed());
            }
            self.constant(at, part)?;
            at += len;
        }
        Ok(())
    }

    /// An `OpSpecConstantOp` that has no value until the size of a subgroup is known, or that
    /// computes with small floats. It is compiled as any op is, and run at once.
    fn constant_operation(&mut self, at: Cell, operation: Operation) -> Result<()> {
        let value = operation.inst;
        let start = self.code.insts.len();
        self.cells[value] = Some(at);
        let compiled = self.value(operation);
        let held = self.cells[value].take().unwrap_or(at);
        self.code.origins.truncate(start);
        let insts = self.code.insts.split_off(start);
        compiled?;
        let mut unit = Unit { options: self.options, hazard: None };
        for inst in insts {
            if !matches!(inst.run_on_own_cells(&mut self.code.own, &mut unit), Ok(true)) {
                return Err(self.cannot(value));
            }
        }
        self.code.own.copy(at, held, self.len(value)?);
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
        let op = m.op(inst);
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
            _ => return self.value(Operation::of(m, inst)),
        };
        self.emit(flat);
        Ok(())
    }

    /// Compiles an op that is not control flow.
    fn value(&mut self, operation: Operation) -> Result<()> {
        let is_compiled = operation.opcode == Some(Spv::AssumeTrueKHR)
            || self.composite(operation)?
            || self.memory(operation)?
            || self.image(operation.inst)?
            || self.arithmetic(operation)?
            || self.subgroup(operation)?
            || self.cooperative(operation)?
            || self.tensor(operation)?;
        if is_compiled { Ok(()) } else { Err(self.cannot(operation.inst)) }
    }

    /// Whether an instruction is of a set that has no effect on results, as debug printf is.
    fn is_non_semantic(&self, inst: Value) -> bool {
        matches!(*self.m.args(inst), [opcode, set, ..]
            if self.m.word(opcode) == Spv::ExtInst as u32 && self.m.bytes(set).starts_with(b"NonSemantic."))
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

    pub fn assign(&mut self, to: Value, from: Value) -> Result<()> {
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
}

fn is_composite_constant(opcode: Spv) -> bool {
    matches!(
        opcode,
        Spv::ConstantComposite
            | Spv::SpecConstantComposite
            | Spv::ConstantCompositeReplicateEXT
            | Spv::SpecConstantCompositeReplicateEXT
    )
}
