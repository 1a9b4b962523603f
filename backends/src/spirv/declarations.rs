//! Types, constants and global variables.

use super::section::string_words;
use super::{Id, Writer};
use planish_ir::{Function, Op, ScalarKind, Subject, Type, TypeKind, Value};
use rspirv::spirv::{Decoration, Op as Spv, StorageClass};
use smallvec::{SmallVec, smallvec};

pub(super) type Words = SmallVec<[u32; 12]>;

impl Writer<'_> {
    /// The id of an operand. An interned value is declared now, if this is its first use.
    #[inline]
    pub(super) fn id(&mut self, value: Value) -> Id {
        match self.ids[value] {
            0 => self.first_use(value),
            id => id,
        }
    }

    fn first_use(&mut self, value: Value) -> Id {
        let m = self.module;
        self.ids[value] = match m.op(value) {
            Op::TypeRef => self.ty(m.ty(value)),
            Op::Import if m.bytes(value) == b"GLSL.std.450" => self.glsl(),
            op @ (Op::Import | Op::String) => {
                let id = self.fresh();
                let words: Words = [id].into_iter().chain(string_words(m.bytes(value))).collect();
                match op {
                    Op::Import => self.imports.inst(Spv::ExtInstImport, &words),
                    _ => self.strings.inst(Spv::String, &words),
                }
                id
            }
            Op::Constant
                if let (Type::F32 | Type::U32 | Type::I32, Some(bits)) =
                    (m.ty(value), m.bits(value)) =>
            {
                self.declare(value, Spv::Constant, &[bits as u32])
            }
            _ if m.is_constant(value) => {
                let (opcode, operands) = self.constant(value, false);
                self.declare(value, opcode, &operands)
            }
            _ => self.fresh(),
        };
        self.ids[value]
    }

    pub(super) fn glsl(&mut self) -> Id {
        if self.glsl == 0 {
            self.glsl = self.fresh();
            let words: Words =
                [self.glsl].into_iter().chain(string_words(b"GLSL.std.450")).collect();
            self.imports.inst(Spv::ExtInstImport, &words);
        }
        self.glsl
    }

    /// `head`, and then the encoding of each operand.
    #[inline]
    pub(super) fn words(&mut self, head: &[u32], operands: &[Value]) -> Words {
        let mut words = Words::new();
        head.iter().for_each(|&word| words.push(word));
        for &operand in operands {
            match self.module.op(operand) {
                Op::Literal => words.push(self.module.word(operand)),
                Op::Text => words.extend(string_words(self.module.bytes(operand))),
                _ => words.push(self.id(operand)),
            }
        }
        words
    }

    /// A scalar constant as a literal. A narrow signed one is extended to a word.
    pub(super) fn number(&self, constant: Value) -> Words {
        let m = self.module;
        let Some((bits, shape)) = m.bits(constant).zip(m.shape(m.ty(constant))) else {
            return Words::new();
        };
        let bits = if shape.scalar.kind == ScalarKind::Sint {
            shape.scalar.signed(bits) as u64
        } else {
            bits
        };
        if shape.scalar.width > 32 {
            smallvec![bits as u32, (bits >> 32) as u32]
        } else {
            smallvec![bits as u32]
        }
    }

    fn constant(&mut self, value: Value, specialized: bool) -> (Spv, Words) {
        let m = self.module;
        let pick = |plain, special| if specialized { special } else { plain };
        match (m.op(value), m.bits(value).filter(|_| m.ty(value) == Type::BOOL)) {
            (_, Some(0)) => (pick(Spv::ConstantFalse, Spv::SpecConstantFalse), Words::new()),
            (_, Some(_)) => (pick(Spv::ConstantTrue, Spv::SpecConstantTrue), Words::new()),
            (Op::Constant, _) => (pick(Spv::Constant, Spv::SpecConstant), self.number(value)),
            (Op::Composite, _) => (Spv::ConstantComposite, self.words(&[], m.args(value))),
            (Op::Null, _) => (Spv::ConstantNull, Words::new()),
            _ => (Spv::Undef, Words::new()),
        }
    }

    #[inline(always)]
    fn declare(&mut self, value: Value, opcode: Spv, operands: &[u32]) -> Id {
        let head = [self.ty(self.module.ty(value)), self.define(value)];
        let line = self.module.location(value).map(|location| self.line_operands(location));
        line.iter().for_each(|line| self.declarations.inst(Spv::Line, line));
        let start = self.declarations.begin(opcode);
        self.declarations.words.extend(head);
        operands.iter().for_each(|&word| self.declarations.words.push(word));
        self.declarations.end(start);
        line.iter().for_each(|_| self.declarations.inst(Spv::NoLine, &[]));
        head[1]
    }

    pub(super) fn global(&mut self, global: Value) {
        let (m, args) = (self.module, self.module.args(global));
        let (opcode, operands) = match m.op(global) {
            Op::Global => {
                let class =
                    m.pointee(m.ty(global)).map_or(StorageClass::Private, |pointee| pointee.0);
                self.mark_aliased(global);
                (Spv::Variable, self.words(&[class as u32], args))
            }
            Op::Spec => self.constant(args[0], true),
            Op::Decorated => self.constant(args[0], false),
            Op::SpecComposite => (Spv::SpecConstantComposite, self.words(&[], args)),
            Op::SpecOp => (Spv::SpecConstantOp, self.words(&[], args)),
            _ => (self.opcode(args[0]), self.words(&[], &args[1..])),
        };
        self.declare(global, opcode, &operands);
    }

    /// The opcode that an opaque instruction or type starts with.
    pub(super) fn opcode(&self, literal: Value) -> Spv {
        Spv::from_u32(self.module.word(literal)).unwrap_or(Spv::Nop)
    }

    /// A variable that holds buffer addresses must say whether they alias.
    pub(super) fn mark_aliased(&mut self, variable: Value) {
        let m = self.module;
        let held =
            m.pointee(m.ty(variable)).and_then(|(_, held)| m.pointee(m.innermost_element(held)));
        let says = [Decoration::AliasedPointer, Decoration::RestrictPointer];
        if held.is_some_and(|(class, _)| class == StorageClass::PhysicalStorageBuffer)
            && !says.into_iter().any(|kind| m.has_decoration(variable, kind))
        {
            let id = self.id(variable);
            self.annotations.inst(Spv::Decorate, &[id, Decoration::AliasedPointer as u32]);
        }
    }

    pub(super) fn signature(&mut self, function: Function) -> Id {
        let m = self.module;
        let values =
            [function.value()].into_iter().chain(m.params(m.body(function)).iter().copied());
        let types: Vec<Id> = values.map(|value| self.ty(m.ty(value))).collect();
        if let Some(&known) = self.signatures.get(&types) {
            return known;
        }
        let id = self.fresh();
        self.declarations.inst(Spv::TypeFunction, &[&[id], &types[..]].concat());
        self.signatures.insert(types, id);
        id
    }

    #[inline]
    pub(super) fn ty(&mut self, ty: Type) -> Id {
        match self.type_ids[ty] {
            0 => self.new_type(ty),
            id => id,
        }
    }

    /// Structs can point to each other. A pointer that a struct needs before its pointee is written
    /// is announced, and follows when no struct is open.
    fn new_type(&mut self, ty: Type) -> Id {
        let m = self.module;
        if let Some((class, pointee)) = m.pointee(ty) {
            let waits = matches!(m.kind(pointee), TypeKind::Struct(_)) && self.open_structs > 0;
            if waits && class == StorageClass::PhysicalStorageBuffer {
                self.type_ids[ty] = self.fresh();
                self.declarations.inst(Spv::TypeForwardPointer, &[self.type_ids[ty], class as u32]);
                self.promised.push(ty);
                return self.type_ids[ty];
            }
            self.ty(pointee);
        } else if let TypeKind::Array { element, .. } = m.kind(ty) {
            self.ty(element);
        }
        if self.type_ids[ty] == 0 {
            self.type_ids[ty] = self.fresh();
            self.declare_type(ty);
        }
        while let Some(pointer) = self.promised.pop_if(|_| self.open_structs == 0) {
            self.open_structs += 1;
            self.declare_type(pointer);
            self.open_structs -= 1;
        }
        self.type_ids[ty]
    }

    fn declare_type(&mut self, ty: Type) {
        let (m, id) = (self.module, self.type_ids[ty]);
        let (opcode, operands): (Spv, Words) = match m.kind(ty) {
            TypeKind::Scalar(scalar) => match scalar.kind {
                ScalarKind::Bool => (Spv::TypeBool, smallvec![id]),
                ScalarKind::Float => (Spv::TypeFloat, smallvec![id, scalar.width.into()]),
                kind => (
                    Spv::TypeInt,
                    smallvec![id, scalar.width.into(), (kind == ScalarKind::Sint).into()],
                ),
            },
            TypeKind::Vector { lane, len } => {
                (Spv::TypeVector, smallvec![id, self.ty(lane), len.into()])
            }
            TypeKind::Matrix { column, len } => {
                (Spv::TypeMatrix, smallvec![id, self.ty(column), len.into()])
            }
            TypeKind::Array { element, len, .. } => {
                let (opcode, element) =
                    (len.map_or(Spv::TypeRuntimeArray, |_| Spv::TypeArray), self.ty(element));
                (opcode, self.words(&[id, element], len.as_slice()))
            }
            TypeKind::Struct(_) => {
                self.open_structs += 1;
                let members = [id]
                    .into_iter()
                    .chain(m.members(ty).iter().map(|&member| self.ty(member)))
                    .collect();
                self.open_structs -= 1;
                (Spv::TypeStruct, members)
            }
            TypeKind::Pointer { class, pointee, .. } => {
                (Spv::TypePointer, smallvec![id, class as u32, self.ty(pointee)])
            }
            TypeKind::Image(image) => {
                let [depth, sampled] = [image.depth, image.sampled].map(u32::from);
                let [arrayed, multisampled] = [image.arrayed, image.multisampled].map(u32::from);
                let (texel, dim, format) =
                    (self.ty(image.texel), image.dim as u32, image.format as u32);
                (
                    Spv::TypeImage,
                    smallvec![id, texel, dim, depth, arrayed, multisampled, sampled, format],
                )
            }
            TypeKind::Sampler => (Spv::TypeSampler, smallvec![id]),
            TypeKind::SampledImage { image } => {
                (Spv::TypeSampledImage, smallvec![id, self.ty(image)])
            }
            _ => match m.opaque_operands(ty) {
                [opcode, operands @ ..] => (self.opcode(*opcode), self.words(&[id], operands)),
                [] => (Spv::TypeVoid, smallvec![id]),
            },
        };
        self.declarations.inst(opcode, &operands);
        if let TypeKind::Array { stride: Some(stride), .. }
        | TypeKind::Pointer { stride: Some(stride), .. } = m.kind(ty)
        {
            self.annotations.inst(Spv::Decorate, &[id, Decoration::ArrayStride as u32, stride]);
        }
        if matches!(m.kind(ty), TypeKind::Struct(_) | TypeKind::Opaque(_)) {
            self.decorate(ty.into(), id);
            (0..m.members(ty).len() as u32)
                .for_each(|index| self.decorate(Subject::Member(ty, index), id));
        }
    }
}
