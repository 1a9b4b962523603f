//! Types. Structs and opaque types are each their own; the rest are interned by their shape.

use crate::arena::Arena;
use crate::{HashMap, Module, NumberType, Table, Type, Value};
use rspirv::spirv::{Capability, Dim, ImageFormat, Op as Spv, StorageClass};

/// What the bits of a scalar mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ScalarKind {
    /// A boolean.
    Bool,
    /// An integer whose type is signed. It is the op that decides how its bits are read.
    Sint,
    /// An integer whose type is unsigned.
    Uint,
    /// An IEEE 754 binary float.
    Float,
}

/// A boolean, an integer or an IEEE float.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Scalar {
    /// What its bits mean.
    pub kind: ScalarKind,
    /// In bits; 1 for a boolean.
    pub width: u8,
}

impl Scalar {
    /// The boolean, which is taken to be one bit wide.
    pub const BOOL: Scalar = Scalar { kind: ScalarKind::Bool, width: 1 };

    /// Whether it is a float of any width.
    pub fn is_float(self) -> bool {
        self.kind == ScalarKind::Float
    }

    /// Whether it is an integer, signed or not.
    pub fn is_int(self) -> bool {
        matches!(self.kind, ScalarKind::Sint | ScalarKind::Uint)
    }

    /// All of the scalar's bits, set.
    pub fn mask(self) -> u64 {
        u64::MAX >> (64 - self.width)
    }

    /// `bits` as a two's complement number of this width.
    pub fn signed(self, bits: u64) -> i64 {
        (bits << (64 - self.width)) as i64 >> (64 - self.width)
    }

    /// The number that `bits` stand for, by this scalar's own signedness.
    pub fn value_of(self, bits: u64) -> f64 {
        match self.kind {
            ScalarKind::Float => self.decode(bits),
            ScalarKind::Sint => self.signed(bits) as f64,
            ScalarKind::Uint | ScalarKind::Bool => bits as f64,
        }
    }

    /// The bits of the nearest float, or of the whole part, wrapped to this width.
    pub fn bits_of(self, value: f64) -> u64 {
        if self.is_float() { self.encode(value) } else { value as i64 as u64 & self.mask() }
    }

    /// The float of this width that has `bits`.
    pub fn decode(self, bits: u64) -> f64 {
        match self.width {
            16 => crate::binary16::decode(bits as u16),
            32 => f32::from_bits(bits as u32).into(),
            _ => f64::from_bits(bits),
        }
    }

    /// The bits of the nearest float of this width. Every NaN gives the same bits.
    pub fn encode(self, value: f64) -> u64 {
        let value = if value.is_nan() { f64::from_bits(0x7ff8 << 48) } else { value };
        match self.width {
            16 => crate::binary16::encode(value).into(),
            32 => (value as f32).to_bits().into(),
            _ => value.to_bits(),
        }
    }
}

/// The lanes of a scalar, a vector or a matrix. A matrix keeps its columns one after another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    /// The type of each lane.
    pub scalar: Scalar,
    /// The length of a vector, or of a matrix's column. A scalar has 1.
    pub rows: u8,
    /// The columns of a matrix. Anything else has 1.
    pub columns: u8,
}

impl Shape {
    /// The most lanes that a shape has.
    pub const MAX_LANES: usize = 16;

    /// How many scalars it holds.
    pub fn lanes(self) -> usize {
        usize::from(self.rows) * usize::from(self.columns)
    }
}

/// The operands of SPIR-V's `OpTypeImage`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ImageType {
    /// The scalar type that sampling or reading gives.
    pub texel: Type,
    /// Its dimensions, or that it is a cube, a buffer or an attachment.
    pub dim: Dim,
    /// 0 for no, 1 for yes, 2 for not known.
    pub depth: u8,
    /// Whether it has layers.
    pub arrayed: bool,
    /// Whether each texel has several samples.
    pub multisampled: bool,
    /// 1 for use with a sampler, 2 for a storage image, 0 for not known.
    pub sampled: u8,
    /// How a storage image holds its texels.
    pub format: ImageFormat,
}

/// Tells one struct or opaque type from every other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Definition(u32);

