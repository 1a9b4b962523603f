//! What SPIR-V's instructions are called, and which of their words are ids.
//!
//! The built-in [`Grammar`] is rspirv's, with a generated table of what Khronos has added since.
//! [`Grammar::parse`] extends it from a grammar file, so that a later extension can be read with no
//! new release. An instruction that the op table does not model becomes [`Op::Opaque`].

mod code;
mod entry;
mod instruction;
#[cfg(feature = "grammar-files")]
mod json;
#[rustfmt::skip]
// Only a grammar file needs the names of the kinds of operand.
#[cfg_attr(not(feature = "grammar-files"), allow(dead_code))]
mod table;

use crate::{Op, Spelling};
pub use code::{Code, Enumeration};
pub use entry::{Entry, lookup, opcode_named};
pub use instruction::{Class, Instruction, Kind, Operand, Quantifier};
use rspirv::grammar::INSTRUCTION_TABLE;
use rspirv::spirv::{self, Capability};
use std::borrow::Cow;
use std::fmt;
use std::ops::Range;
use std::sync::LazyLock;

/// The instructions and the enumerations of SPIR-V.
#[derive(Clone)]
pub struct Grammar {
    /// For each opcode, its place in `instructions`. One that the grammar lacks is past their end.
    places: Vec<u16>,
    instructions: Vec<Instruction>,
    enumerations: Vec<EnumerationInfo>,
    /// The operands of every instruction and the parameters of every enumerant.
    operands: Vec<Operand>,
    /// A capability, and one that it implicitly declares. They are sorted.
    implications: Vec<(u32, u32)>,
    glsl: [Option<Op>; 128],
}

/// Names one enumeration of a [`Grammar`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EnumerationId(u16);

impl EnumerationId {
    /// SPIR-V's `Decoration`.
    pub const DECORATION: EnumerationId = table::DECORATION;
    /// SPIR-V's mask `ImageOperands`.
    pub const IMAGE_OPERANDS: EnumerationId = table::IMAGE_OPERANDS;
    /// SPIR-V's mask `LoopControl`.
    pub const LOOP_CONTROL: EnumerationId = table::LOOP_CONTROL;
}

#[derive(Clone)]
struct EnumerationInfo {
    #[cfg_attr(not(feature = "grammar-files"), allow(dead_code))]
    name: Cow<'static, str>,
    /// Whether its members are bits, of which an operand may set several.
    is_mask: bool,
    /// The members that further operands follow, in ascending order, which is also the order of a
    /// mask's operands.
    parameters: Vec<(u32, Range<u32>)>,
}

