//! What each op computes. The folder and the interpreter share this one definition.
//!
//! A lane is the bits of one scalar, in the low end of a `u64`. Floats are worked out in double
//! precision with `libm`, so results are the same on every host. An op that SPIR-V defines by a
//! formula, such as `mix` or `dot`, is rounded after each of its steps, and any other once.

mod float;
mod integer;
mod packing;
mod vector;

use crate::{Op, Props, Shape};

/// The lanes of any scalar, vector or matrix.
pub type Lanes = [u64; Shape::MAX_LANES];

/// A scalar, a vector or a matrix to compute with.
#[derive(Clone, Copy, Debug)]
pub struct Operand<'a> {
    /// Its scalar type, and how many lanes it has.
    pub shape: Shape,
    /// The bits of each lane. Any beyond those of the shape are not read.
    pub lanes: &'a [u64],
}

impl Operand<'_> {
    /// Lane `index`. A scalar gives its one lane for every index.
    #[inline]
    fn lane(&self, index: usize) -> u64 {
        self.lanes[if self.shape.lanes() == 1 { 0 } else { index }]
    }

    #[inline]
    fn float(&self, index: usize) -> f64 {
        self.shape.scalar.decode(self.lane(index))
    }
}

/// Why an op gave no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// An integer was divided by zero.
    DivisionByZero,
    /// The op is no function of numbers: it moves parts, touches memory or needs a device.
    NotArithmetic,
}

/// Whether SPIR-V says what a result is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Certainty {
    /// The lanes hold one value that a device may give, and devices differ.
    Open,
    /// SPIR-V defines the result for these operands.
    Defined,
}

impl Certainty {
    fn when(defined: bool) -> Self {
        if defined { Self::Defined } else { Self::Open }
    }
}

/// One lane of a result.
type Lane = Result<(u64, Certainty), Fault>;

/// Works out `op`, whose operands must fit its signature, into the first lanes of `out`.
///
/// For an op that gives a struct of two members, `result` is the shape of the first member, and the
/// lanes of the second follow those of the first.
pub fn evaluate(
    op: Op,
    result: Shape,
    args: &[Operand],
    out: &mut Lanes,
) -> Result<Certainty, Fault> {
    if !op.is(Props::PURE) || op.is(Props::CONVERGENT) || args.is_empty() {
        return Err(Fault::NotArithmetic);
    }
    if !op.is(Props::LANEWISE) {
        return packing::evaluate(op, result, args, out)
            .or_else(|| vector::evaluate(op, result, args, out))
            .ok_or(Fault::NotArithmetic);
    }
    let mut certainty = Certainty::Defined;
    for (index, out) in out[..result.lanes()].iter_mut().enumerate() {
        let (bits, sure) = if op == Op::Select {
            (args[if args[0].lane(index) != 0 { 1 } else { 2 }].lane(index), Certainty::Defined)
        } else if args[0].shape.scalar.is_float() {
            float::lane(op, result.scalar, args, index)?
        } else {
            integer::lane(op, result.scalar, args, index)?
        };
        *out = bits & result.scalar.mask();
        certainty = certainty.min(sure);
    }
    Ok(certainty)
}
