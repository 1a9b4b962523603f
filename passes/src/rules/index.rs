//! Finds the few rules that are worth trying on an instruction.

use super::order::IN_ORDER;
use super::{Family, RewriteRule};
use planish_ir::{Module, Op, Value};
use std::sync::LazyLock;

/// A set of ops. Some share a bit, so it may seem to hold more than was put in.
#[derive(Clone, Copy, Debug, Default)]
pub struct Makers(u64);

impl Makers {
    pub const ANY: Makers = Makers(u64::MAX);
    const CONSTANT: u64 = 1 << 63;
    /// Is in the set of every rule, so that an empty one too meets [`Makers::ANY`].
    const ALWAYS: u64 = 1 << 62;

    const fn bit(op: Op) -> u64 {
        match op {
            Op::Constant | Op::Composite | Op::Null | Op::Undef => Self::CONSTANT,
            _ => 1 << (op as usize % 62),
        }
    }

    pub const fn of(ops: &[Op]) -> Makers {
        match ops {
            [] => Makers(Self::ALWAYS),
            [first, rest @ ..] => Makers(Self::bit(*first) | Self::of(rest).0),
        }
    }

    /// The ops that made some operands, and whether all of those are constants.
    #[inline]
    pub fn of_operands(m: &Module, args: &[Value]) -> (Makers, bool) {
        static BITS: [u64; Op::ALL.len()] = {
            let (mut bits, mut index) = ([0; Op::ALL.len()], 0);
            while index < bits.len() {
                bits[index] = Makers::bit(Op::ALL[index]);
                index += 1;
            }
            bits
        };
        let all = args.iter().fold(0, |all, &arg| all | BITS[m.op(arg).index()]);
        let is_twice = matches!(args, [a, b, ..] if a == b);
        (
            if is_twice || args.is_empty() { Self::ANY } else { Makers(all) },
            all & !Self::CONSTANT == 0,
        )
    }

    #[inline]
    pub fn meets(self, other: Makers) -> bool {
        self.0 & other.0 != 0
    }
}

/// The rules of one family for one op.
#[derive(Clone, Default)]
pub(super) struct Candidates {
    /// Those of all the rules together.
    pub makers: Makers,
    /// Each with its place in [`IN_ORDER`].
    pub rules: Vec<(usize, &'static RewriteRule)>,
}

pub(super) struct Index {
    /// For each family and op, its place in `lists`. The first of those is empty.
    places: [[u16; Op::ALL.len()]; Family::COUNT],
    lists: Vec<Candidates>,
}

pub(super) static INDEX: LazyLock<Index> = LazyLock::new(|| {
    let mut index =
        Index { places: [[0; Op::ALL.len()]; Family::COUNT], lists: vec![Candidates::default()] };
    for (number, &rule) in IN_ORDER.iter().enumerate() {
        for op in rule.ops {
            let place = &mut index.places[rule.family as usize][op.index()];
            if *place == 0 {
                *place = index.lists.len() as u16;
                index.lists.push(Candidates::default());
            }
            let list = &mut index.lists[usize::from(*place)];
            list.makers.0 |= rule.makers.0;
            list.rules.push((number, rule));
        }
    }
    index
});

impl Index {
    #[inline]
    pub fn get(&self, family: Family, op: Op) -> &Candidates {
        &self.lists[usize::from(self.places[family as usize][op.index()])]
    }
}
