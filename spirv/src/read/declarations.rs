//! The module's header, its constants and its global variables: all that is outside functions, except
//! for types and annotations.

use super::inst::{Inst, Insts, take_string, too_short};
use super::{Reader, Slot};
use planish_ir::grammar::Class;
use planish_ir::{
    Code, Directive, EntryPoint, Error, ExecutionMode, Function, Op, Result, Type, TypeKind, Value,
    Values,
};
use rspirv::spirv::{self, Op as Spv};

fn known<T>(member: Option<T>, what: &str) -> Result<T> {
    member.ok_or_else(|| Error::input(format!("this {what} is not one that Planish knows")))
}

#[cold]
fn misplaced() -> Error {
    Error::input("Planish has no place for this instruction outside a function")
}

impl<'w> Reader<'w> {
    #[inline(always)]
    pub(super) fn read_declaration(&mut self, inst: Inst<'w>, later: Insts<'w>) -> Result<()> {
        let Some(opcode) = inst.opcode else { return self.read_definition(inst) };
        let header = &mut self.module.header;
        match opcode {
            Spv::Constant => self.read_scalar_constant(inst)?,
            Spv::Capability => {
                let [capability] = inst.leading_operands()?;
                header.capabilities.push(Code::from_word(capability));
            }
            Spv::Extension => {
                take_string(&mut inst.operands(), &mut self.text)?;
                header.add_extension(&String::from_utf8_lossy(&self.text));
            }
            Spv::MemoryModel => {
                let [addressing, memory] = inst.leading_operands()?;
                header.addressing = known(spirv::AddressingModel::from_u32(addressing), "model")?;
                header.memory_model = known(spirv::MemoryModel::from_u32(memory), "model")?;
            }
            Spv::ExtInstImport => self.read_import(inst)?,
            Spv::String => {
                let string = self.take_string(Op::String, &mut inst.operands())?;
                self.bind(inst.result_id()?, Slot::Value(string))?;
            }
            Spv::Line | Spv::NoLine => self.read_line(inst)?,
            Spv::DecorationGroup => self.bind(inst.result_id()?, Slot::Dropped)?,
            Spv::TypeFunction => {
                self.bind(inst.result_id()?, Slot::Signature(self.signatures.len() as u32))?;
                let ([_return_type], params) = inst.split_operands()?;
                self.signatures.push(params);
            }
            Spv::TypeForwardPointer => self.read_forward_pointer(inst, later)?,
            _ if inst.entry.has_result => self.read_definition(inst)?,
            // These are read before or after the other declarations.
            Spv::EntryPoint | Spv::ExecutionMode | Spv::ExecutionModeId | Spv::Nop => {}
            Spv::ModuleProcessed | Spv::MemberDecorateString => {}
            Spv::SamplerImageAddressingModeNV => {}
            _ if opcode.is_debug() || opcode.is_annotation() => {}
            _ => return Err(misplaced()),
        }
        Ok(())
    }

    /// A type, or a value of the whole module.
    #[inline(always)]
    fn read_definition(&mut self, inst: Inst) -> Result<()> {
        if inst.entry.has_type {
            self.read_global(inst)
        } else if !inst.entry.has_result {
            Err(misplaced())
        } else if inst.entry.class == Class::Type {
            self.read_type(inst)
        } else {
            let id = inst.result_id()?;
            let args = self.opaque_operands(inst)?;
            let value = self.module.add_global(Op::Opaque, Type::VOID, &args);
            self.define(id, value)
        }
    }

    fn read_import(&mut self, inst: Inst) -> Result<()> {
        let name = self.take_string(Op::Import, &mut inst.operands())?;
        let slot = match self.module.bytes(name) {
            b"GLSL.std.450" => Slot::Glsl,
            b"OpenCL.DebugInfo.100" | b"DebugInfo" => Slot::OldDebugSet,
            set if set.starts_with(b"NonSemantic.Shader.DebugInfo.") => Slot::DebugSet(name),
            _ => Slot::Value(name),
        };
        self.bind(inst.result_id()?, slot)
    }

    /// A shortcut through [`Reader::read_global`] for what a module may have by the hundred thousand.
    #[inline]
    fn read_scalar_constant(&mut self, inst: Inst) -> Result<()> {
        let id = inst.result_id()?;
        if let &[bits] = inst.operands()
            && let Slot::Type(ty @ (Type::F32 | Type::U32 | Type::I32)) =
                self.slot(inst.result_type()?)
            && !self.annotations.has_any(id)
        {
            let constant = self.module.scalar(ty, bits.into());
            return self.bind(id, Slot::Value(constant));
        }
        self.read_global(inst)
    }

