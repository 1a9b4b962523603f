//! rspirv's SPIR-V grammar, indexed once so that a look-up is one array access.

use crate::{Op, Spelling};
use rspirv::grammar::{INSTRUCTION_TABLE, Instruction, OperandKind, OperandQuantifier};
use rspirv::spirv;
use std::fmt;
use std::marker::PhantomData;
use std::str::FromStr;
use std::sync::LazyLock;

/// What the grammar says of one opcode.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Entry {
    pub grammar: &'static Instruction<'static>,
    pub opcode: spirv::Op,
    /// The op that stands for it: [`Op::Opaque`] where the op table has none.
    pub op: Op,
    pub has_type: bool,
    pub has_result: bool,
    /// Whether every operand is an id.
    pub only_ids: bool,
    /// How many ids follow the result, if what comes after them may be left out.
    pub needed_ids: Option<u8>,
    /// Whether any number of plain words come after those.
    pub ends_in_literals: bool,
}

struct Index {
    /// For each opcode, its place in `entries`. One that the grammar lacks is past their end.
    places: Vec<u16>,
    entries: Vec<Entry>,
    glsl: [Option<Op>; 128],
}

static INDEX: LazyLock<Index> = LazyLock::new(|| {
    use OperandKind::*;
    let len = INSTRUCTION_TABLE.iter().map(|i| i.opcode as usize + 1).max().unwrap_or(0);
    let entries = Vec::with_capacity(INSTRUCTION_TABLE.iter().count());
    let mut index = Index { places: vec![u16::MAX; len], entries, glsl: [None; 128] };
    for grammar in INSTRUCTION_TABLE.iter() {
        let place = &mut index.places[grammar.opcode as usize];
        *place = (*place).min(index.entries.len() as u16);
        let kinds = || grammar.operands.iter().map(|operand| operand.kind);
        let given = grammar.operands.iter().filter(|o| !matches!(o.kind, IdResultType | IdResult));
        let mut needed = given.clone().filter(|o| o.quantifier == OperandQuantifier::One);
        let rest = given.skip(needed.clone().count()).map(|o| (o.kind, o.quantifier));
        index.entries.push(Entry {
            grammar,
            opcode: grammar.opcode,
            op: Op::Opaque,
            has_type: kinds().any(|kind| kind == IdResultType),
            has_result: kinds().any(|kind| kind == IdResult),
            only_ids: kinds().all(|k| {
                matches!(k, IdResultType | IdResult | IdRef | IdScope | IdMemorySemantics)
            }),
            needed_ids: needed.try_fold(0, |count, o| (o.kind == IdRef).then_some(count + 1)),
            ends_in_literals: rest.eq([(LiteralInteger, OperandQuantifier::ZeroOrMore)]),
        });
    }
    // The in-bounds form only adds a promise, which Vulkan makes no use of.
    let in_bounds = (Op::Access, Spelling::Core(spirv::Op::InBoundsAccessChain));
    for (op, spelling) in Op::ALL.iter().map(|&op| (op, op.spelling())).chain([in_bounds]) {
        match spelling {
            Spelling::Core(code) => index.entries[usize::from(index.places[code as usize])].op = op,
            Spelling::Glsl(code) => index.glsl[code as usize] = Some(op),
            Spelling::Own => {}
        }
    }
    index
});

/// The grammar of a core opcode.
#[inline]
pub fn lookup(opcode: u32) -> Option<&'static Entry> {
    let index = &*INDEX;
    index.entries.get(usize::from(*index.places.get(opcode as usize)?))
}

/// The opcode that has `name`, which is given without its `Op`.
pub fn opcode_named(name: &str) -> Option<spirv::Op> {
    INSTRUCTION_TABLE.iter().find(|grammar| grammar.opname == name).map(|grammar| grammar.opcode)
}

/// The op that stands for an instruction of `GLSL.std.450`.
#[inline]
pub fn glsl_op(number: u32) -> Option<Op> {
    *INDEX.glsl.get(number as usize)?
}

/// One of SPIR-V's enumerations.
pub trait Enumeration: Copy + fmt::Debug + FromStr {
    fn from_word(word: u32) -> Option<Self>;
    fn word(self) -> u32;
}

macro_rules! enumerations {
    ($($name:ident),*) => {$(
        impl Enumeration for spirv::$name {
            fn from_word(word: u32) -> Option<Self> {
                Self::from_u32(word)
            }

            fn word(self) -> u32 {
                self as u32
            }
        }

        impl PartialEq<spirv::$name> for Code<spirv::$name> {
            fn eq(&self, other: &spirv::$name) -> bool {
                self.0 == *other as u32
            }
        }
    )*};
}

enumerations!(Capability, Decoration, ExecutionMode, BuiltIn);

/// A member of the enumeration `T`, which may be newer than the grammar and so have no name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Code<T>(u32, PhantomData<T>);

impl<T: Enumeration> Code<T> {
    pub const fn from_word(word: u32) -> Self {
        Self(word, PhantomData)
    }

    pub fn word(self) -> u32 {
        self.0
    }

    pub fn known(self) -> Option<T> {
        T::from_word(self.0)
    }
}

impl<T: Enumeration> From<T> for Code<T> {
    fn from(member: T) -> Self {
        Self::from_word(member.word())
    }
}

impl<T: Enumeration> fmt::Display for Code<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.known() {
            Some(member) => write!(f, "{member:?}"),
            None => write!(f, "{}", self.0),
        }
    }
}

impl<T: Enumeration> FromStr for Code<T> {
    type Err = std::num::ParseIntError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        text.parse::<T>().map(Self::from).or_else(|_| text.parse().map(Self::from_word))
    }
}
