//! Generates subgroup ops, and integer dot products. The IR has no op of its own for the dot
//! products or for the ops on a ballot's bits, and carries them as opaque ops.

use super::Generator;
use planish_ir::spirv::{
    BuiltIn, Capability, Decoration, GroupOperation, Op as Spv, PackedVectorFormat, Scope,
    StorageClass,
};
use planish_ir::{Op, Type, Value};

/// How many invocations a program with subgroup ops has. They are one quad, and so on any device
/// they are in one subgroup.
pub const INVOCATIONS: u32 = 4;

impl Generator {
    fn opaque(&mut self, opcode: Spv, ty: Type, operands: &[Value]) -> Value {
        let mut args = vec![self.m.literal(opcode as u32)];
        args.extend(operands);
        self.b().inst(Op::Opaque, ty, &args)
    }

    pub fn declare_dot_products(&mut self) {
        use Capability::*;
        self.m.header.add_extension("SPV_KHR_integer_dot_product");
        for capability in [DotProduct, DotProductInputAll, DotProductInput4x8BitPacked] {
            self.require(capability);
        }
    }

    pub fn dot_product(&mut self, ty: Type, depth: u8) -> Option<Value> {
        let (plain, saturating) = match ty {
            Type::U32 => (Spv::UDot, Spv::UDotAccSat),
            Type::I32 if self.rng.bool() => (Spv::SDot, Spv::SDotAccSat),
            Type::I32 => (Spv::SUDot, Spv::SUDotAccSat),
            _ => return None,
        };
        if self.chance(30) {
            let len = self.rng.usize(2..=4);
            let second = if plain == Spv::SDot { Type::I32 } else { Type::U32 };
            let types = [ty, second].map(|lane| self.m.vector(lane, len));
            let factors = self.values_of(&types, depth);
            return Some(self.opaque(plain, ty, &factors));
        }
        // Only the last addition may overflow where it saturates, so the factors are bytes.
        let mut operands = self.values_of(&[Type::U32; 2], depth);
        let saturates = self.rng.bool();
        if saturates {
            operands.push(self.value(ty, depth));
        }
        operands.push(self.m.literal(PackedVectorFormat::PackedVectorFormat4x8Bit as u32));
        Some(self.opaque(if saturates { saturating } else { plain }, ty, &operands))
    }

    pub fn declare_subgroups(&mut self) {
        use Capability::*;
        for capability in [
            GroupNonUniformVote,
            GroupNonUniformBallot,
            GroupNonUniformArithmetic,
            GroupNonUniformShuffle,
            GroupNonUniformQuad,
        ] {
            self.require(capability);
        }
        let pointer = self.m.pointer(StorageClass::Input, Type::U32);
        let variable = self.m.add_global(Op::Global, pointer, &[]);
        self.decorate(variable, Decoration::BuiltIn, &[BuiltIn::LocalInvocationIndex as u32]);
        self.invocation = Some(variable);
    }

    fn subgroup(&mut self) -> Value {
        self.m.u32(Scope::Subgroup as u32)
    }

    /// Reads another invocation's value. This is defined only where all of them are active.
    pub fn exchange(&mut self) {
        let scope = self.subgroup();
        let value = self.value(Type::U32, 1);
        let op = self.pick(&[Op::SubgroupQuadSwap, Op::SubgroupShuffleXor, Op::SubgroupBroadcast]);
        let which = self.m.u32(self.rng.u32(..3));
        let other = self.b().inst(op, Type::U32, &[scope, value, which]);
        self.values.push(other);
    }

    /// A value that depends on which invocations are active.
    pub fn subgroup_value(&mut self, ty: Type, depth: u8) -> Option<Value> {
        let scope = self.subgroup();
        let shape = self.m.shape(ty)?;
        if ty == Type::BOOL {
            return Some(self.vote(depth));
        }
        if !matches!(self.m.lane_type(ty), Type::U32 | Type::I32 | Type::F32) || shape.columns > 1 {
            return None;
        }
        if ty == Type::U32 && self.chance(40) {
            return Some(self.ballot_word(depth));
        }
        let value = self.value(ty, depth);
        if shape.scalar.is_float() || self.chance(25) {
            return Some(self.b().inst(Op::SubgroupBroadcastFirst, ty, &[scope, value]));
        }
        let is_signed = self.m.lane_type(ty) == Type::I32;
        let op = self.pick(&[
            Op::SubgroupIAdd,
            Op::SubgroupIAdd,
            Op::SubgroupIMul,
            Op::SubgroupBitwiseXor,
            Op::SubgroupBitwiseAnd,
            if is_signed { Op::SubgroupSMin } else { Op::SubgroupUMax },
        ]);
        let operation = self.group_operation();
        Some(self.b().inst(op, ty, &[scope, operation, value]))
    }

    fn group_operation(&mut self) -> Value {
        use GroupOperation::*;
        let operation = self.pick(&[Reduce, InclusiveScan, ExclusiveScan]);
        self.m.literal(operation as u32)
    }

    fn vote(&mut self, depth: u8) -> Value {
        let scope = self.subgroup();
        match self.rng.u8(..5) {
            0 | 1 => {
                let op = self.pick(&[Op::SubgroupAll, Op::SubgroupAny]);
                let truth = self.value(Type::BOOL, depth);
                self.b().inst(op, Type::BOOL, &[scope, truth])
            }
            2 => self.b().inst(Op::SubgroupElect, Type::BOOL, &[scope]),
            3 => {
                let word = self.value(Type::U32, depth);
                self.b().inst(Op::SubgroupAllEqual, Type::BOOL, &[scope, word])
            }
            _ => {
                let truth = self.value(Type::BOOL, depth);
                let operands = [scope, self.ballot(truth), self.index(INVOCATIONS)];
                self.opaque(Spv::GroupNonUniformBallotBitExtract, Type::BOOL, &operands)
            }
        }
    }

    fn ballot(&mut self, truth: Value) -> Value {
        let scope = self.subgroup();
        let four = self.m.vector(Type::U32, 4);
        self.b().inst(Op::SubgroupBallot, four, &[scope, truth])
    }

    fn ballot_word(&mut self, depth: u8) -> Value {
        let scope = self.subgroup();
        let choice = self.rng.u8(..3);
        // A ballot with no bit set has no first or last one.
        let truth = if choice == 2 { self.m.bool(true) } else { self.value(Type::BOOL, depth) };
        let ballot = self.ballot(truth);
        match choice {
            0 => self.b().extract(ballot, &[0]),
            1 => {
                let operands = [scope, self.group_operation(), ballot];
                self.opaque(Spv::GroupNonUniformBallotBitCount, Type::U32, &operands)
            }
            _ => {
                let opcode = self
                    .pick(&[Spv::GroupNonUniformBallotFindLSB, Spv::GroupNonUniformBallotFindMSB]);
                let active = self.opaque(opcode, Type::U32, &[scope, ballot]);
                let word = self.value(Type::U32, depth);
                self.b().inst(Op::SubgroupShuffle, Type::U32, &[scope, word, active])
            }
        }
    }
}
