//! Generates 8-bit and 16-bit types in buffers.
//!
//! Such a type is storage-only unless the program also has the capability to compute with it. It is
//! then only loaded, stored and converted. The IR also lets it be a constant and meet at a join,
//! which the writer must mend.

use super::{Generator, Subset};
use planish_ir::spirv::{Capability, Decoration, StorageClass};
use planish_ir::{Op, Scalar, ScalarKind, Type, TypeKind, Value};

impl Generator {
    /// Adds other views of the buffer, as narrow integers, and a buffer of halves.
    pub fn declare_narrow_buffers(&mut self) {
        for _ in 0..self.rng.u8(1..=2) {
            let kind = self.pick(&[ScalarKind::Sint, ScalarKind::Uint, ScalarKind::Float]);
            let width = if kind == ScalarKind::Float { 16 } else { self.pick(&[8, 16]) };
            if width == 8 {
                self.require(Capability::StorageBuffer8BitAccess);
                self.m.header.add_extension("SPV_KHR_8bit_storage");
            } else {
                self.require(Capability::StorageBuffer16BitAccess);
            }
            let lane = self.m.intern(TypeKind::Scalar(Scalar { kind, width }));
            let pair = self.m.vector(lane, 2);
            let size = u32::from(width / 8);
            let members = [self.array(lane, 6, Some(size)), self.array(pair, 2, Some(2 * size))];
            let block = self.block_of(&members);
            let binding = u32::from(kind == ScalarKind::Float);
            let buffer = self.resource(StorageClass::StorageBuffer, block, binding);
            self.decorate(buffer, Decoration::Aliased, &[]);
            self.narrow_buffers.push(buffer);
            self.narrow_types.extend([lane, lane, pair]);
        }
    }

    pub fn is_storage_only(&self, ty: Type) -> bool {
        self.m.shape(ty).is_some() && !self.m.is_data(ty)
    }

    /// A narrow type for a result of a construct, now and then. Flattening would have to select it.
    pub fn narrow_result_type(&mut self) -> Option<Type> {
        let ty = *self.rng.choice(&self.narrow_types)?;
        (self.subset != Subset::Flattenable && self.chance(35)).then_some(ty)
    }

    /// The 32-bit type with the lanes and the kind of `narrow`.
    fn wide_type(&mut self, narrow: Type) -> Type {
        let lane = match self.shape(narrow).scalar.kind {
            ScalarKind::Float => Type::F32,
            ScalarKind::Sint => Type::I32,
            _ => Type::U32,
        };
        self.like(narrow, lane)
    }

    /// `value` in another width of its own kind.
    fn resized(&mut self, value: Value, ty: Type) -> Value {
        let op = match self.shape(ty).scalar.kind {
            ScalarKind::Float => Op::FConvert,
            ScalarKind::Sint => Op::SConvert,
            _ => Op::UConvert,
        };
        self.b().inst(op, ty, &[value])
    }

    /// A narrow value in 32 bits.
    pub fn widened(&mut self, value: Value) -> Value {
        let wide = self.wide_type(self.m.ty(value));
        self.resized(value, wide)
    }

    /// A narrow `ty` that is made of a 32-bit value.
    pub fn narrowed_value(&mut self, ty: Type, depth: u8) -> Value {
        let wide = self.wide_type(ty);
        let value = self.value(wide, depth);
        self.resized(value, ty)
    }

    /// A `ty` that is made of a narrow value, if it is the 32-bit form of the type that is drawn.
    pub fn widened_value(&mut self, ty: Type, depth: u8) -> Option<Value> {
        let narrow = *self.rng.choice(&self.narrow_types)?;
        if self.wide_type(narrow) != ty {
            return None;
        }
        let value = self.value(narrow, depth);
        Some(self.widened(value))
    }

    pub fn narrow_statement(&mut self) {
        let ty = self.pick(&self.narrow_types.clone());
        if !self.is_half(ty) || !self.writes_shared_memory() || self.rng.bool() {
            let value = self.value(ty, 2);
            return self.store(value);
        }
        // A half that is made of an integer is never a negative zero, so any buffer may have it.
        let integers = self.like(ty, Type::U32);
        let floats = self.wide_type(ty);
        let whole = self.value(integers, 1);
        let float = self.float_from(whole, floats);
        let half = self.resized(float, ty);
        if let Some(pointer) = self.place(ty, &self.narrow_buffers.clone()) {
            self.write(pointer, half);
        }
    }
}
