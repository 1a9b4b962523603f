//! Types. Each comes after everything that it or its decorations name.

use super::declarations::Words;
use super::{Id, Writer};
use planish_ir::{Function, ScalarKind, Subject, Type, TypeKind};
use rspirv::spirv::{Decoration, Op as Spv, StorageClass};
use smallvec::smallvec;

/// Whether SPIR-V lets two types have this opcode and the same operands.
fn may_repeat(opcode: u32) -> bool {
    use Spv::*;
    matches!(
        Spv::from_u32(opcode),
        Some(
            TypeArray
                | TypeRuntimeArray
                | TypeStruct
                | TypePointer
                | TypeUntypedPointerKHR
                | TypeNodePayloadArrayAMDX
        )
    )
}

impl Writer<'_> {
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
    /// gets a forward declaration, and follows when no struct is open.
    ///
    /// The validator takes a pointer to a storage-only type for such a type, and allows no cast of
    /// it, unless the pointer has a forward declaration. So in a module with such a type they all have.
    fn new_type(&mut self, ty: Type) -> Id {
        let m = self.module;
        if let Some((class, pointee)) = m.pointee(ty) {
            let is_forward = class == StorageClass::PhysicalStorageBuffer
                && matches!(m.kind(pointee), TypeKind::Struct(_))
                && (self.open_structs > 0 || self.has_storage_only);
            if is_forward {
                self.type_ids[ty] = self.fresh();
                self.declarations.inst(Spv::TypeForwardPointer, &[self.type_ids[ty], class as u32]);
                self.forward_pointers.push(ty);
            } else {
                self.ty(pointee);
            }
        } else if let TypeKind::Array { element, .. } = m.kind(ty) {
            self.ty(element);
        }
        if self.type_ids[ty] == 0 {
            self.type_ids[ty] = self.fresh();
            self.declare_type(ty);
        }
        while let Some(pointer) = self.forward_pointers.pop_if(|_| self.open_structs == 0) {
            self.open_structs += 1;
            self.declare_type(pointer);
            self.open_structs -= 1;
        }
        self.type_ids[ty]
    }

    fn declare_type(&mut self, ty: Type) {
        let m = self.module;
        let (opcode, operands): (Spv, Words) = match m.kind(ty) {
            TypeKind::Scalar(scalar) => match scalar.kind {
                ScalarKind::Bool => (Spv::TypeBool, Words::new()),
                ScalarKind::Float => (Spv::TypeFloat, smallvec![scalar.width.into()]),
                kind => (
                    Spv::TypeInt,
                    smallvec![scalar.width.into(), (kind == ScalarKind::Sint).into()],
                ),
            },
            TypeKind::Vector { lane, len } => {
                (Spv::TypeVector, smallvec![self.ty(lane), len.into()])
            }
            TypeKind::Matrix { column, len } => {
                (Spv::TypeMatrix, smallvec![self.ty(column), len.into()])
            }
            TypeKind::Array { element, len: Some(len), .. } => {
                (Spv::TypeArray, smallvec![self.ty(element), self.id(len)])
            }
            TypeKind::Array { element, len: None, .. } => {
                (Spv::TypeRuntimeArray, smallvec![self.ty(element)])
            }
            TypeKind::Struct(_) => {
                self.open_structs += 1;
                let members = m.members(ty).iter().map(|&member| self.ty(member)).collect();
                self.open_structs -= 1;
                (Spv::TypeStruct, members)
            }
            TypeKind::Pointer { class, pointee, .. } => {
                (Spv::TypePointer, smallvec![class as u32, self.ty(pointee)])
            }
            TypeKind::Image(image) => {
                let [depth, sampled] = [image.depth, image.sampled].map(u32::from);
                let [arrayed, multisampled] = [image.arrayed, image.multisampled].map(u32::from);
                let [dim, format] = [image.dim as u32, image.format as u32];
                let texel = self.ty(image.texel);
                (
                    Spv::TypeImage,
                    smallvec![texel, dim, depth, arrayed, multisampled, sampled, format],
                )
            }
            TypeKind::Sampler => (Spv::TypeSampler, Words::new()),
            TypeKind::SampledImage { image } => (Spv::TypeSampledImage, smallvec![self.ty(image)]),
            _ => match m.opaque_operands(ty) {
                [opcode, operands @ ..] => {
                    let words = self.words(&[], operands);
                    return self.finish_type(ty, m.word(*opcode), &words);
                }
                [] => (Spv::TypeVoid, Words::new()),
            },
        };
        self.finish_type(ty, opcode.into(), &operands);
    }

    /// Writes a type's instruction and its decorations. Where SPIR-V allows only one such type and an
    /// equal one has been written, the type takes that one's id.
    fn finish_type(&mut self, ty: Type, opcode: u32, operands: &[u32]) {
        let m = self.module;
        let own_id = self.type_ids[ty];
        let mut id = own_id;
        if let Some(unique) = &mut self.unique_types
            && !may_repeat(opcode)
        {
            let key = [opcode].into_iter().chain(operands.iter().copied()).collect();
            id = *unique.entry(key).or_insert(id);
            self.type_ids[ty] = id;
        }
        if let TypeKind::Array { stride: Some(stride), .. }
        | TypeKind::Pointer { stride: Some(stride), .. } = m.kind(ty)
        {
            self.annotations.inst(Spv::Decorate, &[id, Decoration::ArrayStride as u32, stride]);
        }
        if matches!(m.kind(ty), TypeKind::Struct(_) | TypeKind::Opaque(_)) {
            self.decorate(ty.into(), id);
            for index in 0..m.members(ty).len() as u32 {
                self.decorate(Subject::Member(ty, index), id);
            }
        }
        // Decorating has declared the constants that the decorations name.
        if id == own_id {
            let open = self.declarations.begin(opcode);
            self.declarations.push(id);
            self.declarations.push_words(operands);
            self.declarations.end(open);
        }
    }
}
