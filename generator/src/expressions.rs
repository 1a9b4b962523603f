//! Generates a value of a given type.

use super::{Generator, random_word};
use crate::Subset;
use Op::*;
use planish_ir::{Op, ScalarKind, Shape, Type, Value, Version};

/// How many ops deep an expression goes.
pub const DEPTH: u8 = 3;

impl Generator {
    pub fn shape(&self, ty: Type) -> Shape {
        self.m.shape(ty).expect("the type is a number's")
    }

    /// The type that has the length of `ty`, and `lane` for its lanes.
    pub fn like(&mut self, ty: Type, lane: Type) -> Type {
        self.m.vector(lane, self.shape(ty).rows.into())
    }

    pub fn parts(&self, ty: Type) -> Vec<Type> {
        (0..self.m.part_count(ty).unwrap_or(0))
            .filter_map(|index| self.m.part_type(ty, index))
            .collect()
    }

    pub fn constant(&mut self, ty: Type) -> Value {
        match self.m.shape(ty) {
            Some(shape) if shape.lanes() == 1 || (shape.columns == 1 && self.rng.bool()) => {
                let bits = if shape.scalar.is_float() {
                    self.float_bits(shape.scalar)
                } else if self.subset == Subset::Int64 && shape.scalar.width == 64 {
                    u64::from(random_word(&mut self.rng)) << 32
                        | u64::from(random_word(&mut self.rng))
                } else {
                    random_word(&mut self.rng) as i32 as u64
                };
                self.m.splat(ty, bits)
            }
            _ if self.chance(15) => self.m.null(ty),
            _ => {
                let parts: Vec<Value> =
                    self.parts(ty).into_iter().map(|part| self.constant(part)).collect();
                self.m.composite(ty, &parts)
            }
        }
    }

    /// The last `count` values of type `ty` that are in scope.
    pub fn known(&self, ty: Type, count: usize) -> Vec<Value> {
        let fitting = self.values.iter().rev().filter(|&&value| self.m.ty(value) == ty);
        fitting.take(count).copied().collect()
    }

    pub fn value(&mut self, ty: Type, depth: u8) -> Value {
        let known = self.known(ty, 6);
        let made = match self.rng.u8(..if depth == 0 { 45 } else { 100 }) {
            0..22 if !known.is_empty() => return self.pick(&known),
            22..30 => return self.constant(ty),
            0..45 => self.load(ty),
            _ if self.is_storage_only(ty) => None,
            45..62 => self.rearranged(ty, depth - 1),
            62..74 => self.feature_value(ty, depth - 1).or_else(|| self.computed(ty, depth - 1)),
            _ => self.computed(ty, depth - 1),
        };
        let value = made.unwrap_or_else(|| self.assembled(ty, depth.saturating_sub(1)));
        if !self.m.is_constant(value) {
            self.values.push(value);
        }
        value
    }

    /// Arithmetic on the uniforms alone, which a preshader can take.
    pub fn uniform_value(&mut self, ty: Type) -> Value {
        let constants = self.specialization_constants.len();
        let hidden_values = self.values.split_off(constants);
        let hidden_pointers = std::mem::take(&mut self.pointers);
        let value = self.value(ty, DEPTH);
        self.values.splice(constants..constants, hidden_values);
        self.pointers = hidden_pointers;
        value
    }

    pub fn values_of(&mut self, types: &[Type], depth: u8) -> Vec<Value> {
        types.iter().map(|&ty| self.value(ty, depth)).collect()
    }

    /// A composite made of its parts, or a scalar made of a word of the buffer.
    fn assembled(&mut self, ty: Type, depth: u8) -> Value {
        if self.is_storage_only(ty) || (self.is_half(ty) && self.parts(ty).is_empty()) {
            return self.narrowed_value(ty, depth);
        }
        let mut parts = self.parts(ty);
        if self.m.vector_len(ty) > Some(2) && self.rng.bool() {
            let at = self.rng.usize(..parts.len() - 1);
            parts[at] = self.m.vector(parts.remove(at), 2);
        }
        if !parts.is_empty() {
            let mut args = self.values_of(&parts, depth.min(1));
            if parts.iter().all(|&part| part == parts[0]) && self.chance(25) {
                args = vec![args[0]; args.len()];
            }
            return self.b().inst(Construct, ty, &args);
        }
        let pointer = self.buffer_word();
        let word = self.read(pointer);
        self.converted(word, ty)
    }

