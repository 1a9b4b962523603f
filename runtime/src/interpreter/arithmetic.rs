//! Runs the evaluator on cells, and works out which lanes of its result are defined.

use super::Interpreter;
use super::cells::{Cells, Number};
use super::code::Compute;
use super::halt::Halt;
use crate::unsupported;
use planish_ir::eval::{self, Certainty, Fault, Lanes, Operand};
use planish_ir::{Op, Props};
use smallvec::SmallVec;

impl Compute {
    #[inline]
    pub fn run(&self, own: &mut Cells, options: &Interpreter) -> Result<(), Halt> {
        let mut out = Lanes::default();
        let range = |arg: &Number| arg.at..arg.at + arg.shape.lanes();
        let operands: SmallVec<[Operand; 4]> = self
            .args
            .iter()
            .map(|arg| Operand { shape: arg.shape, lanes: &own.bits[range(arg)] })
            .collect();
        let is_tainted = self.args.iter().any(|arg| own.undefined[range(arg)].contains(&true));
        let certainty = match eval::evaluate(self.op, self.result.shape, &operands, &mut out) {
            Ok(certainty) => certainty,
            Err(Fault::DivisionByZero)
                if let [_, divisor, ..] = &self.args[..]
                    && own.undefined[range(divisor)].contains(&true) =>
            {
                return Err(Halt::Lost);
            }
            Err(Fault::DivisionByZero) => return Err(Halt::fault("an integer is divided by zero")),
            Err(_) => {
                return Err(Halt::Error(unsupported(format!(
                    "the interpreter cannot execute `{}`",
                    self.op.name()
                ))));
            }
        };
        drop(operands);
        let scalar = self.result.shape.scalar;
        for (lane, &bits) in out[..self.len].iter().enumerate() {
            let is_open = options.assumes_finite
                && (certainty == Certainty::Open
                    || (scalar.is_float() && !scalar.decode(bits).is_finite()));
            let bits = options.noise.map_or(bits, |seed| self.perturb(bits, seed));
            let is_undefined = is_open || (is_tainted && self.is_undefined(own, lane));
            own.set(self.result.at + lane, (!is_undefined).then_some(bits));
        }
        Ok(())
    }

    /// Whether a lane depends on an undefined one, given that some operand has one.
    fn is_undefined(&self, own: &Cells, lane: usize) -> bool {
        let keeps_lanes = matches!((self.op, &self.args[..]), (Op::Bitcast, [source]) if source.shape.lanes() == self.len);
        if !self.op.is(Props::LANEWISE) && !keeps_lanes {
            return true;
        }
        let mut inputs = self.args.iter().map(|arg| own.get(arg.at + lane % arg.shape.lanes()));
        let deciding = match self.op {
            Op::And => Some(0),
            Op::Or => Some(1),
            _ => return inputs.any(|input| input.is_none()),
        };
        inputs.clone().any(|input| input.is_none()) && !inputs.any(|input| input == deciding)
    }

    /// Equal results move alike, as they would on any one device. One whose low bits are clear is
    /// taken to be exact, unless it is a quotient: that may become a product with a reciprocal.
    fn perturb(&self, bits: u64, seed: u64) -> u64 {
        use Op::*;
        let scalar = self.result.shape.scalar;
        let rounds = self.op.is(Props::APPROXIMATE)
            || matches!(
                self.op,
                FAdd | FSub | FMul | Scale | MatrixScale | Sqrt | Mad | Lerp | Hadd
            );
        let is_rounded = matches!(self.op, FDiv | BroadcastDiv)
            || (rounds && bits.trailing_zeros() < u32::from(scalar.width / 4));
        if !scalar.is_float() || !is_rounded || !scalar.decode(bits).is_normal() {
            return bits;
        }
        bits.wrapping_add_signed(fastrand::Rng::with_seed(bits ^ seed.rotate_right(16)).i64(-1..=1))
    }
}
