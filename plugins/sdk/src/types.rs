//! Types and constants.

use crate::boundary::{c_string, call, list, record};
use crate::instructions::some;
use crate::{Module, Op, Type, Value};
use planish_abi as abi;
use spirv::StorageClass;

/// What a type is. Widths are in bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TypeKind<'m> {
    /// The type of an instruction that has no result.
    Void,
    /// A boolean.
    Bool,
    /// A signed integer of this width.
    Sint(u32),
    /// An unsigned integer of this width.
    Uint(u32),
    /// A float of this width.
    Float(u32),
    /// A vector.
    Vector {
        /// The scalar type of each lane.
        lane: Type,
        /// How many lanes it has, from 2 to 4.
        len: u32,
    },
    /// A matrix.
    Matrix {
        /// The vector type of each column.
        column: Type,
        /// How many columns it has, from 2 to 4.
        len: u32,
    },
    /// An array.
    Array {
        /// The type of each element.
        element: Type,
        /// A constant or a specialization constant. A runtime array has none.
        len: Option<Value>,
        /// Its `ArrayStride` in bytes, if it has one.
        stride: Option<u32>,
    },
    /// A struct, with the types of its members.
    Struct(&'m [Type]),
    /// A pointer.
    Pointer {
        /// The storage class that it points into.
        class: StorageClass,
        /// The type that it points to.
        pointee: Type,
        /// Its `ArrayStride` in bytes, if it has one.
        stride: Option<u32>,
    },
    /// An image.
    Image {
        /// The scalar type of a texel's channels.
        texel: Type,
        /// The other operands of `OpTypeImage`: Dim, Depth, Arrayed, MS, Sampled and Format.
        operands: [u32; 6],
    },
    /// A sampler.
    Sampler,
    /// An image of this type, combined with a sampler.
    SampledImage(Type),
    /// A type that the IR does not model: a literal opcode, then its operands.
    Opaque(&'m [Value]),
    /// A kind that is newer than this SDK, or that of a bad handle.
    Unknown,
}

impl Module {
    /// What a type is made of.
    pub fn kind(&self, ty: Type) -> TypeKind<'_> {
        let mut info = record!(TypeInfo {});
        call!(self, type_info(ty.0, &mut info));
        let element = Type(info.element);
        let len = info.count;
        let stride = Some(info.stride).filter(|&stride| stride != 0);
        match info.kind {
            abi::TYPE_VOID => TypeKind::Void,
            abi::TYPE_BOOL => TypeKind::Bool,
            abi::TYPE_SINT => TypeKind::Sint(info.width),
            abi::TYPE_UINT => TypeKind::Uint(info.width),
            abi::TYPE_FLOAT => TypeKind::Float(info.width),
            abi::TYPE_VECTOR => TypeKind::Vector { lane: element, len },
            abi::TYPE_MATRIX => TypeKind::Matrix { column: element, len },
            abi::TYPE_ARRAY => TypeKind::Array { element, len: some(info.length), stride },
            abi::TYPE_STRUCT => TypeKind::Struct(self.slice(info.parts)),
            abi::TYPE_POINTER if let Some(class) = StorageClass::from_u32(info.storage_class) => {
                TypeKind::Pointer { class, pointee: element, stride }
            }
            abi::TYPE_IMAGE => TypeKind::Image { texel: element, operands: info.image },
            abi::TYPE_SAMPLER => TypeKind::Sampler,
            abi::TYPE_SAMPLED_IMAGE => TypeKind::SampledImage(element),
            abi::TYPE_OPAQUE => TypeKind::Opaque(self.slice(info.parts)),
            _ => TypeKind::Unknown,
        }
    }

    /// The type of this kind. A struct or an opaque type is new each time.
    pub fn make_type(&self, kind: TypeKind) -> Type {
        let bare = |kind| record!(TypeInfo { kind });
        let of = |kind, element: Type| abi::TypeInfo { element: element.0, ..bare(kind) };
        let info = match kind {
            TypeKind::Void => bare(abi::TYPE_VOID),
            TypeKind::Bool => bare(abi::TYPE_BOOL),
            TypeKind::Sint(width) => abi::TypeInfo { width, ..bare(abi::TYPE_SINT) },
            TypeKind::Uint(width) => abi::TypeInfo { width, ..bare(abi::TYPE_UINT) },
            TypeKind::Float(width) => abi::TypeInfo { width, ..bare(abi::TYPE_FLOAT) },
            TypeKind::Vector { lane, len } => {
                abi::TypeInfo { count: len, ..of(abi::TYPE_VECTOR, lane) }
            }
            TypeKind::Matrix { column, len } => {
                abi::TypeInfo { count: len, ..of(abi::TYPE_MATRIX, column) }
            }
            TypeKind::Array { element, len, stride } => abi::TypeInfo {
                length: len.map_or(0, |len| len.0),
                stride: stride.unwrap_or(0),
                ..of(abi::TYPE_ARRAY, element)
            },
            TypeKind::Struct(members) => {
                abi::TypeInfo { parts: list(members), ..bare(abi::TYPE_STRUCT) }
            }
            TypeKind::Pointer { class, pointee, stride } => abi::TypeInfo {
                storage_class: class as u32,
                stride: stride.unwrap_or(0),
                ..of(abi::TYPE_POINTER, pointee)
            },
            TypeKind::Image { texel, operands } => {
                abi::TypeInfo { image: operands, ..of(abi::TYPE_IMAGE, texel) }
            }
            TypeKind::Sampler => bare(abi::TYPE_SAMPLER),
            TypeKind::SampledImage(image) => of(abi::TYPE_SAMPLED_IMAGE, image),
            TypeKind::Opaque(operands) => {
                abi::TypeInfo { parts: list(operands), ..bare(abi::TYPE_OPAQUE) }
            }
            TypeKind::Unknown => bare(0),
        };
        Type(call!(self, make_type(&info)))
    }

    /// The types of the lanes, the columns, the elements or the members of a type. An array whose
    /// length is no plain constant has none.
    pub fn parts(&self, ty: Type) -> Vec<Type> {
        match self.kind(ty) {
            TypeKind::Vector { lane: part, len } | TypeKind::Matrix { column: part, len } => {
                vec![part; len as usize]
            }
            TypeKind::Array { element, len: Some(len), .. } if self.op(len) == Op::Constant => {
                vec![element; self.bits(len) as usize]
            }
            TypeKind::Struct(members) => members.into(),
            _ => Vec::new(),
        }
    }

    /// The bits of an [`Op::Constant`], or the word of an [`Op::Literal`].
    #[inline]
    pub fn bits(&self, value: Value) -> u64 {
        call!(self, bits(value.0))
    }

    /// The lanes of a scalar, vector or matrix constant. Any other value has none.
    pub fn numbers(&self, value: Value) -> Option<Vec<f64>> {
        let mut lanes = [0.0; 16];
        let count = call!(self, numbers(value.0, lanes.as_mut_ptr())) as usize;
        (count > 0).then(|| lanes[..count].into())
    }

    /// The number that every lane of a constant has.
    pub fn number(&self, value: Value) -> Option<f64> {
        let lanes = self.numbers(value)?;
        lanes.iter().all(|lane| lane.to_bits() == lanes[0].to_bits()).then(|| lanes[0])
    }

    /// The contents of an [`Op::Text`], an [`Op::String`] or an [`Op::Import`].
    pub fn string(&self, value: Value) -> &str {
        self.str(call!(self, string(value.0))).unwrap_or_default()
    }

    /// The scalar, vector or matrix constant that has the nearest to `number` in each lane.
    pub fn make_number(&self, ty: Type, number: f64) -> Value {
        Value(call!(self, make_number(ty.0, number)))
    }

    /// The scalar, vector or matrix constant that has these bits in each lane.
    pub fn make_bits(&self, ty: Type, bits: u64) -> Value {
        Value(call!(self, make_bits(ty.0, bits)))
    }

    /// An [`Op::Composite`] of constants, or with no parts an [`Op::Null`], an [`Op::Undef`] or an
    /// [`Op::TypeRef`].
    pub fn make_constant(&self, op: Op, ty: Type, parts: &[Value]) -> Value {
        Value(call!(self, make_constant(op as u32, ty.0, list(parts))))
    }

    /// An operand that is a plain word: an index, a mask or an opcode.
    pub fn make_literal(&self, word: u32) -> Value {
        Value(call!(self, make_literal(word)))
    }

    /// An [`Op::Text`], an [`Op::String`] or an [`Op::Import`].
    pub fn make_string(&self, op: Op, text: &str) -> Value {
        Value(call!(self, make_string(op as u32, c_string(text).as_ptr())))
    }
}