    /// Integers as a `ty` of the same length.
    fn converted(&mut self, value: Value, ty: Type) -> Value {
        let from = self.shape(self.m.ty(value)).scalar;
        let to = self.shape(ty).scalar;
        let op = match to.kind {
            ScalarKind::Float => return self.float_from(value, ty),
            ScalarKind::Bool => {
                let [one, zero] = [1, 0].map(|bits| self.m.splat(self.m.ty(value), bits));
                let low = self.b().op(BitAnd, &[value, one]);
                return self.b().op(INe, &[low, zero]);
            }
            _ if from == to => return value,
            _ if from.width == to.width => Bitcast,
            ScalarKind::Uint if self.rng.bool() => UConvert,
            _ => SConvert,
        };
        self.b().inst(op, ty, &[value])
    }

    /// A value that is selected, or taken out of or put into a composite.
    fn rearranged(&mut self, ty: Type, depth: u8) -> Option<Value> {
        let lane = self.m.lane_type(ty);
        let len = self.m.vector_len(ty);
        let parts = self.parts(ty);
        Some(match self.rng.u8(..6) {
            0 | 1 => {
                let wholes: Vec<Type> = self
                    .types
                    .iter()
                    .copied()
                    .filter(|&whole| whole != ty && self.holds(whole, ty))
                    .collect();
                let whole = *self.rng.choice(&wholes)?;
                let value = self.value(whole, depth);
                let path = self.path(whole, ty);
                match self.m.vector_len(whole).filter(|_| self.chance(30)) {
                    Some(len) => {
                        let index = self.index(len as u32);
                        self.b().op(ExtractLane, &[value, index])
                    }
                    None => self.b().extract(value, &path),
                }
            }
            2 if !parts.is_empty() => {
                let part = self.some_part(ty);
                let args = self.values_of(&[ty, part], depth);
                let path = self.path(ty, part);
                match len.filter(|_| self.chance(30)) {
                    Some(len) => {
                        let index = self.index(len as u32);
                        self.b().op(InsertLane, &[args[0], args[1], index])
                    }
                    None => self.b().insert(args[1], args[0], &path),
                }
            }
            3 if len.is_some() => {
                let lens = [len?, self.rng.usize(2..=4)];
                let types = lens.map(|len| self.m.vector(lane, len));
                let mut args = self.values_of(&types, depth);
                args.extend(
                    (0..len?).map(|_| self.m.literal(self.rng.usize(..lens[0] + lens[1]) as u32)),
                );
                self.b().op(Shuffle, &args)
            }
            _ => {
                let is_simple = self.m.shape(ty).is_some_and(|shape| shape.columns == 1);
                let is_whole =
                    self.m.header.version >= Version::V1_4 && (!is_simple || self.rng.bool());
                let condition = if is_whole {
                    Type::BOOL
                } else {
                    is_simple.then(|| self.like(ty, Type::BOOL))?
                };
                let args = self.values_of(&[condition, ty, ty], depth);
                self.b().op(Select, &args)
            }
        })
    }

    fn computed(&mut self, ty: Type, depth: u8) -> Option<Value> {
        Some(match self.m.shape(ty)?.scalar.kind {
            ScalarKind::Float if self.is_half(ty) => self.half(ty, depth),
            ScalarKind::Float => self.float(ty, depth),
            ScalarKind::Bool => self.boolean(ty, depth),
            _ => self.integer(ty, depth),
        })
    }

    fn apply(&mut self, ops: &[Op], ty: Type, operands: &[Type], depth: u8) -> Value {
        let op = self.pick(ops);
        let args = self.values_of(operands, depth);
        self.b().inst(op, ty, &args)
    }

