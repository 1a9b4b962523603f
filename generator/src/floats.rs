//! Generates arithmetic on floats.
//!
//! Under [`Floats::Exact`] every float in scope is a whole number of at most [`LARGEST`]. One
//! product of them and two more steps need under 24 bits, in whatever order they are worked out;
//! then the result is made such a number again. A half holds such numbers and their sums exactly, so
//! those may have 16 bits or relaxed precision.

use super::{Feature, Floats, Generator};
use Op::*;
use planish_ir::{Flags, Op, Scalar, Type, TypeKind, Value};

const LARGEST: f64 = 63.0;

impl Generator {
    pub fn float_bits(&mut self, scalar: Scalar) -> u64 {
        let odd = [-0.0, 0.5, 0.1, -2.5, 1e-40, 3e38, 1e-20, f64::INFINITY, f64::NAN];
        let is_odd = self.floats == Floats::Any && self.rng.bool();
        scalar.encode(self.pick(if is_odd { &odd } else { &[0.0, 1.0, -1.0, 2.0, 3.0, -5.0] }))
    }

    pub fn float_constant(&mut self, ty: Type, value: f64) -> Value {
        self.m.splat(ty, self.shape(ty).scalar.encode(value))
    }

    pub fn is_half(&self, ty: Type) -> bool {
        self.m.shape(ty).is_some_and(|shape| shape.scalar.is_float() && shape.scalar.width == 16)
    }

    /// Whether a value or a variable of this type is to have relaxed precision.
    pub fn may_relax(&mut self, ty: Type) -> bool {
        self.has(Feature::RelaxedPrecision) && self.m.lane_type(ty) == Type::F32 && self.chance(40)
    }

    /// Floats made of 32-bit integers.
    pub fn float_from(&mut self, value: Value, ty: Type) -> Value {
        if self.floats == Floats::Any && self.rng.bool() {
            return self.b().inst(Bitcast, ty, &[value]);
        }
        let low = self.masked(value, 63, 0);
        let middle = self.m.splat(self.m.ty(value), 20);
        let signed = self.b().op(ISub, &[low, middle]);
        self.b().inst(SToF, ty, &[signed])
    }

    /// 32-bit integers made of floats. The sign of an exact zero is lost, since drivers drop it.
    pub fn integer_from(&mut self, value: Value, ty: Type) -> Value {
        if self.floats != Floats::Any {
            return self.b().inst(FToS, ty, &[value]);
        }
        // Which NaN an op gives is up to the device.
        let is_nan = self.b().op(IsNan, &[value]);
        let other = self.float_constant(self.m.ty(value), 1234.5);
        let number = self.b().op(Select, &[is_nan, other, value]);
        self.b().inst(Bitcast, ty, &[number])
    }

    pub fn float(&mut self, ty: Type, depth: u8) -> Value {
        if self.shape(ty).columns > 1 {
            return self.matrix(ty, depth);
        }
        if self.floats == Floats::Unfused && self.chance(15) {
            return self.whole_quotient(ty, depth);
        }
        let mut value = self.product(ty, depth);
        for _ in 0..self.rng.u8(..3) {
            value = self.step(value, depth);
        }
        self.tamed(value)
    }

    /// A multiple of a number, divided by it. A product with the reciprocal often falls just short.
    fn whole_quotient(&mut self, ty: Type, depth: u8) -> Value {
        let divisor = self.pick(&[41, 47, 55, 61]);
        let integers = self.like(ty, Type::U32);
        let any = self.value(integers, depth);
        let quotient = self.masked(any, 7, 0);
        let factor = self.m.splat(integers, divisor);
        let divisor = self.float_constant(ty, divisor as f64);
        let mut b = self.b();
        let multiple = b.op(IMul, &[quotient, factor]);
        let dividend = b.inst(UToF, ty, &[multiple]);
        let quotient = b.op(FDiv, &[dividend, divisor]);
        b.op(Floor, &[quotient])
    }

    /// Arithmetic on 16-bit floats.
    pub fn half(&mut self, ty: Type, depth: u8) -> Value {
        if self.chance(30) {
            return self.narrowed_value(ty, depth);
        }
        let op = match self.floats {
            Floats::Any => self.pick(&[FAdd, FSub, FMul, FDiv]),
            _ => self.pick(&[FAdd, FSub, FMin, FMax]),
        };
        let args = self.values_of(&[ty; 2], depth);
        let value = self.arithmetic(op, ty, &args);
        self.tamed(value)
    }

    fn relaxed(&mut self, op: Op, args: &[Value]) -> Value {
        let value = self.b().op(op, args);
        self.m.add_flags(value, Flags::RELAXED);
        value
    }

