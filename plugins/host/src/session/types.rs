//! Types and constants.

use super::Session;
use crate::boundary::{Given, Wanted};
use crate::codes::SCALARS;
use crate::errors::{given, misuse};
use planish_abi::{self as abi, Handle};
use planish_ir::spirv::{Dim, ImageFormat, StorageClass};
use planish_ir::{ImageType, Op, Result, Scalar, Shape, Type, TypeKind, Value};
use std::ffi::c_char;

impl Session<'_> {
    pub fn type_info(&mut self, ty: Handle, wanted: Wanted<abi::TypeInfo>) -> Result<()> {
        let ty = self.ty(ty)?;
        let mut info = abi::TypeInfo::default();
        let (kind, element) = match self.m.kind(ty) {
            TypeKind::Void => (abi::TYPE_VOID, None),
            TypeKind::Scalar(scalar) => {
                info.width = if scalar == Scalar::BOOL { 0 } else { scalar.width.into() };
                (
                    SCALARS
                        .iter()
                        .find(|row| row.0 == scalar.kind)
                        .map_or(abi::TYPE_OPAQUE, |row| row.1),
                    None,
                )
            }
            TypeKind::Vector { lane, len } => {
                info.count = len.into();
                (abi::TYPE_VECTOR, Some(lane))
            }
            TypeKind::Matrix { column, len } => {
                info.count = len.into();
                (abi::TYPE_MATRIX, Some(column))
            }
            TypeKind::Array { element, len, stride } => {
                (info.length, info.stride) =
                    (len.map_or(0, |len| self.handle(len)), stride.unwrap_or(0));
                (abi::TYPE_ARRAY, Some(element))
            }
            TypeKind::Struct(_) => {
                info.parts = self.list(
                    self.m.members(ty).iter().map(|&member| self.type_handle(member)).collect(),
                );
                (abi::TYPE_STRUCT, None)
            }
            TypeKind::Pointer { class, pointee, stride } => {
                (info.storage_class, info.stride) = (class as u32, stride.unwrap_or(0));
                (abi::TYPE_POINTER, Some(pointee))
            }
            TypeKind::Image(ImageType {
                texel,
                dim,
                depth,
                arrayed,
                multisampled,
                sampled,
                format,
            }) => {
                info.image = [
                    dim as u32,
                    depth.into(),
                    arrayed.into(),
                    multisampled.into(),
                    sampled.into(),
                    format as u32,
                ];
                (abi::TYPE_IMAGE, Some(texel))
            }
            TypeKind::Sampler => (abi::TYPE_SAMPLER, None),
            TypeKind::SampledImage { image } => (abi::TYPE_SAMPLED_IMAGE, Some(image)),
            _ => {
                info.parts = self.handles(self.m.opaque_operands(ty).to_vec());
                (abi::TYPE_OPAQUE, None)
            }
        };
        wanted.fill(abi::TypeInfo {
            kind,
            element: element.map_or(0, |ty| self.type_handle(ty)),
            ..info
        });
        Ok(())
    }

    pub fn make_type(&mut self, info: Option<Given<abi::TypeInfo>>) -> Result<Handle> {
        let info = given(info)?;
        let known = self.m.all_types().len();
        let parts = info.list(|info| info.parts)?;
        let ty = match info.kind {
            abi::TYPE_STRUCT => {
                let members = parts.iter().map(|&member| self.ty(member)).collect::<Result<_>>()?;
                let ty = self.m.declare_struct();
                self.m.define_struct(ty, members);
                ty
            }
            abi::TYPE_OPAQUE => self.m.add_opaque_type(self.values(parts)?.into_vec()),
            _ => {
                let kind = self
                    .interned_kind(&info)?
                    .ok_or_else(|| misuse("described no type that the IR has"))?;
                self.m.intern(kind)
            }
        };
        if self.m.all_types().len() > known {
            self.proofs.mark_unproved();
        }
        Ok(self.type_handle(ty))
    }

    fn interned_kind(&self, info: &abi::TypeInfo) -> Result<Option<TypeKind>> {
        let element = || self.ty(info.element);
        let stride = Some(info.stride).filter(|&stride| stride != 0);
        let rank = |ty| self.m.shape(ty).map(|shape| (shape.rows > 1, shape.columns > 1));
        let len = info.count as u8;
        let has_len = (2..=4).contains(&info.count);
        Ok(match (info.kind, info.width) {
            (abi::TYPE_VOID, _) => Some(TypeKind::Void),
            (abi::TYPE_BOOL, _) => Some(TypeKind::Scalar(Scalar::BOOL)),
            (abi::TYPE_SINT | abi::TYPE_UINT, 8)
            | (abi::TYPE_SINT | abi::TYPE_UINT | abi::TYPE_FLOAT, 16 | 32 | 64) => {
                let row = SCALARS.iter().find(|row| row.1 == info.kind);
                row.map(|row| TypeKind::Scalar(Scalar { kind: row.0, width: info.width as u8 }))
            }
            (abi::TYPE_VECTOR, _) if has_len && rank(element()?) == Some((false, false)) => {
                Some(TypeKind::Vector { lane: element()?, len })
            }
            (abi::TYPE_MATRIX, _) if has_len && rank(element()?) == Some((true, false)) => {
                Some(TypeKind::Matrix { column: element()?, len })
            }
            (abi::TYPE_ARRAY, _) => {
                let len = (info.length != 0).then(|| self.value(info.length)).transpose()?;
                Some(TypeKind::Array { element: element()?, len, stride })
            }
            (abi::TYPE_POINTER, _) => {
                let pointee = element()?;
                StorageClass::from_u32(info.storage_class).map(|class| TypeKind::Pointer {
                    class,
                    pointee,
                    stride,
                })
            }
            (abi::TYPE_IMAGE, _)
                if let [
                    dim,
                    depth @ 0..=2,
                    arrayed @ 0..=1,
                    multisampled @ 0..=1,
                    sampled @ 0..=2,
                    format,
                ] = info.image =>
            {
                let texel = element()?;
                let depth = depth as u8;
                let sampled = sampled as u8;
                let arrayed = arrayed == 1;
                let multisampled = multisampled == 1;
                let named = Dim::from_u32(dim).zip(ImageFormat::from_u32(format));
                named.map(|(dim, format)| {
                    TypeKind::Image(ImageType {
                        texel,
                        dim,
                        depth,
                        arrayed,
                        multisampled,
                        sampled,
                        format,
                    })
                })
            }
            (abi::TYPE_SAMPLER, _) => Some(TypeKind::Sampler),
            (abi::TYPE_SAMPLED_IMAGE, _)
                if matches!(self.m.kind(element()?), TypeKind::Image(_)) =>
            {
                Some(TypeKind::SampledImage { image: element()? })
            }
            _ => None,
        })
    }

    #[inline]
    pub fn bits(&mut self, value: Handle) -> Result<u64> {
        let m = &self.m;
        let word = |value| (m.op(value) == Op::Literal).then(|| m.word(value).into());
        self.narrow(value, "a scalar constant or a literal", |value| m.bits(value).or(word(value)))
    }

    #[inline]
    pub fn numbers(&mut self, value: Handle) -> Result<Vec<f64>> {
        let value = self.value(value)?;
        let lanes = self.m.is_constant(value).then(|| self.m.lanes(value)).flatten();
        Ok(lanes.map_or(Vec::new(), |(shape, lanes)| {
            lanes[..shape.lanes()].iter().map(|&bits| shape.scalar.value_of(bits)).collect()
        }))
    }

    pub fn string(&mut self, value: Handle) -> Result<*const c_char> {
        let is_string =
            |&value: &Value| matches!(self.m.op(value), Op::Text | Op::String | Op::Import);
        let value = self.narrow(value, "a string", |value| Some(value).filter(is_string))?;
        Ok(self.c_string(String::from_utf8_lossy(self.m.bytes(value)).into_owned()))
    }

    fn numeric(&self, ty: Handle) -> Result<(Type, Shape)> {
        let ty = self.ty(ty)?;
        Ok((
            ty,
            self.m
                .shape(ty)
                .ok_or_else(|| misuse("gave a type that is no scalar, vector or matrix"))?,
        ))
    }

    fn interned(&self, value: Value) -> Result<Handle> {
        self.check_size()?;
        Ok(self.handle(value))
    }

    pub fn make_bits(&mut self, ty: Handle, bits: u64) -> Result<Handle> {
        let value = self.m.splat(self.numeric(ty)?.0, bits);
        self.interned(value)
    }

    pub fn make_number(&mut self, ty: Handle, number: f64) -> Result<Handle> {
        self.make_bits(ty, self.numeric(ty)?.1.scalar.bits_of(number))
    }

    pub fn make_constant(&mut self, op: u32, ty: Handle, parts: &[Handle]) -> Result<Handle> {
        let op = self.ops.op(op)?;
        let ty = self.ty(ty)?;
        let parts = self.values(parts)?;
        let m = &mut self.m;
        let value = match (op, &parts[..]) {
            (Op::Composite, _)
                if m.are_parts(ty, &parts) && parts.iter().all(|&part| m.is_constant(part)) =>
            {
                m.composite(ty, &parts)
            }
            (Op::Null, []) if ty != Type::VOID => m.null(ty),
            (Op::Undef, []) if ty != Type::VOID => m.undef(ty),
            (Op::TypeRef, []) => m.type_ref(ty),
            _ => {
                return Err(misuse(format!(
                    "gave a `{}`, a type and parts that make no constant",
                    op.name()
                )));
            }
        };
        self.interned(value)
    }

    pub fn make_literal(&mut self, word: u32) -> Result<Handle> {
        let value = self.m.literal(word);
        self.interned(value)
    }

    pub fn make_string(&mut self, op: u32, text: Option<&str>) -> Result<Handle> {
        let op @ (Op::Text | Op::String | Op::Import) = self.ops.op(op)? else {
            return Err(misuse("gave an op that is no kind of string"));
        };
        let value = self.m.string(op, given(text)?.as_bytes());
        self.interned(value)
    }
}
