//! The instructions inside a block, and source lines.

use super::inst::Inst;
use super::{Reader, Slot};
use planish_ir::{Error, Op, Props, Result, SourceLine, Type, Value, Values, grammar};
use rspirv::spirv::Op as Spv;

/// Instructions of `NonSemantic.Shader.DebugInfo.100`.
const DEBUG_SOURCE: u32 = 35;
const DEBUG_LINE: u32 = 103;
const DEBUG_NO_LINE: u32 = 104;

fn is_declaration(inst: Inst) -> bool {
    inst.entry.class != grammar::Class::Other
        || inst.opcode.is_some_and(|opcode| opcode.is_annotation() || opcode == Spv::Function)
}

impl Reader<'_> {
    pub(super) fn read_line(&mut self, inst: Inst) -> Result<()> {
        self.location = None;
        if inst.is(Spv::Line) {
            let [file, line, column] = inst.leading_operands()?;
            let line = SourceLine { file: self.file(file)?, line, column };
            self.location = Some(self.module.add_location(line));
        }
        Ok(())
    }

    fn file(&self, id: u32) -> Result<Value> {
        match self.slot(id) {
            Slot::Value(file) | Slot::DebugSource(file) if self.module.op(file) == Op::String => {
                Ok(file)
            }
            _ => Err(self.misused(id, "a file name")),
        }
    }

    fn constant_or_zero(&self, id: u32) -> u32 {
        match self.slot(id) {
            Slot::Value(value) => self.module.index_value(value).unwrap_or(0),
            _ => 0,
        }
    }

    /// Passes over an extended instruction that is rich debug information, or that refers to any,
    /// and says whether it did. Its source lines are kept.
    pub(super) fn drop_debug_info(&mut self, inst: Inst) -> Result<bool> {
        let mut slot = Slot::Dropped;
        let ([set, number], operands) = inst.split_operands()?;
        match (self.slot(set), number, operands) {
            (Slot::DebugSet { has_lines: true }, DEBUG_SOURCE, &[file, ..]) => {
                slot = Slot::DebugSource(self.file(file)?);
            }
            (
                Slot::DebugSet { has_lines: true },
                DEBUG_LINE,
                &[source, line, _last_line, column, ..],
            ) => {
                let file = self.file(source)?;
                let line = self.constant_or_zero(line);
                let column = self.constant_or_zero(column);
                self.location = Some(self.module.add_location(SourceLine { file, line, column }));
            }
            (Slot::DebugSet { has_lines: true }, DEBUG_NO_LINE, _) => self.location = None,
            (Slot::DebugSet { .. }, ..) => {}
            (Slot::Value(set), _, ids) if self.module.bytes(set).starts_with(b"NonSemantic.") => {
                let is_kept = |&id: &u32| match self.slot(id) {
                    Slot::Value(value) => self.module.op(value) != Op::Function,
                    slot => matches!(slot, Slot::Type(_)),
                };
                if ids.iter().all(is_kept) {
                    return Ok(false);
                }
            }
            _ => return Ok(false),
        }
        self.warn("rich debug information was dropped; names and source lines are kept");
        self.bind(inst.result_id()?, slot)?;
        Ok(true)
    }

    #[inline]
    pub(super) fn read_instruction(&mut self, inst: Inst) -> Result<()> {
        let ty = if inst.entry.has_type { self.ty(inst.result_type()?)? } else { Type::VOID };
        let mut args = Values::new();
        let op = match inst.opcode {
            _ if inst.entry.op != Op::Opaque => {
                self.push_operands(inst.entry, inst.operands(), &mut args)?;
                inst.entry.op
            }
            Some(Spv::Line | Spv::NoLine) => return self.read_line(inst),
            // The structurizer reads phis and merge instructions.
            Some(Spv::Nop | Spv::Phi | Spv::SelectionMerge | Spv::LoopMerge) => return Ok(()),
            Some(Spv::Undef) => return self.read_global(inst),
            Some(Spv::Variable) => {
                let ([_class], initializer) = inst.split_operands()?;
                self.push_ids(initializer, &mut args)?;
                Op::Var
            }
            Some(Spv::ExtInst)
                if let &[set, number, ref operands @ ..] = inst.operands()
                    && self.slot(set) == Slot::Glsl =>
            {
                self.push_ids(operands, &mut args)?;
                let op = grammar::glsl_op(number);
                op.ok_or_else(|| Error::input("GLSL.std.450 has no instruction of this number"))?
            }
            Some(Spv::ExtInst | Spv::ExtInstWithForwardRefsKHR)
                if self.drop_debug_info(inst)? =>
            {
                return Ok(());
            }
            Some(Spv::CopyMemory) if self.copy_memory(inst)? => return Ok(()),
            Some(Spv::LoopControlINTEL | Spv::CompositeConstructContinuedINTEL) => {
                return Err(Error::input(
                    "Planish cannot keep this instruction beside its neighbour",
                ));
            }
            _ if is_declaration(inst) => {
                return Err(Error::input("this instruction cannot stand inside a block"));
            }
            _ => {
                args = self.opaque_operands(inst)?;
                Op::Opaque
            }
        };
        let value = self.append(op, ty, &args);
        if op == Op::CopyLogical && args.iter().all(|&arg| self.module.ty(arg) == ty) {
            // Two array types of the input can be one in the IR.
            self.module.set_op(value, Op::Copy);
        }
        if self.has_opaque_data_types
            && !op.is(Props::TERMINATOR)
            && self.module.check_signature(value).is_err()
        {
            self.make_opaque(value, inst)?;
        }
        if inst.entry.has_result {
            self.define(inst.result_id()?, value)?;
        }
        Ok(())
    }

    /// Adds an instruction to the end of the current block.
    #[inline]
    pub(super) fn append(&mut self, op: Op, ty: Type, args: &[Value]) -> Value {
        let value = self.module.create(op, ty, args);
        self.place(value)
    }

    /// The same, for an instruction that has been made already.
    #[inline(always)]
    pub(super) fn place(&mut self, inst: Value) -> Value {
        self.module.set_location(inst, self.location);
        self.scopes.append(&mut self.module, inst);
        inst
    }

    /// An op on a type that the IR does not model, such as the sum of cooperative matrices.
    fn make_opaque(&mut self, value: Value, inst: Inst) -> Result<()> {
        let mut args = Values::from_slice(&[self.module.literal(inst.entry.number.into())]);
        match inst.opcode {
            Some(Spv::FunctionCall) => return Ok(()),
            Some(Spv::Variable) => {
                let [class] = inst.leading_operands()?;
                args.push(self.module.literal(class));
            }
            Some(Spv::ExtInst) => {
                let [_set, number] = inst.leading_operands()?;
                args.push(self.module.string(Op::Import, b"GLSL.std.450"));
                args.push(self.module.literal(number));
            }
            _ => {}
        }
        args.extend_from_slice(self.module.args(value));
        self.module.set_op(value, Op::Opaque);
        self.module.set_args(value, &args);
        Ok(())
    }

    /// Turns a plain `OpCopyMemory` into a load and a store, which every pass understands. It says
    /// whether it did.
    fn copy_memory(&mut self, inst: Inst) -> Result<bool> {
        let (&[to, from] | &[to, from, 0] | &[to, from, 0, 0]) = inst.operands() else {
            return Ok(false);
        };
        let to = self.value(to)?;
        let from = self.value(from)?;
        let pointee = |pointer| self.module.pointee(self.module.ty(pointer)).map(|(_, ty)| ty);
        let Some(ty) =
            pointee(from).filter(|&ty| pointee(to) == Some(ty) && self.module.is_data(ty))
        else {
            return Ok(false);
        };
        let value = self.append(Op::Load, ty, &[from]);
        self.append(Op::Store, Type::VOID, &[to, value]);
        Ok(true)
    }
}