/// What a [`Type`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TypeKind {
    /// The type of what has no value.
    Void,
    /// A boolean, an integer or a float.
    Scalar(Scalar),
    /// Two to four scalars.
    Vector {
        /// The scalar type.
        lane: Type,
        /// How many lanes.
        len: u8,
    },
    /// Two to four vectors of floats.
    Matrix {
        /// The vector type of a column.
        column: Type,
        /// How many columns.
        len: u8,
    },
    /// `len` is a constant or a specialization constant; a runtime array has none.
    Array {
        /// The type of an element.
        element: Type,
        /// How many elements.
        len: Option<Value>,
        /// The bytes from one element to the next, in an explicit layout.
        stride: Option<u32>,
    },
    /// See [`Module::members`].
    Struct(Definition),
    /// A typed pointer.
    Pointer {
        /// The memory that it points into.
        class: StorageClass,
        /// What it points to.
        pointee: Type,
        /// The bytes that pointer arithmetic steps by, if it has an `ArrayStride`.
        stride: Option<u32>,
    },
    /// An image, with no sampler.
    Image(ImageType),
    /// A sampler.
    Sampler,
    /// An image that is combined with a sampler.
    SampledImage {
        /// The type of the image.
        image: Type,
    },
    /// A type that the IR does not model. See [`Module::opaque_operands`].
    Opaque(Definition),
}

bitflags::bitflags! {
    /// What is somewhere inside a type, short of what its pointers point to.
    #[derive(Clone, Copy, Debug, Default)]
    struct Contents: u8 {
        const HANDLE = 1;
        const INT8 = 2;
        const INT16 = 4;
        const FLOAT16 = 8;
        const UNDEFINED = 16;
        const ADDRESS = 32;
    }
}

#[derive(Clone, Debug)]
struct TypeInfo {
    kind: TypeKind,
    shape: Option<Shape>,
    /// The length of a vector, or else 0.
    vector_len: u8,
    /// That of a pointer, typed or untyped.
    class: Option<StorageClass>,
    contents: Contents,
    depth: u16,
}

