//! Type declarations. One that the IR cannot model becomes an opaque type.

use super::annotations::Annotation;
use super::inst::{Inst, Insts};
use super::{Reader, Slot};
use planish_ir::{Error, ImageType, Result, Scalar, ScalarKind, Type, TypeKind};
use rspirv::spirv::{Decoration, Dim, ImageFormat, Op as Spv, StorageClass};

impl<'w> Reader<'w> {
    pub(super) fn read_type(&mut self, inst: Inst) -> Result<()> {
        let id = inst.result_id()?;
        let (ty, interned) = match (inst.opcode, self.slot(id)) {
            (Some(Spv::TypeStruct), slot) => {
                let members = inst.operands().iter().map(|&member| self.complete_type(member));
                let members = members.collect::<Result<_>>()?;
                let ty =
                    if let Slot::Forward(ty) = slot { ty } else { self.module.declare_struct() };
                self.module.define_struct(ty, members);
                (ty, false)
            }
            (_, Slot::Forward(pointer)) => (pointer, true),
            _ => match self.modelled_type(id, inst)? {
                Some(kind) => (self.module.intern(kind), true),
                None => (self.opaque_type(inst)?, false),
            },
        };
        self.bind(id, Slot::Type(ty))?;
        self.annotate_type(id, ty, interned)
    }

    /// A type that is more than a forward declaration.
    fn complete_type(&self, id: u32) -> Result<Type> {
        let ty = self.ty(id)?;
        if !self.module.is_complete(ty) {
            return Err(Error::input(format!("%{id} is not defined before its use")));
        }
        Ok(ty)
    }

    fn opaque_type(&mut self, inst: Inst) -> Result<Type> {
        let is_handle =
            matches!(inst.opcode, Some(Spv::TypeAccelerationStructureKHR | Spv::TypeRayQueryKHR));
        self.has_opaque_data_types |= !is_handle;
        let operands = self.opaque_operands(inst)?;
        Ok(self.module.add_opaque_type(operands.to_vec()))
    }

    fn modelled_type(&mut self, id: u32, inst: Inst) -> Result<Option<TypeKind>> {
        // Equal types are one in the IR, so a type with any other decoration must stay opaque.
        let harmless = [Decoration::ArrayStride.into(), Decoration::RelaxedPrecision.into()];
        if !self.annotations.of(id).filter_map(Annotation::kind).all(|it| harmless.contains(&it)) {
            return Ok(None);
        }
        let scalar = |kind, width: u32| TypeKind::Scalar(Scalar { kind, width: width as u8 });
        let Some(opcode) = inst.opcode else { return Ok(None) };
        let stride =
            self.annotations.find(id, Decoration::ArrayStride).and_then(Annotation::operand);
        Ok(Some(match (opcode, inst.operands()) {
            (Spv::TypeVoid, _) => TypeKind::Void,
            (Spv::TypeBool, _) => TypeKind::Scalar(Scalar::BOOL),
            (Spv::TypeInt, &[width @ (8 | 16 | 32 | 64), 0]) => scalar(ScalarKind::Uint, width),
            (Spv::TypeInt, &[width @ (8 | 16 | 32 | 64), 1]) => scalar(ScalarKind::Sint, width),
            (Spv::TypeFloat, &[width @ (16 | 32 | 64)]) => scalar(ScalarKind::Float, width),
            (Spv::TypeVector, &[lane, len @ 2..=4]) => {
                let lane = self.ty(lane)?;
                let TypeKind::Scalar(_) = self.module.kind(lane) else { return Ok(None) };
                TypeKind::Vector { lane, len: len as u8 }
            }
            (Spv::TypeMatrix, &[column, len @ 2..=4]) => {
                let column = self.ty(column)?;
                let TypeKind::Vector { .. } = self.module.kind(column) else { return Ok(None) };
                let is_float = self.module.shape(column).is_some_and(|it| it.scalar.is_float());
                if self.is_before_legalization && !is_float {
                    // HLSL has matrices of integers and booleans, and SPIR-V has only arrays for them.
                    TypeKind::Array {
                        element: column,
                        len: Some(self.module.u32(len)),
                        stride: None,
                    }
                } else {
                    TypeKind::Matrix { column, len: len as u8 }
                }
            }
            (Spv::TypeArray, &[element, len]) => {
                let element = self.complete_type(element)?;
                TypeKind::Array { element, len: Some(self.value(len)?), stride }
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
                TypeKind::Image(ImageType {
                    texel: self.ty(texel)?,
                    dim,
                    depth: depth as u8,
                    arrayed: arrayed != 0,
                    multisampled: ms != 0,
                    sampled: sampled as u8,
                    format,
                })
            }
            _ => return Ok(None),
        }))
    }

    /// Makes the pointer that an `OpTypeForwardPointer` announces, and the struct that it points to.
    pub(super) fn read_forward_pointer(&mut self, inst: Inst, later: Insts<'w>) -> Result<()> {
        let [id] = inst.leading_operands()?;
        let pointers = self.later_pointers.get_or_insert_with(|| {
            let pointers = later.filter(|later| later.is(Spv::TypePointer));
            pointers.filter_map(|pointer| Some((pointer.result_id().ok()?, pointer))).collect()
        });
        let Some(&pointer) = pointers.get(&id) else { return Ok(()) };
        if matches!(self.slot(id), Slot::Type(_)) {
            // It has been defined since the first forward pointer, and so needs none.
            return Ok(());
        }
        let [_class, pointee] = pointer.leading_operands()?;
        if self.slot(pointee) == Slot::Undefined {
            let declared = self.module.declare_struct();
            self.bind(pointee, Slot::Forward(declared))?;
        }
        let kind =
            self.modelled_type(id, pointer)?.ok_or_else(|| self.misused(id, "a plain pointer"))?;
        let ty = self.module.intern(kind);
        self.bind(id, Slot::Forward(ty))
    }
}
