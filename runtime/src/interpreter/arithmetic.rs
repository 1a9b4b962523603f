//! Runs the evaluator on cells, and works out which lanes of its result are defined.

use super::Interpreter;
use super::cells::{Cell, Cells, Elements, Mark, Number};
use super::halt::{Halt, Hazard};
use super::probe::Seen;
use super::shortcuts::{self, Shortcut};
use crate::unsupported;
use planish_ir::eval::{self, Certainty, Fault, Lanes, Operand};
use planish_ir::{Op, Props, Scalar, Shape};
use smallvec::SmallVec;

/// What arithmetic needs besides its operands, and what it has to tell besides its result.
pub struct Unit {
    pub options: Interpreter,
    /// The hazard of the current instruction, until the machine takes it.
    pub hazard: Option<Hazard>,
}

/// An operand of a lane-wise op. Cells fit in 32 bits, and small instructions run faster.
#[derive(Clone, Copy)]
struct Source {
    at: u32,
    /// It is 0 for a scalar that stands for every lane.
    step: u8,
    scalar: Scalar,
}

impl Source {
    #[inline]
    fn cell(self, lane: usize) -> Cell {
        self.at as usize + lane * usize::from(self.step)
    }
}

/// An op that works out each lane by itself, over any number of them.
pub struct Lanewise {
    op: Op,
    shortcut: Option<Shortcut>,
    to: u32,
    len: u32,
    result: Scalar,
    /// The last operand is repeated in the places that the op does not have.
    args: [Source; 4],
    arity: u8,
    pub possible: Seen,
}

impl Lanewise {
    /// There is none unless the op has one to four operands, each a scalar or as long as the result.
    pub fn new(op: Op, result: Elements, args: &[Elements], options: &Interpreter) -> Option<Self> {
        let last = args.last().filter(|_| args.len() <= 4)?;
        if args.iter().any(|arg| arg.len != 1 && arg.len != result.len) {
            return None;
        }
        let source = |index: usize| {
            let arg = args.get(index).unwrap_or(last);
            Source { at: arg.at as u32, step: u8::from(arg.len > 1), scalar: arg.scalar() }
        };
        let operand = args[0].scalar();
        let has_floats = operand.is_float() || result.scalar().is_float();
        let is_plain = !has_floats || (options.noise.is_none() && !options.assumes_finite);
        Some(Lanewise {
            op,
            shortcut: shortcuts::find(op, operand, result.scalar()).filter(|_| is_plain),
            to: result.at as u32,
            len: result.len as u32,
            result: result.scalar(),
            args: [0, 1, 2, 3].map(source),
            arity: args.len() as u8,
            possible: Seen::possible(op, operand, result.scalar()),
        })
    }

    /// Runs it if it has one lane, and that has a shortcut. Says whether it did.
    #[inline(always)]
    pub fn take_shortcut(&self, own: &mut Cells) -> bool {
        self.len == 1 && self.take_shortcut_in(own, 0)
    }

    #[inline(always)]
    fn take_shortcut_in(&self, own: &mut Cells, lane: usize) -> bool {
        let a = self.args[0].cell(lane);
        let b = self.args[1].cell(lane);
        let c = self.args[2].cell(lane);
        let marks = own.marks[a] as u8 | own.marks[b] as u8 | own.marks[c] as u8;
        if let Some(shortcut) = self.shortcut
            && marks == Mark::Defined as u8
            && let Some(bits) = shortcut(own.bits[a], own.bits[b], own.bits[c])
        {
            own.put(self.to as usize + lane, bits, Mark::Defined);
            return true;
        }
        false
    }

    #[inline(never)]
    pub fn run(&self, own: &mut Cells, unit: &mut Unit) -> Result<(), Halt> {
        for lane in 0..self.len as usize {
            if !self.take_shortcut_in(own, lane) {
                self.evaluate(own, unit, lane)?;
            }
        }
        Ok(())
    }

    pub fn is_comparison(&self) -> bool {
        self.result == Scalar::BOOL
    }

    /// The cases that its last run was an example of.
    pub fn seen(&self, own: &Cells) -> Seen {
        let mut seen = Seen::empty();
        for lane in 0..self.len as usize {
            let Some(bits) = own.get(self.to as usize + lane) else { continue };
            let operands = [own.bits[self.args[0].cell(lane)], own.bits[self.args[1].cell(lane)]];
            seen |= Seen::of(self.args[0].scalar, operands, self.result, bits);
        }
        seen & self.possible
    }

    #[inline(never)]
    fn evaluate(&self, own: &mut Cells, unit: &mut Unit, lane: usize) -> Result<(), Halt> {
        let arity = usize::from(self.arity);
        let shape = |scalar| Shape { scalar, rows: 1, columns: 1 };
        let mut operands = [Operand { shape: shape(self.result), lanes: &[] }; 4];
        let mut marks = [Mark::Undefined; 4];
        for (index, arg) in self.args.iter().enumerate() {
            operands[index] =
                Operand { shape: shape(arg.scalar), lanes: &own.bits[arg.cell(lane)..] };
            marks[index] = own.marks[arg.cell(lane)];
        }
        let operands = &operands[..arity];
        if marks.contains(&Mark::Undefined) && !may_decide_alone(self.op) {
            own.set(self.to as usize + lane, None);
            return Ok(());
        }
        let mut out = Lanes::default();
        let certainty = match eval::evaluate(self.op, shape(self.result), operands, &mut out) {
            Err(Fault::DivisionByZero) if marks[1] == Mark::Undefined => return Err(Halt::Lost),
            outcome => outcome.map_err(|fault| halt_for(self.op, fault))?,
        };
        let mut mark = marks.into_iter().max().unwrap_or(Mark::Defined);
        if divides(self.op) && marks[1] == Mark::Poison {
            unit.hazard = Some(Hazard::PoisonUsed);
        }
        if certainty == Certainty::Open && mark != Mark::Undefined {
            mark = mark.max(unit.open_mark(self.op));
        }
        if unit.is_excluded(self.result, out[0], operands) {
            mark = Mark::Undefined;
        }
        // `false && x` is false whatever an undefined `x` holds. Poison has no such excuse.
        if let Op::And | Op::Or = self.op
            && mark == Mark::Undefined
        {
            let deciding = u64::from(self.op == Op::Or);
            if self.args.iter().any(|arg| own.get(arg.cell(lane)) == Some(deciding)) {
                mark = marks[0].min(marks[1]);
            }
        }
        own.put(self.to as usize + lane, unit.round(self.op, self.result, out[0]), mark);
        Ok(())
    }
}

