//! A one-word filter that rejects most rules for an instruction before they are called.

use planish_ir::{Module, Op, Value};

/// A set of ops, hashed into one word like a Bloom filter: it may seem to hold an op that was not
/// put in, but it never loses one.
#[derive(Clone, Copy, Debug, Default)]
pub struct OpMask(u64);

impl OpMask {
    pub const ALL: OpMask = OpMask(u64::MAX);

    /// How many bits the ops other than constants share.
    const HASHED_BITS: usize = 62;
    /// Set in the mask of every rule, so that even one with no ops intersects [`OpMask::ALL`].
    const RULE_BIT: u64 = 1 << Self::HASHED_BITS;
    const CONSTANT_BIT: u64 = 1 << (Self::HASHED_BITS + 1);

    const fn bit(op: Op) -> u64 {
        match op {
            Op::Constant | Op::Composite | Op::Null | Op::Undef => Self::CONSTANT_BIT,
            _ => 1 << (op as usize % Self::HASHED_BITS),
        }
    }

    /// The mask of a rule that needs one of `ops` to define an operand.
    pub const fn of(ops: &[Op]) -> OpMask {
        match ops {
            [] => OpMask(Self::RULE_BIT),
            [first, rest @ ..] => OpMask(Self::bit(*first)).union(Self::of(rest)),
        }
    }

    pub const fn union(self, other: OpMask) -> OpMask {
        OpMask(self.0 | other.0)
    }

    #[inline]
    pub fn intersects(self, other: OpMask) -> bool {
        self.0 & other.0 != 0
    }
}

/// What one look at the operands of an instruction tells.
#[derive(Clone, Copy)]
pub struct OperandSummary {
    /// The ops that define them. It is every op where the first two are equal, so that no rule
    /// about `x op x` is filtered out.
    pub ops: OpMask,
    pub all_constant: bool,
}

impl OperandSummary {
    #[inline]
    pub fn of(m: &Module, args: &[Value]) -> Self {
        static BITS: [u64; Op::ALL.len()] = {
            let mut bits = [0; Op::ALL.len()];
            let mut index = 0;
            while index < bits.len() {
                bits[index] = OpMask::bit(Op::ALL[index]);
                index += 1;
            }
            bits
        };
        let mut bits = 0;
        for &arg in args {
            bits |= BITS[m.op(arg).index()];
        }
        let ops = match args {
            [] => OpMask::ALL,
            [first, second, ..] if first == second => OpMask::ALL,
            _ => OpMask(bits),
        };
        OperandSummary { ops, all_constant: bits & !OpMask::CONSTANT_BIT == 0 }
    }
}
