//! What a run shows of itself to the search for inputs.

use super::arithmetic::Lanewise;
use super::cells::Cells;
use super::code::{Code, Inst};
use crate::Binding;
use planish_ir::{Op, Scalar, Value};

bitflags::bitflags! {
    /// The cases that an instruction has met. A wrong instruction shows only in some of them: `<`
    /// and `<=` differ only on equal operands, and a sum and a difference agree on a zero.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Seen: u16 {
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
        /// A back edge was taken this often in one run of its loop.
        const TRIPS_2 = 1 << 7;
        const TRIPS_4 = 1 << 8;
        const TRIPS_8 = 1 << 9;
        const TRIPS_16 = 1 << 10;
    }
}

impl Seen {
    /// The case of a condition.
    pub fn side(holds: bool) -> Seen {
        if holds { Seen::SECOND } else { Seen::FIRST }
    }

    /// The cases of a back edge that starts this trip, counted from 0.
    #[inline(always)]
    fn trips(trip: usize) -> Seen {
        match trip {
            0..2 => Seen::empty(),
            2..4 => Seen::TRIPS_2,
            4..8 => Seen::TRIPS_2 | Seen::TRIPS_4,
            8..16 => Seen::TRIPS_2 | Seen::TRIPS_4 | Seen::TRIPS_8,
            _ => Seen::TRIPS_2 | Seen::TRIPS_4 | Seen::TRIPS_8 | Seen::TRIPS_16,
        }
    }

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

/// Where a traced run is stopped.
#[derive(Clone, Copy)]
pub struct Patience {
    pub trips: usize,
    /// The steps of all workgroups together.
    pub steps: u64,
}

impl Patience {
    pub const ENDLESS: Patience = Patience { trips: usize::MAX, steps: u64::MAX };
}

/// Watches one run.
pub struct Probe {
    records: Vec<Record>,
    most_trips: usize,
    longest_loop: usize,
    rng: fastrand::Rng,
}

/// Only the last instruction of a straight run is noted as reached, until the run is over.
#[derive(Clone, Copy, Default)]
struct Record {
    seen: Seen,
    /// To classify a result takes longer than to compute it, so an instruction that runs often is
    /// sampled. This is how many of its runs go by before the next sample.
    wait: u8,
    samples: u8,
}

impl Probe {
    pub fn new(code: &Code, most_trips: usize) -> Self {
        let records = vec![Record::default(); code.insts.len()];
        Probe { records, most_trips, longest_loop: 0, rng: fastrand::Rng::with_seed(0) }
    }

    #[inline(always)]
    pub fn note(&mut self, at: usize, seen: Seen) {
        self.records[at].seen |= seen;
    }

    /// Notes that the back edge `at` starts a trip, and says whether it may.
    #[inline(always)]
    pub fn allows_trip(&mut self, at: usize, trip: usize) -> bool {
        self.note(at, Seen::trips(trip));
        self.longest_loop = self.longest_loop.max(trip);
        trip <= self.most_trips
    }

    /// Looks at the result that an op has just given, if it is that op's turn.
    #[inline(always)]
    pub fn sample(&mut self, at: usize, op: &Lanewise, own: &Cells) {
        match &mut self.records[at].wait {
            0 => self.classify(at, op, own),
            wait => *wait -= 1,
        }
    }

    #[inline(never)]
    fn classify(&mut self, at: usize, op: &Lanewise, own: &Cells) {
        let record = &mut self.records[at];
        record.seen |= op.seen(own);
        record.samples = record.samples.saturating_add(1);
        // The operands of a comparison are often equal in one invocation alone.
        let spacing = if op.is_comparison() { record.samples / 32 } else { record.samples / 2 };
        let is_done = record.seen.contains(op.possible);
        record.wait = if is_done { u8::MAX } else { self.rng.u8(..=spacing) };
    }

    pub fn finish(&self, code: &Code, steps: u64, stop: Option<Stop>) -> Trace {
        let mut sightings = Vec::with_capacity(self.records.len());
        let mut reached = Seen::empty();
        for ((flat, &inst), record) in code.insts.iter().zip(&code.origins).zip(&self.records).rev()
        {
            if flat.ends_run() {
                reached = Seen::empty();
            }
            reached |= record.seen & Seen::REACHED;
            let cases = match flat {
                Inst::Lanewise(op) => op.possible,
                // A switch never shows these, and so is never done with.
                Inst::Switch { .. } => Seen::FIRST | Seen::SECOND,
                Inst::Branch { .. } | Inst::Select { .. } => Seen::FIRST | Seen::SECOND,
                Inst::Jump { starts_trip: true, .. } => Seen::trips(usize::MAX),
                _ => Seen::empty(),
            };
            sightings.push(Sighting {
                inst,
                seen: record.seen | reached,
                possible: cases | Seen::REACHED,
            });
        }
        Trace { sightings, steps, longest_loop: self.longest_loop, stop }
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

impl Stop {
    pub fn inst(self) -> Value {
        let (Stop::Short { inst, .. } | Stop::Steps(inst) | Stop::Trips(inst) | Stop::Fault(inst)) =
            self;
        inst
    }

    pub fn is_timeout(self) -> bool {
        matches!(self, Stop::Steps(_) | Stop::Trips(_))
    }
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
