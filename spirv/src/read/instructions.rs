//! The instructions inside a block.

use super::inst::Inst;
use super::{Reader, Slot};
use planish_ir::{Error, Module, Op, Props, Result, Type, Value, Values, grammar};
use rspirv::spirv::Op as Spv;

fn is_declaration(inst: Inst) -> bool {
    inst.entry.class != grammar::Class::Other
        || inst.opcode.is_some_and(|opcode| opcode.is_annotation() || opcode == Spv::Function)
}

impl Reader<'_> {
    #[inline(always)]
    pub(super) fn read_instruction(&mut self, inst: Inst) -> Result<()> {
        match self.append_if_plain(inst) {
            Some(value) if inst.entry.has_result => self.define(inst.result_id()?, value),
            Some(_) => Ok(()),
            None => self.read_any_instruction(inst),
        }
    }

    /// The short way, for an instruction that the op table models, and whose operands are values in scope
    /// and then small literals. It leaves anything else, and every error, to the long way.
    #[inline(always)]
    fn append_if_plain(&mut self, inst: Inst) -> Option<Value> {
        let entry = inst.entry;
        if matches!(entry.op, Op::Opaque | Op::CopyLogical) || self.has_opaque_data_types {
            return None;
        }
        let ty = match entry.has_type {
            false => Type::VOID,
            true if let Slot::Type(ty) = self.slot(inst.result_type().ok()?) => ty,
            true => return None,
        };
        let words = inst.operands();
        let id_count = if entry.only_ids { words.len() } else { entry.needed_ids?.into() };
        if words.len() < id_count || (words.len() > id_count && !entry.ends_in_literals) {
            return None;
        }
        let (slots, scopes) = (&*self.slots, &self.scopes);
        let operand = |(index, &word): (usize, &u32)| match slots.get(word as usize) {
            _ if index >= id_count => Module::small_literal(word),
            Some(&Slot::Value(value)) if scopes.is_visible(value) => Some(value),
            _ => None,
        };
        let block = scopes.current_block()?;
        let operands = words.iter().enumerate().map(operand);
        let value = self.module.try_append(block, entry.op, ty, self.location, operands)?;
        self.scopes.define(&[value]);
        Some(value)
    }

    #[inline(never)]
    fn read_any_instruction(&mut self, inst: Inst) -> Result<()> {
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
                if self.read_debug_info(inst)? =>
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
