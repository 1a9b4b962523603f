//! Spells built-in ops out in simpler ones, for a target that lacks them.
//!
//! Most formulas take the very steps that the [evaluator](crate::eval) does, and so keep every bit.

mod lanewise;
mod linear;
mod packing;

use crate::{Builder, Module, Op, Target, Type, Value};

/// What stands for an instruction that has been spelled out.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Expansion {
    /// What stands for the instruction.
    pub value: Value,
    /// Whether it rounds as the instruction did.
    pub is_exact: bool,
}

/// Builds `inst` again before itself, from the leaves of `target` as far as formulas reach. Nothing,
/// if its op has no formula. Under `fast_math` it takes the shortest.
pub fn expand(m: &mut Module, inst: Value, target: &Target, fast_math: bool) -> Option<Expansion> {
    let op = m.op(inst);
    let ty = m.ty(inst);
    let args = m.copy_args(inst);
    let mut expander =
        Expander { b: Builder::replacing(m, inst), target, fast_math, is_exact: true };
    let value = expander.formula(op, ty, &args)?;
    Some(Expansion { value, is_exact: expander.is_exact })
}

struct Expander<'e> {
    b: Builder<'e>,
    target: &'e Target,
    fast_math: bool,
    is_exact: bool,
}

impl Expander<'_> {
    fn formula(&mut self, op: Op, ty: Type, args: &[Value]) -> Option<Value> {
        if self.b.module.shape(ty).is_none() || args.is_empty() {
            return None;
        }
        for formulas in
            [Self::arithmetic, Self::choice, Self::geometry, Self::matrices, Self::packing]
        {
            if let Some(value) = formulas(self, op, ty, args) {
                return Some(value);
            }
        }
        let value = self.transcendental(op, ty, args)?;
        self.is_exact = false;
        Some(value)
    }

    /// The op itself where the target has it, or has no other way.
    fn typed(&mut self, op: Op, ty: Type, args: &[Value]) -> Value {
        if !self.target.has(op)
            && let Some(expanded) = self.formula(op, ty, args)
        {
            return expanded;
        }
        self.b.inst(op, ty, args)
    }

    /// An op whose result has the type of its first operand.
    fn op(&mut self, op: Op, args: &[Value]) -> Value {
        self.typed(op, self.ty(args[0]), args)
    }

    fn ty(&self, value: Value) -> Type {
        self.b.module.ty(value)
    }

    /// `number` in each lane of `ty`.
    fn constant(&mut self, ty: Type, number: f64) -> Value {
        let bits = self.b.module.shape(ty).map_or(0, |shape| shape.scalar.bits_of(number));
        self.b.module.splat(ty, bits)
    }

    /// `op(x, number)`
    fn op_with_constant(&mut self, op: Op, x: Value, number: f64) -> Value {
        let constant = self.constant(self.ty(x), number);
        self.op(op, &[x, constant])
    }

    /// `op(number, x)`
    fn constant_op(&mut self, op: Op, number: f64, x: Value) -> Value {
        let constant = self.constant(self.ty(x), number);
        self.op(op, &[constant, x])
    }

    /// `x * y`, where `y` may be one scalar for every lane.
    fn times(&mut self, x: Value, y: Value) -> Value {
        self.op(if self.ty(x) == self.ty(y) { Op::FMul } else { Op::Scale }, &[x, y])
    }

    /// `value` itself, or in each lane of `ty` if it is a scalar.
    fn splat(&mut self, value: Value, ty: Type) -> Value {
        match self.b.module.vector_len(ty).filter(|_| self.ty(value) != ty) {
            Some(len) => self.b.inst(Op::Construct, ty, &[value; 4][..len]),
            None => value,
        }
    }

    /// The lanes of a vector, or the columns of a matrix.
    fn parts(&mut self, value: Value) -> Vec<Value> {
        let count = self.b.module.part_count(self.ty(value)).unwrap_or(0);
        (0..count).map(|index| self.b.extract(value, &[index])).collect()
    }

    /// Joins values from the left.
    fn reduce(&mut self, op: Op, values: Vec<Value>) -> Option<Value> {
        values.into_iter().reduce(|so_far, value| self.op(op, &[so_far, value]))
    }
}
