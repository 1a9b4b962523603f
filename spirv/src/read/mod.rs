//! Reads a SPIR-V binary. Every other language arrives through here.
//!
//! | Step | Files |
//! | --- | --- |
//! | Check the framing, and find the sections | `binary`, `inst` |
//! | Index the names and decorations by their target | `annotations` |
//! | Translate types, constants and global variables | `types`, `declarations` |
//! | Read source lines and rich debug information, wherever they stand | `debug_info` |
//! | Build each function's CFG | `functions`, `cfg`, `joins` |
//! | Turn the CFG into a tree of constructs, translating instructions on the way | `structurize`, `scopes`, `instructions` |
//! | Translate entry points and execution modes, which name what follows them | `declarations` |
//! | Mend the types that differ before legalization, where that is asked for | `mismatches` |
//!
//! The IR's verifier then checks the result. `verify` is no part of this: it checks what we write.

mod annotations;
mod binary;
mod cfg;
mod debug_info;
mod declarations;
mod functions;
mod inst;
mod instructions;
mod joins;
mod mismatches;
mod operands;
mod scopes;
mod structurize;
mod types;
mod verify;

use crate::Shader;
use annotations::Annotations;
use binary::Binary;
pub use binary::HEADER_WORDS;
pub(crate) use binary::check_instruction;
pub use binary::{body_instructions, has_magic, words};
use bumpalo::Bump;
use cfg::BlockId;
use debug_info::Position;
use inst::Inst;
use planish_ir::debug::NodeId;
use planish_ir::{
    Error, ErrorKind, Grammar, HashMap, Location, Module, Result, Type, Value, limits,
};
use rspirv::spirv::{self, Capability};
use scopes::Scopes;
use std::borrow::Cow;
use std::sync::Arc;
pub use verify::verify;

/// Reads and verifies a module, whose words may be in either byte order.
pub fn read(words: &[u32]) -> Result<Shader> {
    read_with(words, None)
}

/// The same, by a grammar that may be newer than the built-in one.
pub fn read_with(words: &[u32], grammar: Option<&Arc<Grammar>>) -> Result<Shader> {
    Reading { grammar, ..Reading::default() }.read(words)
}

/// The choices of how a binary is read.
#[derive(Clone, Copy, Debug)]
pub struct Reading<'g> {
    /// A grammar that may be newer than the built-in one.
    pub grammar: Option<&'g Arc<Grammar>>,
    /// The largest id bound of the input, and of the output.
    pub id_limit: u32,
    /// Whether types may differ as they do in HLSL before legalization.
    pub is_before_legalization: bool,
}

impl Default for Reading<'_> {
    fn default() -> Self {
        Reading { grammar: None, id_limit: limits::ID_BOUND, is_before_legalization: false }
    }
}

/// The reader has a slot for each id. Where the bound is further than this past the size of the
/// module, the ids are first made dense.
const SPARE_IDS: usize = 1 << 20;

impl Reading<'_> {
    /// Reads and verifies a module, whose words may be in either byte order.
    pub fn read(self, words: &[u32]) -> Result<Shader> {
        let mut words = Cow::Borrowed(words);
        if words.first() == Some(&spirv::MAGIC_NUMBER.swap_bytes()) {
            words = words.iter().map(|word| word.swap_bytes()).collect();
        }
        let (_, bound) = binary::read_header(&words)?;
        if bound > self.id_limit {
            let message = format!("the id bound {bound} is over the limit of {}", self.id_limit);
            return Err(Error::new(ErrorKind::Limit, message));
        }
        if bound as usize > words.len() + SPARE_IDS {
            let grammar = self.grammar.map_or(Grammar::built_in(), |newer| newer);
            crate::renumber::compact(words.to_mut(), grammar)?;
        }

        let mut shader = planish_ir::with_scratch(|scratch| translate(&words, self, scratch))?;
        let module = &mut shader.module;
        module.header.id_limit = self.id_limit;
        module.mark_features_declared();
        let mut verdict = planish_ir::verify(module);
        if self.is_before_legalization
            && verdict.as_ref().is_err_and(|it| it.kind() == ErrorKind::Verify)
        {
            mismatches::mend(module);
            shader.has_mismatched_types = true;
            verdict = planish_ir::verify(module);
        }
        verdict.map_err(|error| match error.kind() {
            ErrorKind::Verify => error.within(ErrorKind::Input, "invalid SPIR-V"),
            _ => error,
        })?;
        Ok(shader)
    }
}

fn translate(words: &[u32], reading: Reading, scratch: &Bump) -> Result<Shader> {
    let newer = reading.grammar;
    let grammar = newer.map_or(Grammar::built_in(), |newer| newer);
    let binary = binary::split(words, grammar)?;
    let mut reader = Reader {
        grammar,
        module: Module::with_capacity(binary.inst_count * 2),
        signatures: Vec::new(),
        later_pointers: None,
        slots: scratch.alloc_slice_fill_copy(binary.bound as usize, Slot::Undefined),
        annotations: Annotations::default(),
        scopes: Scopes::with_capacity(binary.inst_count),
        location: None,
        position: Position::default(),
        has_opaque_data_types: false,
        is_before_legalization: reading.is_before_legalization,
        text: Vec::new(),
        warnings: Vec::new(),
    };
    reader.module.header.version = binary.version;
    reader.module.header.grammar = newer.cloned();
    reader.module.header.capabilities.clear();
    reader.read_module(&binary)?;
    Ok(Shader { warnings: reader.warnings, ..Shader::new(reader.module) })
}

