//! The framing of a SPIR-V binary: its header, the length of each instruction, and its sections.
//!
//! One scan checks the framing, so the rest of the reader can step through instructions unchecked.

use super::inst::{Insts, opcode_of, word_count_of};
use planish_ir::grammar::Instruction;
use planish_ir::{Error, Grammar, Op, Result, Version};
use rspirv::spirv::{self, Op as Spv};
use std::ops::Range;

/// How many words come before the first instruction of a module.
pub const HEADER_WORDS: usize = 5;

/// Whether `bytes` start with SPIR-V's magic number, in either byte order.
pub fn has_magic(bytes: &[u8]) -> bool {
    let magic = spirv::MAGIC_NUMBER;
    bytes.starts_with(&magic.to_le_bytes()) || bytes.starts_with(&magic.to_be_bytes())
}

/// The words of a binary, in the host's byte order.
pub fn words(bytes: &[u8]) -> Result<Vec<u32>> {
    let (chunks, rest) = bytes.as_chunks::<4>();
    if bytes.is_empty() {
        return Err(Error::input("the input is empty"));
    }
    if !has_magic(bytes) {
        return Err(not_spirv());
    }
    if !rest.is_empty() {
        let message =
            format!("truncated SPIR-V: {} bytes are no whole number of words", bytes.len());
        return Err(Error::input(message));
    }
    Ok(if chunks[0] == spirv::MAGIC_NUMBER.to_le_bytes() {
        chunks.iter().map(|&chunk| u32::from_le_bytes(chunk)).collect()
    } else {
        chunks.iter().map(|&chunk| u32::from_be_bytes(chunk)).collect()
    })
}

fn not_spirv() -> Error {
    Error::input("not SPIR-V: it does not start with the magic number 0x07230203")
}

/// The help for an input that the grammar cannot explain.
pub(super) const NEWER_GRAMMAR: &str =
    "if the file is not damaged, give a newer spirv.core.grammar.json with --grammar FILE";

/// A binary whose framing has been checked.
pub(super) struct Binary<'w> {
    pub version: Version,
    /// Every id is below this.
    pub bound: u32,
    pub inst_count: usize,
    pub constant_count: usize,
    pub name_count: usize,
    pub decoration_count: usize,
    /// All that comes before the first function.
    pub preamble: Insts<'w>,
    /// The part of the preamble from the first to the last name or decoration.
    pub annotations: Insts<'w>,
    /// The part of the preamble from the first to the last entry point, execution mode or
    /// instruction that describes the source.
    pub directives: Insts<'w>,
    /// Each `OpFunction`, with all that follows it up to the next.
    pub functions: Vec<Insts<'w>>,
}

/// Checks the framing of `words`, and finds the sections.
pub(super) fn split<'w>(words: &'w [u32], grammar: &'w Grammar) -> Result<Binary<'w>> {
    let (version, bound) = read_header(words)?;
    let mut layout = Layout::default();
    let mut inst_count = 0;
    let mut start = HEADER_WORDS;
    while let Some(&first_word) = words.get(start) {
        let entry = check_instruction(first_word, start, words.len() - start, grammar)?;
        let end = start + word_count_of(first_word);
        // What the op table models says nothing of the layout, and is most of a module.
        if entry.op == Op::Opaque
            && let Some(opcode) = entry.known
        {
            layout.add(opcode, start..end);
        }
        inst_count += 1;
        start = end;
    }
    if !layout.has_memory_model {
        return Err(Error::input("truncated or invalid SPIR-V: it has no OpMemoryModel"));
    }
    if layout.is_in_function {
        return Err(Error::input("truncated SPIR-V: it ends inside a function"));
    }

    let insts = |span: Range<usize>| Insts::new(&words[span], grammar);
    let starts = &layout.function_starts;
    let preamble_end = starts.first().copied().unwrap_or(words.len());
    let ends = starts.iter().copied().skip(1).chain([words.len()]);
    Ok(Binary {
        version,
        bound,
        inst_count,
        constant_count: layout.constant_count,
        name_count: layout.name_count,
        decoration_count: layout.decoration_count,
        preamble: insts(HEADER_WORDS..preamble_end),
        annotations: insts(layout.annotations),
        directives: insts(layout.directives),
        functions: starts.iter().zip(ends).map(|(&start, end)| insts(start..end)).collect(),
    })
}