/// An op of the evaluator whose every lane may depend on every lane of its operands.
pub struct Compute {
    pub op: Op,
    /// The definition of the op, if that is a plugin's.
    pub intrinsic: Option<&'static planish_ir::Intrinsic>,
    pub result: Number,
    /// The cells of the result: twice its lanes, where it is a pair.
    pub len: usize,
    pub args: SmallVec<[Number; 3]>,
}

impl Compute {
    pub fn run(&self, own: &mut Cells, unit: &mut Unit) -> Result<(), Halt> {
        let mut out = Lanes::default();
        let mut operands = SmallVec::<[Operand; 4]>::new();
        let mut mark = Mark::Defined;
        for arg in &self.args {
            operands.push(Operand { shape: arg.shape, lanes: &own.bits[arg.at..] });
            mark = mark.max(own.worst(arg.at, arg.shape.lanes()));
        }
        if let Some(intrinsic) = self.intrinsic {
            if !intrinsic.evaluate(self.result.shape, &operands, &mut out) {
                mark = Mark::Undefined;
            }
        } else {
            let certainty = eval::evaluate(self.op, self.result.shape, &operands, &mut out)
                .map_err(|fault| halt_for(self.op, fault))?;
            if certainty == Certainty::Open {
                mark = mark.max(unit.open_mark(self.op));
            }
        }
        let scalar = self.result.shape.scalar;
        let mut marks = [mark; Shape::MAX_LANES];
        for lane in 0..self.len {
            if unit.is_excluded(scalar, out[lane], &operands) {
                marks[lane] = Mark::Undefined;
            }
        }
        drop(operands);
        for lane in 0..self.len {
            own.put(self.result.at + lane, unit.round(self.op, scalar, out[lane]), marks[lane]);
        }
        Ok(())
    }
}

fn divides(op: Op) -> bool {
    matches!(op, Op::UDiv | Op::UMod | Op::SDiv | Op::SRem | Op::SMod)
}

/// Whether one operand can decide the result, or fault, whatever another holds.
fn may_decide_alone(op: Op) -> bool {
    matches!(op, Op::And | Op::Or) || divides(op)
}

fn halt_for(op: Op, fault: Fault) -> Halt {
    match fault {
        Fault::DivisionByZero => Halt::fault("an integer is divided by zero"),
        _ => Halt::Error(unsupported(format!("the interpreter cannot execute `{}`", op.name()))),
    }
}

impl Unit {
    /// The mark of a result that SPIR-V leaves open. Some are undefined behaviour as well.
    fn open_mark(&mut self, op: Op) -> Mark {
        let mark = match op {
            Op::FToU | Op::FToS => {
                self.hazard = Some(Hazard::Conversion);
                Mark::Defined
            }
            Op::SDiv | Op::SRem | Op::SMod => {
                self.hazard = Some(Hazard::Quotient);
                Mark::Defined
            }
            Op::Shl | Op::UShr | Op::SShr | Op::BitInsert | Op::UBitExtract | Op::SBitExtract => {
                Mark::Poison
            }
            _ if self.options.assumes_finite => return Mark::Undefined,
            _ => return Mark::Defined,
        };
        if self.options.assumes_finite || self.options.is_strict { Mark::Undefined } else { mark }
    }

    /// Whether a result is, or comes of, an infinity or a NaN that is assumed away.
    #[inline]
    fn is_excluded(&self, scalar: Scalar, bits: u64, operands: &[Operand]) -> bool {
        let is_wild = |scalar: Scalar, bits| scalar.is_float() && !scalar.decode(bits).is_finite();
        let has_wild = |operand: &Operand| {
            let lanes = &operand.lanes[..operand.shape.lanes()];
            lanes.iter().any(|&bits| is_wild(operand.shape.scalar, bits))
        };
        self.options.assumes_finite && (is_wild(scalar, bits) || operands.iter().any(has_wild))
    }

    /// Adds the rounding noise, if there is any. Equal results move alike, as they would on any one
    /// device. One whose low bits are clear is taken to be exact, unless it is a quotient: that may
    /// become a product with a reciprocal.
    #[inline]
    pub fn round(&self, op: Op, scalar: Scalar, bits: u64) -> u64 {
        use Op::*;
        let Some(seed) = self.options.noise else { return bits };
        let rounds = op.is(Props::APPROXIMATE)
            || matches!(op, FAdd | FSub | FMul | Scale | MatrixScale | Sqrt | Mad | Lerp | Hadd);
        let is_rounded = matches!(op, FDiv | BroadcastDiv)
            || (rounds && bits.trailing_zeros() < u32::from(scalar.width / 4));
        if !scalar.is_float() || !is_rounded || !scalar.decode(bits).is_normal() {
            return bits;
        }
        bits.wrapping_add_signed(fastrand::Rng::with_seed(bits ^ seed.rotate_right(16)).i64(-1..=1))
    }
}
