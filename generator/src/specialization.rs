//! Generates specialization constants, operations on them, and arrays that they size.

use super::{Feature, Generator, Subset, random_word};
use planish_ir::spirv::{Decoration, Op as Spv};
use planish_ir::{Op, Type, TypeKind, Value};
use planish_runtime::SpecId;

/// The first constant is always below this, so that it can size an array.
const COUNT_LIMIT: u32 = 5;

impl Generator {
    /// Every program has the first constant.
    pub fn declare_constants(&mut self) {
        let chosen = self.rng.u32(..COUNT_LIMIT);
        let count = self.settable(Type::U32, 2, chosen.into());
        if !self.has(Feature::Specialization) {
            return;
        }
        let [default, chosen] = [self.rng.bool(), self.rng.bool()];
        let flag = self.settable(Type::BOOL, default.into(), chosen.into());
        let [default, chosen] = [random_word(&mut self.rng), random_word(&mut self.rng)];
        let number = self.settable(Type::I32, default.into(), chosen.into());
        let chosen = self.pick(&[0.0f32, 1.0, -2.0, 7.0]);
        self.settable(Type::F32, 3f32.to_bits().into(), chosen.to_bits().into());

        let one = self.m.u32(1);
        let len = self.derived(Spv::IAdd, Type::U32, &[count, one]);
        self.open_len = Some(len);
        let operand = self.constant(Type::I32);
        let opcode = self.pick(&[Spv::IAdd, Spv::ISub, Spv::IMul, Spv::BitwiseXor]);
        let mixed = self.derived(opcode, Type::I32, &[number, operand]);
        let opcode = self.pick(&[Spv::SLessThan, Spv::IEqual, Spv::SGreaterThanEqual]);
        let test = self.derived(opcode, Type::BOOL, &[mixed, number]);
        let opcode = self.pick(&[Spv::LogicalAnd, Spv::LogicalOr, Spv::LogicalNotEqual]);
        let both = self.derived(opcode, Type::BOOL, &[test, flag]);
        let dividend = self.constant(Type::U32);
        let opcode = self.pick(&[Spv::UDiv, Spv::UMod, Spv::ShiftRightLogical]);
        let quotient = self.derived(opcode, Type::U32, &[dividend, len]);
        let selected = self.derived(Spv::Select, Type::U32, &[both, quotient, count]);

        let pair = self.m.vector(Type::U32, 2);
        let composite = self.m.add_global(Op::SpecComposite, pair, &[selected, len]);
        self.specialization_constants.push(composite);
        let lane = self.m.literal(self.rng.u32(..2));
        self.derived(Spv::CompositeExtract, Type::U32, &[composite, lane]);
    }

    /// A constant with the next id. A run may set it to the bits `chosen`.
    fn settable(&mut self, ty: Type, default: u64, chosen: u64) -> Value {
        let id = self.chosen.len() as u32;
        let default = self.m.scalar(ty, default);
        let constant = self.m.add_global(Op::Spec, ty, &[default]);
        self.decorate(constant, Decoration::SpecId, &[id]);
        self.chosen.insert(SpecId(id), chosen);
        self.specialization_constants.push(constant);
        constant
    }

    fn derived(&mut self, opcode: Spv, ty: Type, operands: &[Value]) -> Value {
        let mut args = vec![self.m.literal(opcode as u32)];
        args.extend(operands);
        let constant = self.m.add_global(Op::SpecOp, ty, &args);
        self.specialization_constants.push(constant);
        constant
    }

    pub fn specialization_constant(&mut self, ty: Type) -> Option<Value> {
        let mut fitting = self.specialization_constants.clone();
        fitting.retain(|&constant| self.m.ty(constant) == ty);
        self.rng.choice(fitting)
    }

    /// Stores to and loads from a local array whose length is a specialization constant.
    pub fn open_array(&mut self) {
        let Some(len) = self.open_len else { return };
        let element = self.any_type();
        let ty = self.m.intern(TypeKind::Array { element, len: Some(len), stride: None });
        // Such an array cannot be selected part by part, so flattening cannot guard its initializer.
        let zeros = (self.subset != Subset::Flattenable).then(|| self.m.null(ty));
        let array = self.b().var(ty, zeros);
        let mut defined = Vec::new();
        for _ in 0..self.rng.u8(1..=2) {
            let value = self.value(element, 1);
            let pointer = self.open_element(array, len);
            self.write(pointer, value);
            defined.push(pointer);
        }
        let pointer = match zeros {
            Some(_) => self.open_element(array, len),
            None => self.pick(&defined),
        };
        let value = self.read(pointer);
        self.observe(value);
    }

    fn open_element(&mut self, array: Value, len: Value) -> Value {
        let index = match self.rng.u8(..3) {
            0 => self.m.u32(0),
            // The first constant is the last index.
            1 => self.specialization_constants[0],
            _ => {
                let any = self.value(Type::U32, 0);
                self.b().op(Op::UMod, &[any, len])
            }
        };
        self.b().op(Op::Access, &[array, index])
    }
}
