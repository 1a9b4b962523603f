//! Types, constants and globals, with their names and decorations.

use crate::writer::{Id, Writer, ids, lacks, plain, word};
use planish_sdk::spirv::{Decoration, Op as Spv, StorageClass};
use planish_sdk::{Flags, Op, Result, Subject, Type, TypeKind, Value};
use rspirv::dr::{Instruction, Operand};

const MARKS: [(Flags, Decoration); 3] = [
    (Flags::EXACT, Decoration::NoContraction),
    (Flags::RELAXED, Decoration::RelaxedPrecision),
    (Flags::NON_UNIFORM, Decoration::NonUniform),
];

impl Writer<'_> {
    pub fn declare(&mut self, opcode: Spv, ty: Option<Id>, id: Id, operands: Vec<Operand>) {
        self.out.types_global_values.push(Instruction::new(opcode, ty, Some(id), operands));
    }

    fn decorate(&mut self, id: Id, kind: Decoration, operand: Option<u32>) {
        let operands = [Operand::IdRef(id), kind.into()].into_iter().chain(operand.map(word));
        self.out.annotations.push(plain(Spv::Decorate, operands.collect()));
    }

    /// Writes the name, the decorations and the flags of what has `id`.
    pub fn annotate(&mut self, subject: Subject, id: Id) -> Result {
        let m = self.m;
        let mut head = ids([id]);
        let (naming, decorating) = match subject {
            Subject::Member(_, member) => {
                head.push(word(member));
                (Spv::MemberName, Spv::MemberDecorate)
            }
            _ => (Spv::Name, Spv::Decorate),
        };
        if let Some(name) = m.name(subject) {
            self.out.debug_names.push(plain(naming, [&head[..], &[name.into()]].concat()));
        }
        for decoration in m.decorations(subject) {
            // Text and ids are for reflection tools, and mean nothing to a driver.
            if decoration.operands.iter().all(|&operand| m.op(operand) == Op::Literal) {
                let operands =
                    [&head[..], &[word(decoration.kind)], &self.operands(decoration.operands)?]
                        .concat();
                self.out.annotations.push(plain(decorating, operands));
            }
        }
        if let Subject::Value(value) = subject {
            for (flag, kind) in MARKS {
                if m.flags(value).contains(flag) {
                    self.decorate(id, kind, None);
                }
            }
        }
        Ok(())
    }

    pub fn ty(&mut self, ty: Type) -> Result<Id> {
        if let Some(&id) = self.types.get(&ty) {
            return Ok(id);
        }
        let kind = self.m.kind(ty);
        let (opcode, operands) = match kind {
            TypeKind::Void => (Spv::TypeVoid, vec![]),
            TypeKind::Bool => (Spv::TypeBool, vec![]),
            TypeKind::Sint(width) => (Spv::TypeInt, vec![word(width), word(1)]),
            TypeKind::Uint(width) => (Spv::TypeInt, vec![word(width), word(0)]),
            TypeKind::Float(width) => (Spv::TypeFloat, vec![word(width)]),
            TypeKind::Vector { lane, len } => {
                (Spv::TypeVector, vec![Operand::IdRef(self.ty(lane)?), word(len)])
            }
            TypeKind::Matrix { column, len } => {
                (Spv::TypeMatrix, vec![Operand::IdRef(self.ty(column)?), word(len)])
            }
            TypeKind::Array { element, len: Some(len), .. } => {
                (Spv::TypeArray, ids([self.ty(element)?, self.id(len)?]))
            }
            TypeKind::Array { element, .. } => (Spv::TypeRuntimeArray, ids([self.ty(element)?])),
            TypeKind::Struct(members) => (
                Spv::TypeStruct,
                ids(members.iter().map(|&member| self.ty(member)).collect::<Result<Vec<_>>>()?),
            ),
            TypeKind::Pointer { class: StorageClass::PhysicalStorageBuffer, .. } => {
                return Err(lacks("buffer addresses"));
            }
            TypeKind::Pointer { class, pointee, .. } => {
                (Spv::TypePointer, vec![class.into(), Operand::IdRef(self.ty(pointee)?)])
            }
            TypeKind::Image { texel, operands } => {
                (Spv::TypeImage, [ids([self.ty(texel)?]), operands.map(word).into()].concat())
            }
            TypeKind::Sampler => (Spv::TypeSampler, vec![]),
            TypeKind::SampledImage(image) => (Spv::TypeSampledImage, ids([self.ty(image)?])),
            _ => return Err(lacks("opaque types")),
        };
        let id = self.fresh();
        self.types.insert(ty, id);
        self.declare(opcode, None, id, operands);
        match kind {
            TypeKind::Array { stride: Some(stride), .. }
            | TypeKind::Pointer { stride: Some(stride), .. } => {
                self.decorate(id, Decoration::ArrayStride, Some(stride));
            }
            TypeKind::Struct(members) => {
                for member in 0..members.len() as u32 {
                    self.annotate(Subject::Member(ty, member), id)?;
                }
                self.annotate(ty.into(), id)?;
            }
            _ => {}
        }
        Ok(id)
    }

    /// A scalar constant as a literal. A narrow signed one is extended to a word.
    pub fn number(&self, constant: Value) -> Operand {
        let bits = self.m.bits(constant);
        match self.m.kind(self.m.type_of(constant)) {
            TypeKind::Sint(64) | TypeKind::Uint(64) | TypeKind::Float(64) => {
                Operand::LiteralBit64(bits)
            }
            TypeKind::Sint(width) => word((((bits as i32) << (32 - width)) >> (32 - width)) as u32),
            _ => word(bits as u32),
        }
    }

    pub fn constant(&mut self, id: Id, value: Value, is_specialized: bool) -> Result {
        let m = self.m;
        let pick = |plain, special| if is_specialized { special } else { plain };
        let (opcode, operands) = match (m.op(value), m.kind(m.type_of(value))) {
            (Op::Constant, TypeKind::Bool) if m.bits(value) == 0 => {
                (pick(Spv::ConstantFalse, Spv::SpecConstantFalse), vec![])
            }
            (Op::Constant, TypeKind::Bool) => {
                (pick(Spv::ConstantTrue, Spv::SpecConstantTrue), vec![])
            }
            (Op::Constant, _) => (pick(Spv::Constant, Spv::SpecConstant), vec![self.number(value)]),
            (Op::Composite, _) => (Spv::ConstantComposite, self.operands(&m.operands(value))?),
            (Op::Null, _) => (Spv::ConstantNull, vec![]),
            _ => (Spv::Undef, vec![]),
        };
        let ty = self.ty(m.type_of(value))?;
        self.declare(opcode, Some(ty), id, operands);
        Ok(())
    }

    pub fn global(&mut self, global: Value) -> Result {
        let m = self.m;
        let id = self.id(global)?;
        let args = self.m.operands(global);
        self.annotate(global.into(), id)?;
        let (opcode, mut operands) = match (m.op(global), m.kind(m.type_of(global))) {
            (Op::Global, TypeKind::Pointer { class, .. }) => (Spv::Variable, vec![class.into()]),
            (op @ (Op::Spec | Op::Decorated), _) if let [default, ..] = args[..] => {
                return self.constant(id, default, op == Op::Spec);
            }
            (Op::SpecComposite, _) => (Spv::SpecConstantComposite, vec![]),
            (Op::SpecOp, _) => (Spv::SpecConstantOp, vec![]),
            _ => return Err(lacks("opaque declarations")),
        };
        operands.extend(self.operands(&args)?);
        let ty = self.ty(m.type_of(global))?;
        self.declare(opcode, Some(ty), id, operands);
        Ok(())
    }
}