/// What an id stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Slot {
    Undefined,
    Value(Value),
    Type(Type),
    /// A pointer or a struct that a forward pointer made ahead of its instruction.
    Forward(Type),
    /// An index into [`Reader::signatures`].
    Signature(u32),
    /// A block of the current function.
    Label(BlockId),
    /// The instruction set `GLSL.std.450`.
    Glsl,
    /// The instruction set of rich debug information, with its name.
    DebugSet(Value),
    /// One of its forerunners, which are not kept.
    OldDebugSet,
    /// A declaration of rich debug information.
    Node(NodeId),
    /// Something that is not kept.
    Dropped,
}

struct Reader<'w> {
    grammar: &'w Grammar,
    module: Module,
    /// The parameter types of each `OpTypeFunction`.
    signatures: Vec<&'w [u32]>,
    /// Each `OpTypePointer` after the first forward pointer, by its id.
    later_pointers: Option<HashMap<u32, Inst<'w>>>,
    /// Indexed by id.
    slots: &'w mut [Slot],
    annotations: Annotations<'w>,
    scopes: Scopes,
    /// The line that instructions are now on.
    location: Option<Location>,
    /// What that was made of.
    position: Position,
    /// Whether there is a type that the IR does not model and that arithmetic may be done on.
    has_opaque_data_types: bool,
    is_before_legalization: bool,
    /// The string that was last decoded.
    text: Vec<u8>,
    warnings: Vec<String>,
}

#[cold]
fn unbindable(id: u32) -> Error {
    Error::input(format!("%{id} is defined twice, or is out of bounds"))
}

impl<'w> Reader<'w> {
    fn read_module(&mut self, binary: &Binary<'w>) -> Result<()> {
        // Folding adds a few constants to those of the input.
        self.module.reserve_constants(binary.constant_count + binary.constant_count / 8 + 24);
        self.collect_annotations(binary)?;
        let mut rest = binary.preamble;
        while let Some(inst) = rest.next() {
            self.read_declaration(inst, rest).map_err(|error| inst.blame(error))?;
        }
        self.finish_debug_nodes(binary.preamble);
        self.read_functions(&binary.functions)?;
        for inst in binary.directives {
            self.read_directive(inst).map_err(|error| inst.blame(error))?;
        }
        self.finish_annotations()?;
        if self.module.header.has(Capability::Kernel) {
            return Err(Error::input("this is an OpenCL kernel, and Planish reads shaders"));
        }
        if self.module.entry_points.is_empty() && !self.module.header.has(Capability::Linkage) {
            return Err(Error::input("truncated or invalid SPIR-V: it has no entry point"));
        }
        Ok(())
    }

    #[inline]
    fn slot(&self, id: u32) -> Slot {
        self.slots.get(id as usize).copied().unwrap_or(Slot::Undefined)
    }

    /// Says what `id` stands for from now on.
    #[inline(always)]
    fn bind(&mut self, id: u32, slot: Slot) -> Result<()> {
        match self.slots.get_mut(id as usize) {
            Some(free @ (Slot::Undefined | Slot::Forward(_))) if id != 0 => *free = slot,
            _ => return Err(unbindable(id)),
        }
        Ok(())
    }

    /// Binds `id` to `value`, which gets the id's name and decorations.
    #[inline(always)]
    fn define(&mut self, id: u32, value: Value) -> Result<()> {
        self.bind(id, Slot::Value(value))?;
        self.annotate_value(id, value)
    }

    #[cold]
    fn misused(&self, id: u32, wanted: &str) -> Error {
        Error::input(match self.slot(id) {
            Slot::Undefined => format!("%{id} is not defined before its use"),
            _ => format!("%{id} is not {wanted}"),
        })
    }

    #[inline]
    fn ty(&self, id: u32) -> Result<Type> {
        match self.slot(id) {
            Slot::Type(ty) | Slot::Forward(ty) => Ok(ty),
            _ => Err(self.misused(id, "a type")),
        }
    }

    /// The operand that `id` stands for, here.
    #[inline(always)]
    fn value(&mut self, id: u32) -> Result<Value> {
        match self.slot(id) {
            Slot::Value(value) if self.scopes.is_visible(value) => Ok(value),
            _ => self.value_slow_path(id),
        }
    }

    #[cold]
    fn value_slow_path(&mut self, id: u32) -> Result<Value> {
        match self.slot(id) {
            Slot::Value(value) => self.scopes.bring_into_scope(&mut self.module, value),
            Slot::Type(ty) | Slot::Forward(ty) => Ok(self.module.type_ref(ty)),
            _ => Err(self.misused(id, "a value")),
        }
    }

    fn warn(&mut self, message: &str) {
        if !self.warnings.iter().any(|known| known == message) {
            self.warnings.push(message.to_owned());
        }
    }
}
