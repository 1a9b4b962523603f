//! Interned values: constants, literals and strings. Equal ones have one id, and floats are equal
//! when their bits are.

use crate::ids::{Id, SMALL_LITERALS};
use crate::{Module, Op, Shape, Type, TypeKind, Value, Values};
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use std::hash::{BuildHasher, Hash};

#[derive(Clone, Debug, Default)]
pub(crate) struct Constants {
    /// Each interned value, with its hash. The node is the key, which keeps the table small.
    interned: HashTable<(u32, Value)>,
    bits: Vec<u64>,
    strings: Vec<Box<[u8]>>,
}

fn hash_of(key: impl Hash) -> u32 {
    FxBuildHasher.hash_one(key) as u32
}

#[inline]
fn simple_hash(op: Op, ty: Type, bits: u64) -> u32 {
    hash_of((op.index() << 16 ^ ty.index(), bits))
}

/// The table looks at both ends of a hash.
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Constants {
    #[inline]
    fn find(&self, hash: u32, is_it: impl Fn(Value) -> bool) -> Option<Value> {
        let found = self.interned.find(spread(hash), |entry| entry.0 == hash && is_it(entry.1));
        found.map(|entry| entry.1)
    }

    #[inline]
    fn add(&mut self, hash: u32, value: Value) -> Value {
        self.interned.insert_unique(spread(hash), (hash, value), |entry| spread(entry.0));
        value
    }
}

impl Module {
    pub(crate) fn add_small_literals(&mut self) {
        for word in 0..SMALL_LITERALS {
            self.create_with(Op::Literal, Type::VOID, &[], word);
        }
    }

    /// Makes room for about `count` more constants.
    pub fn reserve_constants(&mut self, count: usize) {
        self.constants.interned.reserve(count, |entry| spread(entry.0));
        self.constants.bits.reserve(count);
    }

    /// The nodes have their new ids already.
    pub(crate) fn renumber_constants(&mut self, new: &crate::compact::Renumbering) {
        let room = HashTable::with_capacity(self.constants.interned.len());
        for (hash, value) in std::mem::replace(&mut self.constants.interned, room) {
            let Some(value) = new.get(value) else { continue };
            let is_composite = self.op(value) == Op::Composite;
            let hash =
                if is_composite { hash_of((self.ty(value), self.args(value))) } else { hash };
            self.constants.add(hash, value);
        }
    }

    /// Everything that an op, a type and 64 bits describe.
    #[inline]
    fn simple(&mut self, op: Op, ty: Type, bits: u64) -> Value {
        let hash = simple_hash(op, ty, bits);
        let is_it = |value| {
            let node = &self.nodes[value];
            (node.op, node.ty) == (op, ty) && self.bits(value).unwrap_or(node.extra.into()) == bits
        };
        if let Some(known) = self.constants.find(hash, is_it) {
            return known;
        }
        let mut extra = bits as usize;
        if op == Op::Constant {
            extra = self.constants.bits.len();
            self.constants.bits.push(bits);
        }
        let value = self.create_with(op, ty, &[], extra);
        self.constants.add(hash, value)
    }

    /// An operand that is a plain word.
    #[inline]
    pub fn literal(&mut self, word: u32) -> Value {
        match word as usize {
            small @ ..SMALL_LITERALS => Value::at(small),
            _ => self.simple(Op::Literal, Type::VOID, word.into()),
        }
    }

    /// The [literal](Module::literal) of a word that is so small that every module has it.
    #[doc(hidden)]
    #[inline]
    pub fn small_literal(word: u32) -> Option<Value> {
        ((word as usize) < SMALL_LITERALS).then(|| Value::at(word as usize))
    }

    /// The word of an [`Op::Literal`].
    #[inline]
    pub fn word(&self, literal: Value) -> u32 {
        match literal.index() {
            small @ ..SMALL_LITERALS => small as u32,
            _ => self.nodes[literal].extra,
        }
    }

    /// An operand that names a type.
    pub fn type_ref(&mut self, ty: Type) -> Value {
        self.simple(Op::TypeRef, ty, 0)
    }

    /// An [`Op::Text`], [`Op::String`] or [`Op::Import`]. SPIR-V's strings are not always UTF-8.
    pub fn string(&mut self, op: Op, bytes: &[u8]) -> Value {
        let hash = hash_of((op, bytes));
        let is_it = |value| self.op(value) == op && self.bytes(value) == bytes;
        if let Some(known) = self.constants.find(hash, is_it) {
            return known;
        }
        let value = self.create_with(op, Type::VOID, &[], self.constants.strings.len());
        self.constants.strings.push(bytes.into());
        self.constants.add(hash, value)
    }

    /// What [`Module::string`] was given; empty for any other value.
    pub fn bytes(&self, string: Value) -> &[u8] {
        match self.op(string) {
            Op::Text | Op::String | Op::Import => {
                &self.constants.strings[self.nodes[string].extra as usize]
            }
            _ => &[],
        }
    }

    /// The constant of a scalar type that has the low bits of `bits`.
    pub fn scalar(&mut self, ty: Type, bits: u64) -> Value {
        let mask = self.shape(ty).map_or(u64::MAX, |shape| shape.scalar.mask());
        self.simple(Op::Constant, ty, bits & mask)
    }

    /// The constant `true` or `false`.
    pub fn bool(&mut self, value: bool) -> Value {
        self.scalar(Type::BOOL, value.into())
    }

    /// A constant of type `u32`.
    pub fn u32(&mut self, value: u32) -> Value {
        self.scalar(Type::U32, value.into())
    }

