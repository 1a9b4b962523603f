//! Everything outside functions, types and annotations apart.

use super::binary::{Inst, Insts, take_string, too_short};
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
fn stray() -> Error {
    Error::input("Planish has no place for this instruction outside a function")
}

impl<'w> Reader<'w> {
    #[inline(always)]
    pub(super) fn declaration(&mut self, inst: Inst<'w>, later: Insts) -> Result<()> {
        let Some(opcode) = inst.opcode else { return self.definition(inst) };
        let header = &mut self.module.header;
        match opcode {
            Spv::Constant => self.number(inst)?,
            Spv::Capability => header.capabilities.push(Code::from_word(inst.word(0)?)),
            Spv::Extension => {
                take_string(&mut inst.from(0), &mut self.text)?;
                header.add_extension(&String::from_utf8_lossy(&self.text));
            }
            Spv::MemoryModel => {
                let (addressing, memory) = (inst.word(0)?, inst.word(1)?);
                header.addressing = known(spirv::AddressingModel::from_u32(addressing), "model")?;
                header.memory_model = known(spirv::MemoryModel::from_u32(memory), "model")?;
            }
            Spv::ExtInstImport => self.import(inst)?,
            Spv::String => {
                let string = self.string(Op::String, &mut inst.from(1))?;
                self.bind(inst.word(0)?, Slot::Value(string))?;
            }
            Spv::Line | Spv::NoLine => self.line(inst)?,
            Spv::DecorationGroup => self.bind(inst.word(0)?, Slot::Dropped)?,
            Spv::TypeFunction => {
                self.bind(inst.word(0)?, Slot::Signature(self.signatures.len() as u32))?;
                self.signatures.push(inst.from(2));
            }
            Spv::TypeForwardPointer => self.forward_pointer(inst, later)?,
            _ if inst.entry.has_result => self.definition(inst)?,
            Spv::EntryPoint | Spv::ExecutionMode | Spv::ExecutionModeId | Spv::Nop => {}
            Spv::ModuleProcessed | Spv::MemberDecorateString => {}
            Spv::SamplerImageAddressingModeNV => {}
            _ if opcode.is_debug() || opcode.is_annotation() => {}
            _ => return Err(stray()),
        }
        Ok(())
    }

    /// A type, or a value of the whole module.
    #[inline(always)]
    fn definition(&mut self, inst: Inst) -> Result<()> {
        if inst.entry.has_type {
            self.global(inst)
        } else if !inst.entry.has_result {
            Err(stray())
        } else if inst.entry.class == Class::Type {
            self.type_declaration(inst)
        } else {
            let (id, args) = (inst.word(0)?, self.opaque_operands(inst)?);
            let value = self.module.add_global(Op::Opaque, Type::VOID, &args);
            self.bind(id, Slot::Value(value))?;
            self.annotate_value(id, value)
        }
    }

    fn import(&mut self, inst: Inst) -> Result<()> {
        let name = self.string(Op::Import, &mut inst.from(1))?;
        let slot = match self.module.bytes(name) {
            b"GLSL.std.450" => Slot::Glsl,
            b"NonSemantic.Shader.DebugInfo.100" => Slot::DebugSet { has_lines: true },
            b"OpenCL.DebugInfo.100" | b"DebugInfo" => Slot::DebugSet { has_lines: false },
            later if later.starts_with(b"NonSemantic.Shader.DebugInfo.") => {
                Slot::DebugSet { has_lines: true }
            }
            _ => Slot::Value(name),
        };
        self.bind(inst.word(0)?, slot)
    }

    /// A shortcut through [`Reader::global`] for what a module may have by the hundred thousand.
    #[inline]
    fn number(&mut self, inst: Inst) -> Result<()> {
        if let &[ty, id, bits] = inst.from(0)
            && let Slot::Type(ty @ (Type::F32 | Type::U32 | Type::I32)) = self.slot(ty)
            && !self.annotations.has_any(id)
        {
            let constant = self.module.scalar(ty, bits.into());
            return self.bind(id, Slot::Value(constant));
        }
        self.global(inst)
    }

