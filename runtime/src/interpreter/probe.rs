//! What a run shows of itself to the search for inputs.

use crate::Binding;
use planish_ir::{Op, Scalar, Value};

bitflags::bitflags! {
    /// The cases that an instruction has met. A wrong instruction shows only in some of them: `<`
    /// and `<=` differ only on equal operands, and a sum and a difference agree on a zero.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Seen: u8 {
        const REACHED = 1;
        /// A branch or a comparison came out false, or a minimum or maximum took its first operand.
        const FIRST = 1 << 1;
        /// It came out true, or took another operand.
        const SECOND = 1 << 2;
        const EQUAL = 1 << 3;
        /// The result is not zero. A float is also finite, and large enough for an error to show.
        const VISIBLE = 1 << 4;
        /// Such a result is neither of the first two operands.
        const FRESH = 1 << 5;
        /// An operand has its sign bit set.
        const NEGATIVE = 1 << 6;
    }
}

impl Seen {
    /// The cases that tell something about an op.
    pub fn possible(op: Op, operand: Scalar, result: Scalar) -> Seen {
        use Op::*;
        let sides = Seen::FIRST | Seen::SECOND;
        match op {
            And | Or | Not | BoolEq | BoolNe | IEq | INe => sides,
            SLt | SLe | SGt | SGe => sides | Seen::EQUAL | Seen::NEGATIVE,
            _ if result == Scalar::BOOL => sides | Seen::EQUAL,
            UMin | UMax | SMin | SMax | FMin | FMax | NMin | NMax => sides,
            UClamp | SClamp | FClamp | NClamp => sides,
            FAbs | SAbs | FSign | SSign | SShr | SDiv | SMod | SRem | SToF | FToS | SConvert => {
                Seen::VISIBLE | Seen::NEGATIVE
            }
            FConvert | UConvert | UToF | FToU => Seen::VISIBLE,
            _ if operand.is_float() || operand.is_int() => Seen::VISIBLE | Seen::FRESH,
            _ => Seen::empty(),
        }
    }

    /// The cases that one lane is an example of, whether or not they are [possible](Seen::possible).
    #[inline]
    pub fn of(operand: Scalar, [a, b]: [u64; 2], result: Scalar, bits: u64) -> Seen {
        let is_visible = if result.is_float() {
            (1.0 / 64.0..1e30).contains(&result.decode(bits).abs())
        } else {
            bits != 0
        };
        let (is_first, is_second) = match result {
            Scalar::BOOL => (bits == 0, bits != 0),
            _ => (a != b && bits == a, bits != a),
        };
        let mut seen = Seen::empty();
        seen.set(Seen::FIRST, is_first);
        seen.set(Seen::SECOND, is_second);
        seen.set(Seen::EQUAL, a == b);
        seen.set(Seen::VISIBLE, is_visible);
        seen.set(Seen::FRESH, is_visible && bits != a && bits != b);
        seen.set(Seen::NEGATIVE, (a | b) >> (operand.width - 1) & 1 != 0);
        seen
    }
}

/// What one instruction met in a run.
#[derive(Clone, Copy)]
pub struct Sighting {
    pub inst: Value,
    pub seen: Seen,
    pub possible: Seen,
}

/// Why a run did not end well.
#[derive(Clone, Copy, Debug)]
pub enum Stop {
    /// It faulted at `inst`, after an index past the end of a buffer, which `needs` more bytes.
    Short {
        buffer: Binding,
        needs: u64,
        inst: Value,
    },
    /// It was at this instruction when it ran out of steps.
    Steps(Value),
    /// It was at this instruction when a loop had made too many trips.
    Trips(Value),
    Fault(Value),
}

#[derive(Default)]
pub struct Trace {
    /// Each instruction that has code, reached or not. One may be here several times in a row.
    pub sightings: Vec<Sighting>,
    /// The steps of all workgroups.
    pub steps: u64,
    /// The most trips that any loop made.
    pub longest_loop: usize,
    pub stop: Option<Stop>,
}