impl TypeInfo {
    fn new(kind: TypeKind, shape: Option<Shape>, contents: Contents, depth: u16) -> Self {
        let vector = shape.filter(|shape| shape.columns == 1 && shape.rows > 1);
        let class = if let TypeKind::Pointer { class, .. } = kind { Some(class) } else { None };
        TypeInfo { kind, shape, vector_len: vector.map_or(0, |it| it.rows), class, contents, depth }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Types {
    infos: Arena<Type, TypeInfo>,
    interned: HashMap<TypeKind, Type>,
    members: Vec<Vec<Type>>,
    operands: Vec<Vec<Value>>,
    defined: Vec<Type>,
}

impl Types {
    pub fn opaque_operands_mut(&mut self) -> impl Iterator<Item = &mut Value> {
        self.operands.iter_mut().flatten()
    }

    /// The lengths of the arrays, and the operands of the opaque types.
    pub fn named_values(&self) -> impl Iterator<Item = Value> {
        let lengths = self.infos.iter().filter_map(|info| match info.kind {
            TypeKind::Array { len, .. } => len,
            _ => None,
        });
        lengths.chain(self.operands.iter().flatten().copied())
    }

    /// Puts another id for each [named value](Types::named_values).
    pub fn rename_values(&mut self, new_id: impl Fn(Value) -> Value) {
        for operand in self.opaque_operands_mut() {
            *operand = new_id(*operand);
        }
        self.interned.clear();
        for (index, info) in self.infos.iter_mut().enumerate() {
            if let TypeKind::Array { len: Some(len), .. } = &mut info.kind {
                *len = new_id(*len);
            }
            self.interned.entry(info.kind).or_insert(Type::at(index));
        }
    }
}

impl Type {
    /// The type of what has no value. Every module has this and the four below.
    pub const VOID: Type = Type::at(0);
    /// The boolean.
    pub const BOOL: Type = Type::at(1);
    /// The signed 32-bit integer.
    pub const I32: Type = Type::at(2);
    /// The unsigned 32-bit integer.
    pub const U32: Type = Type::at(3);
    /// The 32-bit float.
    pub const F32: Type = Type::at(4);
}

impl Module {
    pub(crate) fn add_basic_types(&mut self) {
        self.types.infos = Arena::with_capacity(56);
        self.types.interned.reserve(56);
        self.intern(TypeKind::Void);
        self.intern(TypeKind::Scalar(Scalar::BOOL));
        for kind in [ScalarKind::Sint, ScalarKind::Uint, ScalarKind::Float] {
            self.intern(TypeKind::Scalar(Scalar { kind, width: 32 }));
        }
    }

    /// The type of this kind.
    pub fn intern(&mut self, kind: TypeKind) -> Type {
        if let Some(&known) = self.types.interned.get(&kind) {
            return known;
        }
        let info = self.describe(kind);
        let ty = self.types.infos.alloc(info);
        self.types.interned.insert(kind, ty);
        ty
    }

    fn describe(&self, kind: TypeKind) -> TypeInfo {
        let leaf = |contents| TypeInfo::new(kind, None, contents, 0);
        let around = |inner: Type, shape| {
            let inner = &self.types.infos[inner];
            TypeInfo::new(kind, shape, inner.contents, inner.depth.saturating_add(1))
        };
        match kind {
            TypeKind::Scalar(scalar) => {
                let contents = match (scalar.is_float(), scalar.width) {
                    (false, 8) => Contents::INT8,
                    (false, 16) => Contents::INT16,
                    (true, 16) => Contents::FLOAT16,
                    _ => Contents::empty(),
                };
                TypeInfo { shape: Some(Shape { scalar, rows: 1, columns: 1 }), ..leaf(contents) }
            }
            TypeKind::Vector { lane, len } => {
                around(lane, self.shape(lane).map(|shape| Shape { rows: len, ..shape }))
            }
            TypeKind::Matrix { column, len } => {
                around(column, self.shape(column).map(|shape| Shape { columns: len, ..shape }))
            }
            TypeKind::Array { element, len, .. } => {
                let mut info = around(element, None);
                info.contents.set(Contents::HANDLE, len.is_none() || !self.is_plain(element));
                info
            }
            TypeKind::Pointer { class, pointee, .. } => {
                let physical = class == StorageClass::PhysicalStorageBuffer;
                let contents = if physical { Contents::ADDRESS } else { Contents::HANDLE };
                TypeInfo { contents, ..around(pointee, None) }
            }
            TypeKind::Struct(_) => leaf(Contents::UNDEFINED),
            TypeKind::SampledImage { image } => around(image, None),
            _ => leaf(Contents::HANDLE),
        }
    }

    /// A new struct, which pointers may point to before [`Module::define_struct`] fills it.
    pub fn declare_struct(&mut self) -> Type {
        self.types.members.push(Vec::new());
        self.intern(TypeKind::Struct(Definition(self.types.members.len() as u32 - 1)))
    }

    /// Gives a declared struct its members, which must be [complete](Module::is_complete).
    pub fn define_struct(&mut self, ty: Type, members: Vec<Type>) {
        let TypeKind::Struct(Definition(index)) = self.kind(ty) else { return };
        let infos = members.iter().map(|&member| &self.types.infos[member]);
        let contents = infos.clone().fold(Contents::empty(), |all, info| all | info.contents);
        let depth = infos.map(|info| info.depth).max().unwrap_or(0).saturating_add(1);
        self.types.infos[ty] = TypeInfo::new(self.kind(ty), None, contents, depth);
        self.types.members[index as usize] = members;
        self.types.defined.push(ty);
    }

    /// Keeps the members of a struct that are at these indices, with their names and decorations. The
    /// values and the code that name its members are the caller's to mend.
    #[doc(hidden)]
    pub fn retain_members(&mut self, ty: Type, kept: &[u32]) {
        let TypeKind::Struct(Definition(index)) = self.kind(ty) else { return };
        let members = std::mem::take(&mut self.types.members[index as usize]);
        self.types.members[index as usize] = kept.iter().map(|&it| members[it as usize]).collect();
        self.metadata.retain_members(ty, members.len() as u32, kept);
    }

    /// A new type that the IR does not model: a literal opcode, then that opcode's operands.
    pub fn add_opaque_type(&mut self, operands: Vec<Value>) -> Type {
        let inner = operands.iter().map(|&operand| self.type_depth(self.ty(operand))).max();
        let class = self.class_of_opaque(&operands);
        self.types.operands.push(operands);
        let ty = self.intern(TypeKind::Opaque(Definition(self.types.operands.len() as u32 - 1)));
        self.types.infos[ty].depth = inner.unwrap_or(0).saturating_add(1);
        self.types.infos[ty].class = class;
        self.types.defined.push(ty);
        ty
    }

    /// The storage class of the opaque type that has these operands, if it is a pointer.
    fn class_of_opaque(&self, operands: &[Value]) -> Option<StorageClass> {
        let &[opcode, class, ..] = operands else { return None };
        let is_pointer = matches!(
            Spv::from_u32(self.word(opcode)),
            Some(Spv::TypePointer | Spv::TypeUntypedPointerKHR)
        );
        StorageClass::from_u32(self.word(class)).filter(|_| is_pointer)
    }

    /// Gives each array the length that stands for its own now. Where that makes a type equal to
    /// another, the result has that other, and struct members use it. `merged` has the structs that
    /// are to give way to earlier ones.
    pub(crate) fn resolve_array_lengths(
        &mut self,
        mut merged: Table<Type, Option<Type>>,
    ) -> Table<Type, Option<Type>> {
        self.types.defined.retain(|&ty| merged[ty].is_none());
        self.types.interned.clear();
        for ty in self.all_types() {
            let follow = |inner: Type| merged[inner].unwrap_or(inner);
            let kind = match self.kind(ty) {
                TypeKind::Array { element, len, stride } => TypeKind::Array {
                    element: follow(element),
                    len: len.map(|len| self.resolve(len)),
                    stride,
                },
                TypeKind::Pointer { class, pointee, stride } => {
                    TypeKind::Pointer { class, pointee: follow(pointee), stride }
                }
                kind => kind,
            };
            self.types.infos[ty].kind = kind;
            let first = *self.types.interned.entry(kind).or_insert(ty);
            if first != ty {
                merged[ty] = Some(first);
            }
        }
        for member in self.types.members.iter_mut().flatten() {
            *member = merged[*member].unwrap_or(*member);
        }
        merged
    }

    /// The structs and opaque types, each after those that it holds by value.
    pub fn defined_types(&self) -> &[Type] {
        &self.types.defined
    }

    /// Every type that has been made, used or not.
    pub fn all_types(&self) -> impl ExactSizeIterator<Item = Type> + use<> {
        (0..self.types.infos.len()).map(Type::at)
    }

    /// The type whose [index](crate::Id::index) this is.
    #[inline]
    pub fn nth_type(&self, index: usize) -> Option<Type> {
        (index < self.types.infos.len()).then(|| Type::at(index))
    }

    /// `len` lanes of the scalar type `lane`; one lane is the scalar itself.
    pub fn vector(&mut self, lane: Type, len: usize) -> Type {
        if len == 1 { lane } else { self.intern(TypeKind::Vector { lane, len: len as u8 }) }
    }

    /// The type of a pointer to `pointee` in `class`.
    pub fn pointer(&mut self, class: StorageClass, pointee: Type) -> Type {
        self.intern(TypeKind::Pointer { class, pointee, stride: None })
    }

    /// What a type is, with the types that it is made of.
    #[inline]
    pub fn kind(&self, ty: Type) -> TypeKind {
        self.types.infos[ty].kind
    }

    /// The lanes of a scalar, vector or matrix type.
    #[inline]
    pub fn shape(&self, ty: Type) -> Option<Shape> {
        self.types.infos[ty].shape
    }

    /// The length of a vector type.
    #[inline]
    pub fn vector_len(&self, ty: Type) -> Option<usize> {
        Some(self.types.infos[ty].vector_len.into()).filter(|&len| len > 0)
    }

    /// The scalar type inside a vector or matrix type; any other type is its own.
    #[inline]
    pub fn lane_type(&self, ty: Type) -> Type {
        match self.kind(ty) {
            TypeKind::Vector { lane, .. } => lane,
            TypeKind::Matrix { column, .. } => self.lane_type(column),
            _ => ty,
        }
    }

    /// The storage class and the pointee of a pointer type.
    #[inline]
    pub fn pointee(&self, ty: Type) -> Option<(StorageClass, Type)> {
        match self.kind(ty) {
            TypeKind::Pointer { class, pointee, .. } => Some((class, pointee)),
            _ => None,
        }
    }

    /// The storage class of a pointer type, typed or untyped.
    #[inline]
    pub fn storage_class(&self, ty: Type) -> Option<StorageClass> {
        self.types.infos[ty].class
    }

    /// Whether `ty` is an image, a sampler, a sampled image, an acceleration structure or a tensor,
    /// or an array of them. Such a value stands for a descriptor, and may not meet others at a join.
    pub fn is_handle(&self, ty: Type) -> bool {
        let ty = self.innermost_element(ty);
        match self.kind(ty) {
            TypeKind::Image(_) | TypeKind::Sampler | TypeKind::SampledImage { .. } => true,
            _ => matches!(
                self.opaque_operands(ty).first().and_then(|&word| Spv::from_u32(self.word(word))),
                Some(
                    Spv::TypeImage
                        | Spv::TypeSampler
                        | Spv::TypeSampledImage
                        | Spv::TypeAccelerationStructureKHR
                        | Spv::TypeTensorARM
                )
            ),
        }
    }

    /// `ty` without the arrays around it.
    pub fn innermost_element(&self, mut ty: Type) -> Type {
        while let TypeKind::Array { element, .. } = self.kind(ty) {
            ty = element;
        }
        ty
    }

    /// The members of a struct; other types have none.
    #[inline]
    pub fn members(&self, ty: Type) -> &[Type] {
        match self.kind(ty) {
            TypeKind::Struct(Definition(index)) => &self.types.members[index as usize],
            _ => &[],
        }
    }

    /// What [`Module::add_opaque_type`] was given.
    #[inline]
    pub fn opaque_operands(&self, ty: Type) -> &[Value] {
        match self.kind(ty) {
            TypeKind::Opaque(Definition(index)) => &self.types.operands[index as usize],
            _ => &[],
        }
    }

    /// How many parts a composite type has, if that is known before specialization.
    #[inline]
    pub fn part_count(&self, ty: Type) -> Option<u32> {
        match self.kind(ty) {
            TypeKind::Vector { len, .. } | TypeKind::Matrix { len, .. } => Some(len.into()),
            TypeKind::Array { len, .. } => self.index_value(len?),
            TypeKind::Struct(_) => Some(self.members(ty).len() as u32),
            _ => None,
        }
    }

    /// The type of part `index` of a composite type. Only a struct's index is checked.
    #[inline]
    pub fn part_type(&self, ty: Type, index: u32) -> Option<Type> {
        match self.kind(ty) {
            TypeKind::Vector { lane: part, .. }
            | TypeKind::Matrix { column: part, .. }
            | TypeKind::Array { element: part, .. } => Some(part),
            _ => self.members(ty).get(index as usize).copied(),
        }
    }

    /// Whether every struct that `ty` holds by value has been defined.
    pub fn is_complete(&self, ty: Type) -> bool {
        !self.types.infos[ty].contents.contains(Contents::UNDEFINED)
    }

    /// How many types nest inside `ty`.
    pub fn type_depth(&self, ty: Type) -> u16 {
        self.types.infos[ty].depth
    }

    /// Whether `ty` holds no image, sampler, logical pointer, runtime array or opaque type.
    #[inline]
    pub fn is_plain(&self, ty: Type) -> bool {
        !self.types.infos[ty].contents.contains(Contents::HANDLE)
    }

    /// The 8-bit and 16-bit numbers that `ty` holds, short of what its pointers point to.
    pub(crate) fn narrow_numbers(&self, ty: Type) -> impl Iterator<Item = NumberType> + use<> {
        let contents = self.types.infos[ty].contents;
        let all = [
            (Contents::INT8, NumberType::Int8),
            (Contents::INT16, NumberType::Int16),
            (Contents::FLOAT16, NumberType::Float16),
        ];
        all.into_iter().filter(move |row| contents.contains(row.0)).map(|row| row.1)
    }

    /// Whether `ty` holds a buffer address, of which there are no constants.
    pub fn holds_pointer(&self, ty: Type) -> bool {
        self.types.infos[ty].contents.contains(Contents::ADDRESS)
    }

    /// Whether values of `ty` may be constants, be selected, and meet at a join. Handles may not,
    /// nor may 8-bit and 16-bit types in a module that can only load, store and convert them.
    #[inline]
    pub fn is_data(&self, ty: Type) -> bool {
        let contents = self.types.infos[ty].contents;
        let allowed = |narrow, needs| !contents.contains(narrow) || self.has_capability(needs);
        contents.is_empty()
            || (self.is_plain(ty)
                && allowed(Contents::INT8, Capability::Int8)
                && allowed(Contents::INT16, Capability::Int16)
                && allowed(Contents::FLOAT16, Capability::Float16))
    }
}