/// A row of the generated table: a name, whether it is a mask, and the members with parameters.
type EnumerationRow = (&'static str, bool, &'static [(u32, &'static [Operand])]);

static BUILT_IN: LazyLock<Grammar> = LazyLock::new(Grammar::from_tables);

impl fmt::Debug for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Grammar({} instructions)", self.instructions.len())
    }
}

impl Grammar {
    /// The grammar that Planish was built with.
    #[inline]
    pub fn built_in() -> &'static Grammar {
        &BUILT_IN
    }

    fn from_tables() -> Grammar {
        let mut grammar = Grammar {
            places: Vec::with_capacity(8192),
            instructions: Vec::with_capacity(1024),
            enumerations: Vec::with_capacity(table::ENUMERATIONS.len()),
            operands: Vec::with_capacity(4608),
            implications: table::IMPLICATIONS.to_vec(),
            glsl: [None; 128],
        };
        grammar.implications.sort_unstable();
        for &(name, is_mask, members) in table::ENUMERATIONS {
            let parameters = members
                .iter()
                .map(|&(member, operands)| (member, grammar.pool(operands.iter().copied())))
                .collect();
            grammar.enumerations.push(EnumerationInfo { name: name.into(), is_mask, parameters });
        }
        for row in INSTRUCTION_TABLE.iter() {
            // The first of an opcode's names is its own, and the rest are aliases.
            if grammar.instruction(row.opcode as u32).is_none() {
                let operands = row.operands.iter().map(Operand::from_rspirv);
                grammar.set_instruction(row.opcode as u16, row.opname.into(), operands);
            }
        }
        for &(number, name, operands) in table::INSTRUCTIONS {
            grammar.set_instruction(number, name.into(), operands.iter().copied());
        }
        // The in-bounds form only adds a promise, which Vulkan makes no use of.
        let in_bounds = (Op::Access, Spelling::Core(spirv::Op::InBoundsAccessChain));
        for (op, spelling) in Op::ALL.iter().map(|&op| (op, op.spelling())).chain([in_bounds]) {
            match spelling {
                Spelling::Core(opcode) => {
                    let place = grammar.places[opcode as usize];
                    grammar.instructions[usize::from(place)].op = op;
                }
                Spelling::Glsl(number) => grammar.glsl[number as usize] = Some(op),
                Spelling::Own => {}
            }
        }
        grammar
    }

    fn pool(&mut self, operands: impl Iterator<Item = Operand>) -> Range<u32> {
        let start = self.operands.len() as u32;
        self.operands.extend(operands);
        start..self.operands.len() as u32
    }

    fn pooled(&self, range: &Range<u32>) -> &[Operand] {
        &self.operands[range.start as usize..range.end as usize]
    }

    /// Adds an instruction, or gives a known one other operands. That one keeps its name.
    fn set_instruction(
        &mut self,
        number: u16,
        name: Cow<'static, str>,
        operands: impl Iterator<Item = Operand>,
    ) {
        let range = self.pool(operands);
        let mut new = Instruction::new(number, name, self.pooled(&range), range.start);
        let number = usize::from(number);
        if self.places.len() <= number {
            self.places.resize(number + 1, u16::MAX);
        }
        match self.instructions.get_mut(usize::from(self.places[number])) {
            Some(old) => {
                new.name = std::mem::take(&mut old.name);
                new.op = old.op;
                *old = new;
            }
            None => {
                self.places[number] = self.instructions.len() as u16;
                self.instructions.push(new);
            }
        }
    }

    /// The instruction that has `opcode`.
    #[inline]
    pub fn instruction(&self, opcode: u32) -> Option<&Instruction> {
        self.instructions.get(usize::from(*self.places.get(opcode as usize)?))
    }

    /// The instruction that has `name`, which is given without its `Op`.
    pub fn instruction_named(&self, name: &str) -> Option<&Instruction> {
        let by_alias = || self.instruction(opcode_named(name)? as u32);
        self.instructions.iter().find(|instruction| instruction.name == name).or_else(by_alias)
    }

    /// The operands that follow the result type and the result id.
    #[inline]
    pub fn operands(&self, instruction: &Instruction) -> &[Operand] {
        self.pooled(&instruction.operands)
    }

    /// The operands that follow `word`, which is a member of an enumeration or a mask of its members.
    pub fn parameters(
        &self,
        enumeration: EnumerationId,
        word: u32,
    ) -> impl Iterator<Item = &Operand> {
        let info = &self.enumerations[usize::from(enumeration.0)];
        let is_given = move |member| if info.is_mask { word & member != 0 } else { word == member };
        let given = info.parameters.iter().filter(move |(member, _)| is_given(*member));
        given.flat_map(|(_, parameters)| self.pooled(parameters))
    }

    /// Whether a module that declares `declared` has `wanted`, itself or implicitly.
    pub fn implies(&self, declared: &[Code<Capability>], wanted: Code<Capability>) -> bool {
        if declared.contains(&wanted) {
            return true;
        }
        // A grammar file may hold a cycle, so each capability is visited once.
        let mut had: smallvec::SmallVec<[u32; 32]> = declared.iter().map(|it| it.word()).collect();
        let mut next = 0;
        while let Some(&stronger) = had.get(next) {
            next += 1;
            let start = self.implications.partition_point(|&(other, _)| other < stronger);
            for &(_, implied) in self.implications[start..].iter().take_while(|it| it.0 == stronger)
            {
                if !had.contains(&implied) {
                    had.push(implied);
                }
            }
        }
        had.contains(&wanted.word())
    }

    /// The opcodes whose operands, or whose enumerants' parameters, are not the same in `other`.
    pub fn differences(&self, other: &Grammar) -> Vec<u32> {
        let describe = |grammar: &Grammar, opcode| {
            let instruction = grammar.instruction(opcode)?;
            let mut operands = grammar.operands(instruction).to_vec();
            let mut members = Vec::new();
            for operand in grammar.operands(instruction) {
                if let Kind::Enumerant(id) = operand.kind {
                    for (member, range) in &grammar.enumerations[usize::from(id.0)].parameters {
                        members.push((*member, range.len()));
                        operands.extend_from_slice(grammar.pooled(range));
                    }
                }
            }
            Some((instruction.has_type, instruction.has_result, operands, members))
        };
        let opcodes = 0..self.places.len().max(other.places.len()) as u32;
        opcodes.filter(|&opcode| describe(self, opcode) != describe(other, opcode)).collect()
    }
}

/// The op that stands for an instruction of `GLSL.std.450`.
#[inline]
pub fn glsl_op(number: u32) -> Option<Op> {
    *BUILT_IN.glsl.get(number as usize)?
}
