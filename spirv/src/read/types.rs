//! Type declarations. One that the IR cannot model becomes an opaque type.

use super::binary::{Inst, Insts};
use super::{Reader, Slot};
use planish_ir::{Error, ImageType, Result, Scalar, ScalarKind, Type, TypeKind};
use rspirv::spirv::{Decoration, Dim, ImageFormat, Op as Spv, StorageClass};

impl Reader<'_> {
    pub(super) fn type_declaration(&mut self, inst: Inst) -> Result<()> {
        let id = inst.word(0)?;
        let (ty, interned) = match (inst.opcode, self.slot(id)) {
            (Some(Spv::TypeStruct), slot) => {
                let members = inst.from(1).iter().map(|&member| self.complete_type(member));
                let members = members.collect::<Result<_>>()?;
                let ty =
                    if let Slot::Promised(ty) = slot { ty } else { self.module.declare_struct() };
                self.module.define_struct(ty, members);
                (ty, false)
            }
            (_, Slot::Promised(pointer)) => (pointer, true),
            _ => match self.modelled_type(id, inst)? {
                Some(kind) => (self.module.intern(kind), true),
                None => (self.opaque_type(inst)?, false),
            },
        };
        self.bind(id, Slot::Type(ty))?;
        self.annotate_type(id, ty, interned)
    }

    fn complete_type(&self, id: u32) -> Result<Type> {
        let ty = Some(self.ty(id)?).filter(|&ty| self.module.is_complete(ty));
        ty.ok_or_else(|| Error::input(format!("%{id} is not defined before its use")))
    }

    fn opaque_type(&mut self, inst: Inst) -> Result<Type> {
        let is_handle =
            matches!(inst.opcode, Some(Spv::TypeAccelerationStructureKHR | Spv::TypeRayQueryKHR));
        self.has_foreign_types |= !is_handle;
        let operands = self.opaque_operands(inst)?;
        Ok(self.module.add_opaque_type(operands.to_vec()))
    }

    fn stride(&self, id: u32) -> Option<u32> {
        let mut annotations = self.annotations.of(id).iter();
        annotations.find(|a| a.kind() == Some(Decoration::ArrayStride.into()))?.operand()
    }

    fn modelled_type(&mut self, id: u32, inst: Inst) -> Result<Option<TypeKind>> {
        let harmless = [Decoration::ArrayStride.into(), Decoration::RelaxedPrecision.into()];
        if !self.annotations.of(id).iter().filter_map(|a| a.kind()).all(|k| harmless.contains(&k)) {
            return Ok(None);
        }
        let scalar = |kind, width: u32| TypeKind::Scalar(Scalar { kind, width: width as u8 });
        let Some(opcode) = inst.opcode else { return Ok(None) };
        let stride = self.stride(id);
        Ok(Some(match (opcode, inst.from(1)) {
            (Spv::TypeVoid, _) => TypeKind::Void,
            (Spv::TypeBool, _) => TypeKind::Scalar(Scalar::BOOL),
            (Spv::TypeInt, &[width @ (8 | 16 | 32 | 64), 0]) => scalar(ScalarKind::Uint, width),
            (Spv::TypeInt, &[width @ (8 | 16 | 32 | 64), 1]) => scalar(ScalarKind::Sint, width),
            (Spv::TypeFloat, &[width @ (16 | 32 | 64)]) => scalar(ScalarKind::Float, width),
            (Spv::TypeVector | Spv::TypeMatrix, &[part, len @ 2..=4]) => {
                let (part, len) = (self.ty(part)?, len as u8);
                match (opcode, self.module.kind(part)) {
                    (Spv::TypeVector, TypeKind::Scalar(_)) => TypeKind::Vector { lane: part, len },
                    (Spv::TypeMatrix, TypeKind::Vector { .. }) => {
                        TypeKind::Matrix { column: part, len }
                    }
                    _ => return Ok(None),
                }
            }
            (Spv::TypeArray, &[element, len]) => {
                let (element, len) = (self.complete_type(element)?, Some(self.value(len)?));
                TypeKind::Array { element, len, stride }
            }
            (Spv::TypeRuntimeArray, &[element]) => {
                TypeKind::Array { element: self.complete_type(element)?, len: None, stride }
            }
            (Spv::TypePointer, &[class, pointee]) => match StorageClass::from_u32(class) {
                Some(class) => TypeKind::Pointer { class, pointee: self.ty(pointee)?, stride },
                None => return Ok(None),
            },
            (Spv::TypeSampler, _) => TypeKind::Sampler,
            (Spv::TypeSampledImage, &[image]) => TypeKind::SampledImage { image: self.ty(image)? },
            (Spv::TypeImage, &[texel, dim, depth @ ..3, arrayed, ms, sampled @ ..3, format]) => {
                let Some((dim, format)) = Dim::from_u32(dim).zip(ImageFormat::from_u32(format))
                else {
                    return Ok(None);
                };
                let (texel, depth, sampled) = (self.ty(texel)?, depth as u8, sampled as u8);
                let (arrayed, multisampled) = (arrayed != 0, ms != 0);
                TypeKind::Image(ImageType {
                    texel,
                    dim,
                    depth,
                    arrayed,
                    multisampled,
                    sampled,
                    format,
                })
            }
            _ => return Ok(None),
        }))
    }

    /// Makes the pointer that an `OpTypeForwardPointer` announces, and the struct that it points to.
    pub(super) fn forward_pointer(&mut self, inst: Inst, mut later: Insts) -> Result<()> {
        let id = inst.word(0)?;
        let defines = |later: &Inst| later.is(Spv::TypePointer) && later.word(0) == Ok(id);
        let Some(pointer) = later.find(defines) else { return Ok(()) };
        let pointee = pointer.word(2)?;
        if self.slot(pointee) == Slot::Undefined {
            let promised = self.module.declare_struct();
            self.bind(pointee, Slot::Promised(promised))?;
        }
        let kind =
            self.modelled_type(id, pointer)?.ok_or_else(|| self.misused(id, "a plain pointer"))?;
        let ty = self.module.intern(kind);
        self.bind(id, Slot::Promised(ty))
    }
}
