//! A one-word filter that rejects most rules for an instruction before they are called.

use planish_ir::{Module, Op, Type, Value};

/// The ops that a rule can ask for as the definition of an operand, beside the constants.
const FILTERED_OPS: [Op; 14] = {
    use Op::*;
    [
        Access,
        Bitcast,
        Construct,
        Extract,
        FMul,
        FNeg,
        IAdd,
        IMul,
        INeg,
        ISub,
        Insert,
        Scale,
        Shuffle,
        SpecComposite,
    ]
};

/// A set of the things that can define an operand, in one word.
#[derive(Clone, Copy, Debug, Default)]
pub struct OpMask(u32);

impl OpMask {
    pub const ALL: OpMask = OpMask(u32::MAX);
    /// A constant that may be 0, 1 or -1 in each lane.
    pub const UNIT: OpMask = OpMask(1);

    const CONSTANT_BIT: u32 = 1 << 1;
    /// Any op that has no bit of its own. A rule that asks for one gets them all.
    const OTHER_BIT: u32 = 1 << 2;
    /// Set in the mask of every rule, so that even one with no ops intersects [`OpMask::ALL`].
    const RULE_BIT: u32 = 1 << 3;

    const fn bit(op: Op) -> u32 {
        if matches!(op, Op::Constant | Op::Composite | Op::Null | Op::Undef) {
            return Self::CONSTANT_BIT;
        }
        let mut index = 0;
        while index < FILTERED_OPS.len() {
            if FILTERED_OPS[index] as u16 == op as u16 {
                return Self::RULE_BIT << (1 + index);
            }
            index += 1;
        }
        Self::OTHER_BIT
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
    #[inline(always)]
    pub fn of(m: &Module, args: &[Value]) -> Self {
        const BITS: &[u32; Op::ALL.len()] = &{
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
        let all_constant = bits & !OpMask::CONSTANT_BIT == 0;
        // The rules about 0, 1 and -1 are all for ops that have two operands.
        if bits & OpMask::CONSTANT_BIT != 0
            && let &[first, second] = args
            && (may_be_unit(m, second) || may_be_unit(m, first))
        {
            bits |= OpMask::UNIT.0;
        }
        let ops = match args {
            [] => OpMask::ALL,
            [first, second, ..] if first == second => OpMask::ALL,
            _ => OpMask(bits),
        };
        OperandSummary { ops, all_constant }
    }
}

/// Whether `value` is a constant that may be 0, 1 or -1 in each lane. Only 32-bit lanes are looked at.
#[inline]
fn may_be_unit(m: &Module, value: Value) -> bool {
    const SIGN: u64 = 1 << 31;
    let lane = match m.op(value) {
        Op::Constant => value,
        Op::Composite if let Some(&first) = m.args(value).first() => first,
        _ => return false,
    };
    match (m.ty(lane), m.bits(lane)) {
        (Type::F32, Some(bits)) => bits & !SIGN == 0 || bits & !SIGN == u64::from(1f32.to_bits()),
        (Type::I32 | Type::U32, Some(bits)) => bits <= 1 || bits == u64::from(u32::MAX),
        _ => true,
    }
}
