//! The ABI's numbers never change, and the IR's may. These tables join the two.

use crate::errors::misuse;
use planish_abi as abi;
use planish_ir::{Flags, Flow, HashMap, Op, Props, Result, ScalarKind};
use std::sync::LazyLock;

pub struct Ops {
    /// By [`Op::index`].
    numbers: [u32; Op::ALL.len()],
    /// By the ABI's number.
    ops: Vec<Option<Op>>,
}

pub static OPS: LazyLock<Ops> = LazyLock::new(|| {
    let by_name: HashMap<&str, Op> = Op::ALL.iter().map(|&op| (op.name(), op)).collect();
    let mut table = Ops { numbers: [0; _], ops: vec![None; abi::Op::ALL.len() + 1] };
    for &public in abi::Op::ALL {
        if let Some(&op) = by_name.get(public.name()) {
            table.numbers[op.index()] = public as u32;
            table.ops[public as usize] = Some(op);
        }
    }
    table
});

impl Ops {
    #[inline]
    pub fn number(&self, op: Op) -> u32 {
        self.numbers[op.index()]
    }

    #[inline]
    pub fn op(&self, number: u32) -> Result<Op> {
        self.ops
            .get(number as usize)
            .copied()
            .flatten()
            .ok_or_else(|| misuse(format!("gave {number}, which is no op")))
    }
}

pub const FLAGS: [(Flags, u32); 6] = [
    (Flags::EXACT, abi::FLAG_EXACT),
    (Flags::RELAXED, abi::FLAG_RELAXED),
    (Flags::NON_UNIFORM, abi::FLAG_NON_UNIFORM),
    (Flags::EXPAND, abi::FLAG_EXPAND),
    (Flags::KEEP, abi::FLAG_KEEP),
    (Flags::PURE, abi::FLAG_PURE),
];

pub const PROPS: [(Props, u32); 10] = [
    (Props::LANEWISE, abi::PROP_LANEWISE),
    (Props::COMMUTATIVE, abi::PROP_COMMUTATIVE),
    (Props::PURE, abi::PROP_PURE),
    (Props::SPECULATABLE, abi::PROP_SPECULATABLE),
    (Props::CONVERGENT, abi::PROP_CONVERGENT),
    (Props::READS, abi::PROP_READS),
    (Props::WRITES, abi::PROP_WRITES),
    (Props::CONSTRUCT, abi::PROP_CONSTRUCT),
    (Props::TERMINATOR, abi::PROP_TERMINATOR),
    (Props::JUMP, abi::PROP_JUMP),
];

pub const SCALARS: [(ScalarKind, u32); 4] = [
    (ScalarKind::Bool, abi::TYPE_BOOL),
    (ScalarKind::Sint, abi::TYPE_SINT),
    (ScalarKind::Uint, abi::TYPE_UINT),
    (ScalarKind::Float, abi::TYPE_FLOAT),
];

pub const FLOW: [(Flow, u32); 3] = [
    (Flow::BRANCHES, abi::TARGET_BRANCHES),
    (Flow::LOOPS, abi::TARGET_LOOPS),
    (Flow::CALLS, abi::TARGET_CALLS),
];

/// The ABI's bits for the members of a table that `has` accepts.
#[inline]
pub fn to_bits<T: Copy>(table: &[(T, u32)], has: impl Fn(T) -> bool) -> u32 {
    let mut bits = 0;
    for &(member, bit) in table {
        if has(member) {
            bits |= bit;
        }
    }
    bits
}

/// The members of a table whose bits are set.
pub fn from_bits<T: Copy>(table: &[(T, u32)], bits: u32) -> impl Iterator<Item = T> {
    table.iter().filter(move |row| bits & row.1 != 0).map(|row| row.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_op_has_a_number_and_every_number_an_op() {
        for &op in Op::ALL {
            assert_eq!(
                OPS.op(OPS.number(op)),
                Ok(op),
                "add `{}` to the end of the ABI's ops",
                op.name()
            );
        }
        assert_eq!(Op::ALL.len(), abi::Op::ALL.len());
    }
}