/// The version and the id bound.
pub(super) fn read_header(words: &[u32]) -> Result<(Version, u32)> {
    if words.first().is_some_and(|&magic| magic != spirv::MAGIC_NUMBER) {
        return Err(not_spirv());
    }
    let &[_magic, version, _generator, bound, _schema, ..] = words else {
        return Err(Error::input("truncated SPIR-V: it ends inside its header"));
    };
    let [_, major, minor, _] = version.to_be_bytes();
    let version = Version::new(major, minor).ok_or_else(|| {
        Error::input(format!("this is SPIR-V {major}.{minor}, and Planish reads 1.0 to 1.6"))
    })?;
    Ok((version, bound))
}

/// The grammar's entry for the instruction at word `at`, from where the binary has `remaining` words.
#[inline(always)]
pub(crate) fn check_instruction(
    first_word: u32,
    at: usize,
    remaining: usize,
    grammar: &Grammar,
) -> Result<&Instruction> {
    match grammar.instruction(opcode_of(first_word)) {
        Some(entry) if (1..=remaining).contains(&word_count_of(first_word)) => Ok(entry),
        entry => Err(bad_instruction(first_word, at, remaining, entry)),
    }
}

#[cold]
fn bad_instruction(
    first_word: u32,
    at: usize,
    remaining: usize,
    entry: Option<&Instruction>,
) -> Error {
    let opcode = opcode_of(first_word);
    let len = word_count_of(first_word);
    match entry {
        _ if len == 0 => {
            let message = format!("word {at} starts no instruction: opcode {opcode}, length 0");
            Error::input(message).with_help("the file is damaged")
        }
        None => {
            let message = format!("opcode {opcode}, at word {at}, is not in Planish's grammar");
            Error::input(message).with_help(NEWER_GRAMMAR)
        }
        Some(entry) => Error::input(format!(
            "truncated SPIR-V: the Op{} at word {at} has {len} words, and {remaining} remain",
            entry.name()
        )),
    }
}

/// Where the sections are, in words, as far as the scan has come.
#[derive(Default)]
struct Layout {
    annotations: Range<usize>,
    directives: Range<usize>,
    function_starts: Vec<usize>,
    constant_count: usize,
    name_count: usize,
    decoration_count: usize,
    has_memory_model: bool,
    is_in_function: bool,
}

impl Layout {
    #[inline]
    fn add(&mut self, opcode: Spv, inst: Range<usize>) {
        match opcode {
            Spv::Function => {
                self.function_starts.push(inst.start);
                self.is_in_function = true;
            }
            Spv::FunctionEnd => self.is_in_function = false,
            _ if !self.function_starts.is_empty() => {}
            Spv::Constant | Spv::ConstantComposite => self.constant_count += 1,
            Spv::MemoryModel => self.has_memory_model = true,
            Spv::EntryPoint
            | Spv::ExecutionMode
            | Spv::ExecutionModeId
            | Spv::Source
            | Spv::SourceContinued
            | Spv::SourceExtension
            | Spv::ModuleProcessed
            | Spv::SamplerImageAddressingModeNV => extend(&mut self.directives, inst),
            Spv::Name | Spv::MemberName => {
                self.name_count += 1;
                extend(&mut self.annotations, inst);
            }
            _ if opcode.is_annotation() => {
                self.decoration_count += 1;
                extend(&mut self.annotations, inst);
            }
            _ => {}
        }
    }
}

/// Makes a section reach to the end of `inst`. An empty one starts there too.
fn extend(section: &mut Range<usize>, inst: Range<usize>) {
    if section.start == section.end {
        section.start = inst.start;
    }
    section.end = inst.end;
}

/// How many instructions a binary has between each `OpFunction` and its end, source lines aside.
pub fn body_instructions(bytes: &[u8]) -> Result<usize> {
    let words = words(bytes)?;
    let mut at = HEADER_WORDS;
    let mut is_in_function = false;
    let mut count = 0;
    while let Some(&first_word) = words.get(at) {
        at += word_count_of(first_word).max(1);
        match Spv::from_u32(opcode_of(first_word)) {
            Some(Spv::Function) => is_in_function = true,
            Some(Spv::FunctionEnd) => is_in_function = false,
            Some(Spv::Line | Spv::NoLine) => {}
            _ if is_in_function => count += 1,
            _ => {}
        }
    }
    Ok(count)
}