    pub fn relaxed_value(&mut self, ty: Type, depth: u8) -> Option<Value> {
        if self.m.lane_type(ty) != Type::F32 || self.shape(ty).columns > 1 {
            return None;
        }
        let value = self.value(ty, depth);
        if self.rng.bool() {
            let op = self.pick(&[FAdd, FSub, FMin, FMax]);
            let other = self.value(ty, depth);
            let result = self.relaxed(op, &[value, other]);
            return Some(self.tamed(result));
        }
        // Each step is in a half's range, and the two constants together are not.
        let (op, before, after) =
            self.pick(&[(FMul, 1.0 / 1024.0, 1.0 / 64.0), (FDiv, 128.0, 512.0)]);
        let [before, step, after] = [before, 256.0, after].map(|it| self.float_constant(ty, it));
        let start = self.b().op(FMul, &[value, before]);
        let middle = self.relaxed(op, &[start, step]);
        let end = self.relaxed(op, &[middle, step]);
        Some(self.b().op(FMul, &[end, after]))
    }

    fn tamed(&mut self, value: Value) -> Value {
        if self.floats == Floats::Any {
            return value;
        }
        let ty = self.m.ty(value);
        let rounding = self.pick(&[Floor, Ceil, Trunc, RoundEven]);
        let whole = self.b().op(rounding, &[value]);
        let [least, most] = [-LARGEST, LARGEST].map(|end| self.float_constant(ty, end));
        self.b().op(FClamp, &[whole, least, most])
    }

    fn arithmetic(&mut self, op: Op, ty: Type, args: &[Value]) -> Value {
        let value = self.b().inst(op, ty, args);
        let is_precise = self.chance(8);
        if is_precise && matches!(op, FAdd | FSub | FMul | FDiv) {
            self.m.add_flags(value, Flags::EXACT);
        }
        value
    }

    fn product(&mut self, ty: Type, depth: u8) -> Value {
        let len = self.m.vector_len(ty);
        let width = self.rng.u8(2..=3);
        let other = self.m.vector(Type::F32, width.into());
        let (op, types) =
            match (self.rng.u8(..if self.floats == Floats::Any { 12 } else { 8 }), len) {
                (0 | 1, _) => return self.value(ty, depth),
                (2, None) => (Dot, vec![other; 2]),
                (2, Some(_)) => (Scale, vec![ty, Type::F32]),
                (3, Some(_)) => (
                    MatrixTimesVector,
                    vec![self.m.intern(TypeKind::Matrix { column: ty, len: width }), other],
                ),
                (4, Some(len)) => (
                    VectorTimesMatrix,
                    vec![other, self.m.intern(TypeKind::Matrix { column: other, len: len as u8 })],
                ),
                (5, _) if self.floats != Floats::Unfused => (self.pick(&[Fma, Mix]), vec![ty; 3]),
                (8 | 9, _) => (
                    self.pick(&[
                        Sqrt, Fract, Sin, Exp2, Log, FSign, Floor, Round, Normalize, Quantize,
                    ]),
                    vec![ty],
                ),
                (10, _) => (self.pick(&[FDiv, FDiv, FMod, Pow, NMin, NMax, Step]), vec![ty; 2]),
                (11, _) => (self.pick(&[FClamp, SmoothStep]), vec![ty; 3]),
                _ => (FMul, vec![ty; 2]),
            };
        let args = self.values_of(&types, depth);
        self.arithmetic(op, ty, &args)
    }

    /// One more op on a value, which adds at most two bits at each end.
    fn step(&mut self, value: Value, depth: u8) -> Value {
        let ty = self.m.ty(value);
        let (op, other) = match self.rng.u8(..8) {
            0 | 1 => {
                let op = self.pick(&[FNeg, FNeg, FAbs, Floor]);
                return self.b().op(op, &[value]);
            }
            2 => {
                let by = self.pick(&[1.0, -1.0, 2.0, -4.0]);
                let divisor = self.float_constant(ty, by);
                return self.arithmetic(FDiv, ty, &[value, divisor]);
            }
            3 => {
                let by = self.pick(&[0.0, 1.0, -1.0, 0.5, 2.0, 3.0]);
                (FMul, self.float_constant(ty, by))
            }
            4 => (self.pick(&[FAdd, FSub]), self.constant(ty)),
            _ => (self.pick(&[FAdd, FSub, FMin, FMax]), self.value(ty, depth)),
        };
        let args = if self.rng.bool() { [value, other] } else { [other, value] };
        self.arithmetic(op, ty, &args)
    }

    fn matrix(&mut self, ty: Type, depth: u8) -> Value {
        let shape = self.shape(ty);
        let column = self.parts(ty)[0];
        let row = self.m.vector(Type::F32, shape.columns.into());
        let [flipped, square] = [shape.rows, shape.columns]
            .map(|len| self.m.intern(TypeKind::Matrix { column: row, len }));
        let choices: [(Op, &[Type]); 4] = [
            (Transpose, &[flipped]),
            (MatrixScale, &[ty, Type::F32]),
            (OuterProduct, &[column, row]),
            (MatrixTimesMatrix, &[ty, square]),
        ];
        let (op, types) = self.pick(&choices);
        let args = self.values_of(types, depth);
        let value = self.b().inst(op, ty, &args);
        if op == Transpose {
            return value;
        }
        let columns = (0..shape.columns.into()).map(|index| {
            let column = self.b().extract(value, &[index]);
            self.tamed(column)
        });
        let columns: Vec<Value> = columns.collect();
        self.b().inst(Construct, ty, &columns)
    }
}