    /// A constant, a variable or another value of the whole module.
    pub(super) fn global(&mut self, inst: Inst) -> Result<()> {
        let (ty, id) = (self.ty(inst.word(0)?)?, inst.word(1)?);
        let is_extended =
            matches!(inst.opcode, Some(Spv::ExtInst | Spv::ExtInstWithForwardRefsKHR));
        if is_extended && self.drop_debug_info(inst)? {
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
        } else if self
            .annotations
            .of(id)
            .iter()
            .any(|a| a.kind() == Some(spirv::Decoration::BuiltIn.into()))
        {
            let copy = self.module.add_global(Op::Decorated, ty, &[value]);
            return self.annotate_value(id, copy);
        }
        self.annotate_value(id, value)
    }

    fn modelled_global(&mut self, ty: Type, inst: Inst) -> Result<Option<Value>> {
        let Some(opcode) = inst.opcode else { return Ok(None) };
        let (words, mut args) = (inst.operands(), Values::new());
        let is_scalar = matches!(self.module.kind(ty), TypeKind::Scalar(_));
        let bits = match (opcode, words) {
            (Spv::Undef, _) => return Ok(Some(self.module.undef(ty))),
            (Spv::ConstantNull, _) => return Ok(Some(self.module.null(ty))),
            (Spv::Variable, [_, initializer @ ..]) if self.module.pointee(ty).is_some() => {
                self.ids(initializer, &mut args)?;
                return Ok(Some(self.module.add_global(Op::Global, ty, &args)));
            }
            (Spv::SpecConstantOp, _) => {
                self.operands(inst.entry, words, &mut args)?;
                return Ok(Some(self.module.add_global(Op::SpecOp, ty, &args)));
            }
            (Spv::ConstantComposite | Spv::SpecConstantComposite, _) => {
                self.ids(words, &mut args)?;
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
        } else {
            let constant = parts.iter().all(|&part| self.module.is_constant(part));
            constant.then(|| self.module.composite(ty, parts))
        }
    }

    /// The declarations that refer to what comes after them.
    pub(super) fn late_declaration(&mut self, inst: Inst) -> Result<()> {
        let Some(opcode) = inst.opcode else { return Ok(()) };
        let mut operands = Values::new();
        match opcode {
            Spv::EntryPoint => {
                let stage = known(spirv::ExecutionModel::from_u32(inst.word(0)?), "stage")?;
                let (function, mut rest) = (self.function_id(inst.word(1)?)?, inst.from(2));
                take_string(&mut rest, &mut self.text)?;
                let mut entry =
                    EntryPoint::new(stage, function, String::from_utf8_lossy(&self.text));
                self.ids(rest, &mut operands)?;
                entry.interface = operands.to_vec();
                self.module.entry_points.push(entry);
            }
            Spv::ExecutionMode | Spv::ExecutionModeId => {
                let (function, mode) = (self.function_id(inst.word(0)?)?, inst.word(1)?);
                match opcode {
                    Spv::ExecutionMode => self.literals(inst.from(2), &mut operands),
                    _ => self.ids(inst.from(2), &mut operands)?,
                }
                let (mode, operands) = (Code::from_word(mode), operands.to_vec());
                self.module.header.modes.push(ExecutionMode { function, mode, operands });
            }
            Spv::Source
            | Spv::SourceContinued
            | Spv::SourceExtension
            | Spv::ModuleProcessed
            | Spv::SamplerImageAddressingModeNV => {
                self.operands(inst.entry, inst.operands(), &mut operands)?;
                let operands = operands.to_vec();
                self.module.header.sources.push(Directive { opcode, operands });
            }
            _ => {}
        }
        Ok(())
    }

    pub(super) fn function_id(&self, id: u32) -> Result<Function> {
        match self.slot(id) {
            Slot::Value(value) => self.module.as_function(value),
            Slot::Undefined => {
                return Err(Error::input(format!(
                    "the function %{id} is missing; is the file truncated?"
                )));
            }
            _ => None,
        }
        .ok_or_else(|| self.misused(id, "a function"))
    }
}