    /// A constant, a variable or another value of the whole module.
    pub(super) fn read_global(&mut self, inst: Inst) -> Result<()> {
        let ty = self.ty(inst.result_type()?)?;
        let id = inst.result_id()?;
        let is_extended =
            matches!(inst.opcode, Some(Spv::ExtInst | Spv::ExtInstWithForwardRefsKHR));
        if is_extended && self.read_debug_info(inst)? {
            return Ok(());
        }
        let value = match self.modelled_global(ty, inst)? {
            Some(value) => value,
            None => {
                let args = self.opaque_operands(inst)?;
                self.module.add_global(Op::Opaque, ty, &args)
            }
        };
        self.bind(id, Slot::Value(value))?;
        if !self.module.is_constant(value) {
            self.module.set_location(value, self.location);
        } else if self.annotations.find(id, spirv::Decoration::BuiltIn).is_some() {
            // Equal constants are one value, which cannot carry the decoration for only one of them.
            let copy = self.module.add_global(Op::Decorated, ty, &[value]);
            return self.annotate_value(id, copy);
        }
        self.annotate_value(id, value)
    }

    /// Gives nothing for what the IR can only carry as an opaque declaration.
    fn modelled_global(&mut self, ty: Type, inst: Inst) -> Result<Option<Value>> {
        let Some(opcode) = inst.opcode else { return Ok(None) };
        let words = inst.operands();
        let mut args = Values::new();
        let is_scalar = matches!(self.module.kind(ty), TypeKind::Scalar(_));
        let bits = match (opcode, words) {
            (Spv::Undef, _) => return Ok(Some(self.module.undef(ty))),
            (Spv::ConstantNull, _) => return Ok(Some(self.module.null(ty))),
            (Spv::Variable, [_class, initializer @ ..]) if self.module.pointee(ty).is_some() => {
                self.push_ids(initializer, &mut args)?;
                return Ok(Some(self.module.add_global(Op::Global, ty, &args)));
            }
            (Spv::SpecConstantOp, _) => {
                self.push_operands(inst.entry, words, &mut args)?;
                return Ok(Some(self.module.add_global(Op::SpecOp, ty, &args)));
            }
            (Spv::ConstantComposite | Spv::SpecConstantComposite, _) => {
                self.push_ids(words, &mut args)?;
                return Ok(self.composite(ty, &args, opcode == Spv::SpecConstantComposite));
            }
            _ if !is_scalar => return Ok(None),
            (Spv::ConstantTrue | Spv::SpecConstantTrue, _) => 1,
            (Spv::ConstantFalse | Spv::SpecConstantFalse, _) => 0,
            (Spv::Constant | Spv::SpecConstant, &[low]) => u64::from(low),
            (Spv::Constant | Spv::SpecConstant, &[low, high]) => {
                u64::from(high) << 32 | u64::from(low)
            }
            (Spv::Constant | Spv::SpecConstant, _) => return Err(too_short()),
            _ => return Ok(None),
        };
        let constant = self.module.scalar(ty, bits);
        Ok(Some(match opcode {
            Spv::Constant | Spv::ConstantTrue | Spv::ConstantFalse => constant,
            _ => self.module.add_global(Op::Spec, ty, &[constant]),
        }))
    }

    fn composite(&mut self, ty: Type, parts: &[Value], specialized: bool) -> Option<Value> {
        if !self.module.are_parts(ty, parts) {
            None
        } else if specialized {
            Some(self.module.add_global(Op::SpecComposite, ty, parts))
        } else if parts.iter().all(|&part| self.module.is_constant(part)) {
            Some(self.module.composite(ty, parts))
        } else {
            None
        }
    }

    /// An instruction that may name what comes after it, and so is read last.
    pub(super) fn read_directive(&mut self, inst: Inst) -> Result<()> {
        let Some(opcode) = inst.opcode else { return Ok(()) };
        let mut operands = Values::new();
        match opcode {
            Spv::EntryPoint => {
                let ([stage, function], mut rest) = inst.split_operands()?;
                let stage = known(spirv::ExecutionModel::from_u32(stage), "stage")?;
                let function = self.function(function)?;
                take_string(&mut rest, &mut self.text)?;
                let mut entry =
                    EntryPoint::new(stage, function, String::from_utf8_lossy(&self.text));
                self.push_ids(rest, &mut operands)?;
                entry.interface = operands.to_vec();
                self.module.entry_points.push(entry);
            }
            Spv::ExecutionMode | Spv::ExecutionModeId => {
                let ([function, mode], rest) = inst.split_operands()?;
                let function = self.function(function)?;
                if opcode == Spv::ExecutionMode {
                    self.push_literals(rest, &mut operands);
                } else {
                    self.push_ids(rest, &mut operands)?;
                }
                let mode = Code::from_word(mode);
                let operands = operands.to_vec();
                self.module.header.modes.push(ExecutionMode { function, mode, operands });
            }
            Spv::Source
            | Spv::SourceContinued
            | Spv::SourceExtension
            | Spv::ModuleProcessed
            | Spv::SamplerImageAddressingModeNV => {
                self.push_operands(inst.entry, inst.operands(), &mut operands)?;
                let operands = operands.to_vec();
                self.module.header.sources.push(Directive { opcode, operands });
            }
            _ => {}
        }
        Ok(())
    }

    pub(super) fn function(&self, id: u32) -> Result<Function> {
        match self.slot(id) {
            Slot::Value(value) if let Some(function) = self.module.as_function(value) => {
                Ok(function)
            }
            Slot::Undefined => {
                Err(Error::input(format!("the function %{id} is missing; is the file truncated?")))
            }
            _ => Err(self.misused(id, "a function")),
        }
    }
}