    /// The same, if the module has made it.
    #[doc(hidden)]
    pub fn known_u32(&self, value: u32) -> Option<Value> {
        let bits = u64::from(value);
        let is_it = |known| self.ty(known) == Type::U32 && self.bits(known) == Some(bits);
        self.constants.find(simple_hash(Op::Constant, Type::U32, bits), is_it)
    }

    /// A constant of type `f32`.
    pub fn f32(&mut self, value: f32) -> Value {
        self.scalar(Type::F32, value.to_bits().into())
    }

    /// The undefined value of a type.
    pub fn undef(&mut self, ty: Type) -> Value {
        self.simple(Op::Undef, ty, 0)
    }

    /// The zero of any type. That of a scalar or a vector is spelled out, so it has one form.
    pub fn null(&mut self, ty: Type) -> Value {
        match self.kind(ty) {
            TypeKind::Scalar(_) | TypeKind::Vector { .. } => self.splat(ty, 0),
            _ => self.simple(Op::Null, ty, 0),
        }
    }

    /// The constant of a scalar, vector or matrix type that has `bits` in every lane.
    pub fn splat(&mut self, ty: Type, bits: u64) -> Value {
        self.from_lanes(ty, &[bits; Shape::MAX_LANES])
    }

    /// The constant of a scalar, vector or matrix type that has the first of `lanes`.
    pub fn from_lanes(&mut self, ty: Type, lanes: &[u64]) -> Value {
        match self.kind(ty) {
            TypeKind::Vector { lane: part, len } | TypeKind::Matrix { column: part, len } => {
                let step = self.shape(part).map_or(1, Shape::lanes);
                let parts: Values = (0..len.into())
                    .map(|i: usize| self.from_lanes(part, &lanes[i * step..]))
                    .collect();
                self.composite(ty, &parts)
            }
            _ => self.scalar(ty, lanes[0]),
        }
    }

    /// The constant of a composite type that has one constant for each part.
    pub fn composite(&mut self, ty: Type, parts: &[Value]) -> Value {
        let hash = hash_of((ty, parts));
        let is_it = |value| {
            (self.op(value), self.ty(value), self.args(value)) == (Op::Composite, ty, parts)
        };
        if let Some(known) = self.constants.find(hash, is_it) {
            return known;
        }
        let value = self.create(Op::Composite, ty, parts);
        self.constants.add(hash, value)
    }

    /// Whether `value` is known before specialization. An undefined value counts.
    #[inline]
    pub fn is_constant(&self, value: Value) -> bool {
        matches!(self.op(value), Op::Constant | Op::Composite | Op::Null | Op::Undef)
    }

    /// Whether `value` is a constant with no bit set.
    pub fn is_zero_constant(&self, value: Value) -> bool {
        match self.op(value) {
            Op::Composite => self.args(value).iter().all(|&part| self.is_zero_constant(part)),
            op => op == Op::Null || self.bits(value) == Some(0),
        }
    }

    /// The bits of a scalar constant.
    #[inline]
    pub fn bits(&self, value: Value) -> Option<u64> {
        let node = &self.nodes[value];
        (node.op == Op::Constant).then(|| self.constants.bits[node.extra as usize])
    }

    /// A scalar constant as an index, if it fits one. A negative index does not.
    #[inline]
    pub fn index_value(&self, value: Value) -> Option<u32> {
        let bits = self.bits(value)?;
        let scalar = self.shape(self.ty(value))?.scalar;
        let negative = scalar.kind == crate::ScalarKind::Sint && scalar.signed(bits) < 0;
        u32::try_from(bits).ok().filter(|_| !negative)
    }

    /// The bits that every lane of a scalar or vector constant has.
    #[inline(always)]
    pub fn splat_bits(&self, value: Value) -> Option<u64> {
        if self.op(value) == Op::Composite { self.shared_bits(value) } else { self.bits(value) }
    }

    fn shared_bits(&self, value: Value) -> Option<u64> {
        let (&first, rest) = self.args(value).split_first()?;
        self.bits(first).filter(|_| rest.iter().all(|&lane| lane == first))
    }

    /// The shape and the lanes of a scalar, vector or matrix constant with no undefined lane.
    pub fn lanes(&self, value: Value) -> Option<(Shape, [u64; Shape::MAX_LANES])> {
        let shape = self.shape(self.ty(value))?;
        let mut lanes = [0; Shape::MAX_LANES];
        self.fill_lanes(value, &mut lanes[..shape.lanes()])?;
        Some((shape, lanes))
    }

    fn fill_lanes(&self, value: Value, lanes: &mut [u64]) -> Option<()> {
        match self.op(value) {
            Op::Null => {}
            Op::Composite => {
                let parts = self.args(value);
                for (&part, lanes) in parts.iter().zip(lanes.chunks_mut(lanes.len() / parts.len()))
                {
                    self.fill_lanes(part, lanes)?;
                }
            }
            _ => lanes[0] = self.bits(value)?,
        }
        Some(())
    }

    /// Part `index` of a composite constant.
    pub fn constant_part(&mut self, value: Value, index: u32) -> Option<Value> {
        match self.op(value) {
            Op::Composite => self.args(value).get(index as usize).copied(),
            Op::Null => self.part_type(self.ty(value), index).map(|ty| self.null(ty)),
            Op::Undef => self.part_type(self.ty(value), index).map(|ty| self.undef(ty)),
            _ => None,
        }
    }
}
