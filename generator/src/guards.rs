//! Generates ops that would be undefined without the `if` around them.

use super::Generator;
use planish_ir::{Op, Type, Value};

/// An op that is defined only for some values of one operand.
#[derive(Clone, Copy)]
enum Hazard {
    Division,
    /// A load at an index, which may be a negative constant by the time that it is written.
    Index,
    Shift,
    BitField,
    /// Of a float to an integer.
    Conversion,
}

impl Generator {
    pub fn guarded(&mut self) {
        use Hazard::*;
        let hazard = self.pick(&[Division, Index, Shift, BitField, Conversion]);
        let word = self.value(Type::U32, 1);
        let operand = self.risky_operand(hazard);
        let (test, limit) = match hazard {
            Division => (Op::INe, self.m.u32(0)),
            Index => (Op::ULt, self.m.scalar(self.m.ty(operand), 12)),
            Shift => (Op::ULt, self.m.u32(32)),
            BitField => (Op::ULe, self.m.u32(24)),
            Conversion => (Op::FLt, self.m.f32(1000.0)),
        };
        let is_safe = self.b().op(test, &[operand, limit]);
        let (branch, [safe, other]) = self.b().if_else(is_safe);
        let result = self.m.add_param(self.m.merge(branch), Type::U32);
        self.within(safe, |g| {
            let value = g.risk(hazard, word, operand);
            g.b().exit(branch, &[value]);
        });
        self.within(other, |g| _ = g.b().exit(branch, &[word]));
        self.values.push(result);
        self.observe(result);
    }

    fn risky_operand(&mut self, hazard: Hazard) -> Value {
        match hazard {
            Hazard::Index if self.rng.bool() => self.value(Type::I32, 1),
            // This is finite, and half of all words are too large for a signed integer.
            Hazard::Conversion => {
                let word = self.value(Type::U32, 1);
                self.b().inst(Op::UToF, Type::F32, &[word])
            }
            _ => self.value(Type::U32, 1),
        }
    }

    fn risk(&mut self, hazard: Hazard, word: Value, operand: Value) -> Value {
        match hazard {
            Hazard::Division => self.b().op(Op::UDiv, &[word, operand]),
            Hazard::Index => {
                let args = [self.some_buffer(), self.m.u32(0), operand];
                let pointer = self.b().op(Op::Access, &args);
                self.read(pointer)
            }
            Hazard::Shift => {
                let op = self.pick(&[Op::Shl, Op::UShr, Op::SShr]);
                self.b().op(op, &[word, operand])
            }
            Hazard::BitField => {
                let count = self.m.u32(8);
                self.b().inst(Op::UBitExtract, Type::U32, &[word, operand, count])
            }
            Hazard::Conversion => self.b().inst(Op::FToS, Type::U32, &[operand]),
        }
    }
}
