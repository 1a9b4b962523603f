//! What the grammar says of one instruction and its operands.

use super::{EnumerationId, table};
use crate::Op;
use rspirv::grammar::{LogicalOperand, OperandQuantifier};
use rspirv::spirv;
use std::borrow::Cow;
use std::ops::Range;

/// How an operand is encoded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// The id of the result's type.
    ResultType,
    /// The id that the instruction defines.
    Result,
    /// The id of something that it uses.
    Id,
    /// One literal word.
    Word,
    /// A string that ends in a zero byte, padded to whole words.
    String,
    /// A number as wide as the result type, which takes the rest of the instruction.
    Number,
    /// An opcode, and then that instruction's operands.
    Opcode,
    /// A member or a mask of an enumeration, and then its [parameters](super::Grammar::parameters).
    Enumerant(EnumerationId),
    /// A pair of ids, as in `OpPhi`.
    IdAndId,
    /// An id and a literal word, as in `OpGroupMemberDecorate`.
    IdAndWord,
    /// A literal and an id, as in `OpSwitch`.
    WordAndId,
}

/// How many times an operand occurs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantifier {
    /// Exactly once.
    One,
    /// Once, or not at all.
    Optional,
    /// Any number of times, or not at all.
    Any,
}

/// One operand in the grammar of an instruction or of an enumerant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Operand {
    /// How it is encoded.
    pub kind: Kind,
    /// How many times it occurs.
    pub quantifier: Quantifier,
}

impl Operand {
    pub(super) const fn new(kind: Kind, quantifier: Quantifier) -> Operand {
        Operand { kind, quantifier }
    }

    pub(super) fn from_rspirv(operand: &LogicalOperand) -> Operand {
        let quantifier = match operand.quantifier {
            OperandQuantifier::One => Quantifier::One,
            OperandQuantifier::ZeroOrOne => Quantifier::Optional,
            OperandQuantifier::ZeroOrMore => Quantifier::Any,
        };
        Operand { kind: table::kind_of(operand.kind), quantifier }
    }
}

/// Where an instruction belongs. It comes from the name, since grammar files class many as "Reserved".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Class {
    /// The declaration of a type.
    Type,
    /// A constant or a specialization constant.
    Constant,
    /// Any other instruction.
    Other,
}

/// What the grammar says of one opcode.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Instruction {
    /// The opcode.
    pub number: u16,
    /// The opcode as rspirv has it, unless it is newer than rspirv.
    pub known: Option<spirv::Op>,
    /// The op that stands for it: [`Op::Opaque`] where the op table has none.
    pub op: Op,
    /// Whether it declares a type or a constant.
    pub class: Class,
    /// Whether it has a result type.
    pub has_type: bool,
    /// Whether it has a result id.
    pub has_result: bool,
    /// Whether every operand is an id.
    pub only_ids: bool,
    /// How many ids follow the result, if what comes after them may be left out.
    pub needed_ids: Option<u8>,
    /// Whether any number of plain words come after those.
    pub ends_in_literals: bool,
    pub(super) name: Cow<'static, str>,
    /// Where the operands after the result are in the grammar's pool.
    pub(super) operands: Range<u32>,
}

impl Instruction {
    /// `all` are the operands with the result type and the result. They are pooled from `start`.
    pub(super) fn new(number: u16, name: Cow<'static, str>, all: &[Operand], start: u32) -> Self {
        let has_type = all.iter().any(|operand| operand.kind == Kind::ResultType);
        let has_result = all.iter().any(|operand| operand.kind == Kind::Result);
        let skipped = usize::from(has_type) + usize::from(has_result);
        let operands = &all[skipped..];
        let needed = operands.iter().take_while(|o| o.quantifier == Quantifier::One).count();
        let (needed, rest) = operands.split_at(needed);
        let are_ids = |operands: &[Operand]| operands.iter().all(|o| o.kind == Kind::Id);
        let class = if name.starts_with("Type") {
            Class::Type
        } else if name.starts_with("Constant") || name.starts_with("SpecConstant") {
            Class::Constant
        } else {
            Class::Other
        };
        Instruction {
            number,
            known: spirv::Op::from_u32(number.into()),
            op: Op::Opaque,
            class,
            has_type,
            has_result,
            only_ids: are_ids(operands),
            needed_ids: u8::try_from(needed.len()).ok().filter(|_| are_ids(needed)),
            ends_in_literals: rest == [Operand::new(Kind::Word, Quantifier::Any)],
            name,
            operands: start + skipped as u32..start + all.len() as u32,
        }
    }

    /// Its name, without the `Op`.
    pub fn name(&self) -> &str {
        &self.name
    }
}