    fn boolean(&mut self, ty: Type, depth: u8) -> Value {
        let lane = self.pick(&[Type::U32, Type::I32]);
        let integers = self.like(ty, lane);
        let floats = self.like(ty, Type::F32);
        match self.rng.u8(..10) {
            0 => self.apply(&[Not], ty, &[ty], depth),
            1 | 2 => self.apply(&[And, Or, BoolEq, BoolNe], ty, &[ty; 2], depth),
            3 if ty == Type::BOOL => {
                let vector = self.m.vector(ty, self.rng.usize(2..=4));
                self.apply(&[Any, All], ty, &[vector], depth)
            }
            4 | 5 => {
                let ops = [
                    FEq, FNe, FLt, FLe, FGt, FGe, FUnordEq, FUnordNe, FUnordLt, FUnordLe, FUnordGt,
                    FUnordGe,
                ];
                self.apply(&ops, ty, &[floats; 2], depth)
            }
            _ => self.apply(
                &[IEq, INe, ULt, ULe, UGt, UGe, SLt, SLe, SGt, SGe],
                ty,
                &[integers; 2],
                depth,
            ),
        }
    }

    /// `value & and | or`, or the constant that this comes to.
    pub fn masked(&mut self, value: Value, and: u64, or: u64) -> Value {
        let ty = self.m.ty(value);
        if let Some((_, lanes)) = self.m.lanes(value) {
            return self.m.from_lanes(ty, &lanes.map(|lane| lane & and | or));
        }
        let [and, bits] = [and, or].map(|bits| self.m.splat(ty, bits));
        let low = self.b().op(BitAnd, &[value, and]);
        if or == 0 { low } else { self.b().op(BitOr, &[low, bits]) }
    }

    fn integer(&mut self, ty: Type, depth: u8) -> Value {
        let scalar = self.shape(ty).scalar;
        match self.rng.u8(..16) {
            0 => self.apply(&[INeg, BitNot, SAbs, SSign], ty, &[ty], depth),
            1 if scalar.width == 32 => {
                self.apply(&[BitReverse, BitCount, FindLsb, FindSMsb, FindUMsb], ty, &[ty], depth)
            }
            2 | 3 => {
                let args = self.values_of(&[ty; 2], depth);
                let op = self.pick(&[Shl, UShr, SShr]);
                let by = self.masked(args[1], u64::from(scalar.width) - 1, 0);
                self.b().op(op, &[args[0], by])
            }
            4 => {
                // Vulkan leaves a remainder undefined where an operand is negative.
                let ops = if scalar.kind == ScalarKind::Uint {
                    &[UDiv, UMod][..]
                } else {
                    &[SDiv, SRem, SMod]
                };
                let op = self.pick(ops);
                let args = self.values_of(&[ty; 2], depth);
                let dividend = if matches!(op, SRem | SMod) {
                    self.masked(args[0], scalar.mask() >> 1, 0)
                } else {
                    args[0]
                };
                let low = 1 << self.rng.u8(..3);
                let divisor = self.masked(args[1], 7, low);
                self.b().op(op, &[dividend, divisor])
            }
            5 | 6 => {
                let is_integer = |&lane: &Type| {
                    self.m
                        .shape(lane)
                        .is_some_and(|shape| shape.lanes() == 1 && shape.scalar.is_int())
                };
                let lanes: Vec<Type> = self.types.iter().copied().filter(is_integer).collect();
                let lane = self.pick(&lanes);
                let other = self.like(ty, lane);
                let value = self.value(other, depth);
                self.converted(value, ty)
            }
            7 if scalar.width == 32 => {
                let floats = self.like(ty, Type::F32);
                let value = self.value(floats, depth);
                self.integer_from(value, ty)
            }
            8 if scalar.width == 32 => {
                let value = self.value(ty, depth);
                let offset = self.index(16);
                let op = self.pick(&[SBitExtract, UBitExtract]);
                let count = self.index(16);
                self.b().inst(op, ty, &[value, offset, count])
            }
            9 => self.apply(&[UMin, UMax, SMin, SMax], ty, &[ty; 2], depth),
            _ => self.apply(
                &[IAdd, IAdd, ISub, ISub, IMul, BitAnd, BitOr, BitXor],
                ty,
                &[ty; 2],
                depth,
            ),
        }
    }
}
