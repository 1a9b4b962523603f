//! Encodes a prepared module as a SPIR-V binary.
//!
//! Ids, types and constants are given out as they are first needed, so the same module always
//! gives the same words, and what nothing uses is not written.

mod annotations;
mod body;
mod debug_info;
mod declarations;
mod flow;
mod handles;
mod instructions;
mod loops;
mod section;
mod selections;
mod types;

use crate::interface::Interfaces;
use crate::{Prepared, renumber};
use body::Body;
use debug_info::DebugState;
use declarations::Words;
use planish_ir::{
    Error, ErrorKind, HashMap, IdOrder, Module, Op, Result, Table, Type, Value, Version,
};
use rspirv::binary::Assemble;
use rspirv::spirv::Op as Spv;
use section::Section;

impl Prepared {
    /// The words of the module, in its own version. It fails only on a limit of SPIR-V's.
    pub fn encode(&self) -> Result<Vec<u32>> {
        let m = &self.module;
        let mut writer = Writer::new(m, self.zero, self.has_storage_only);
        writer.globals();
        let (imported, defined): (Vec<_>, Vec<_>) =
            m.functions().iter().partition(|&&function| m.first(m.body(function)).is_none());
        for function in imported.into_iter().chain(defined) {
            writer.function(function);
        }
        writer.debug_nodes();
        let mut words = writer.finish()?;
        match m.header.id_order {
            IdOrder::Compact => renumber::compact(&mut words, m.grammar())?,
            IdOrder::Canonical => renumber::canonicalize(&mut words, m.grammar())?,
            _ => {}
        }
        if words[renumber::BOUND_WORD] > m.header.id_limit {
            return Err(too_large());
        }
        Ok(words)
    }
}

fn too_large() -> Error {
    let message = "the output needs more ids, or a longer instruction, than SPIR-V allows";
    Error::new(ErrorKind::Limit, message)
}

/// A result id. Zero stands for none yet.
type Id = u32;

struct Writer<'m> {
    module: &'m Module,
    /// The selector of the switch that stands for a scope.
    zero: Value,
    /// Whether the module has an 8-bit or 16-bit type that it cannot compute with.
    has_storage_only: bool,
    bound: Id,
    /// The id of each value, and the label of each block.
    ids: Table<Value, Id>,
    type_ids: Table<Type, Id>,
    /// The values that have a result id of their own, where they may be named.
    written: Table<Value, bool>,
    /// The declarations of the module that are written, or whose operands are being written.
    started: Table<Value, bool>,
    signatures: HashMap<Vec<Id>, Id>,
    /// The types that SPIR-V allows only once, by opcode and operands. The IR interns those that it
    /// models, so this is kept only for a module with opaque types.
    unique_types: Option<HashMap<Words, Id>>,
    /// The pointers that have an `OpTypeForwardPointer`, and that wait for their struct.
    forward_pointers: Vec<Type>,
    /// How many structs are having their members declared.
    open_structs: u32,
    /// The import of `GLSL.std.450`.
    glsl: Id,
    imports: Section,
    strings: Section,
    annotations: Section,
    declarations: Section,
    body: Body,
    debug: DebugState,
}

impl<'m> Writer<'m> {
    fn new(module: &'m Module, zero: Value, has_storage_only: bool) -> Self {
        let is_opaque = |&ty: &Type| !module.opaque_operands(ty).is_empty();
        let has_opaque_types = module.defined_types().iter().any(is_opaque);
        Writer {
            module,
            zero,
            has_storage_only,
            bound: 1,
            ids: module.table(),
            type_ids: Table::new(module.all_types().len()),
            written: module.table(),
            started: Table::default(),
            signatures: HashMap::default(),
            unique_types: has_opaque_types.then(HashMap::default),
            forward_pointers: Vec::new(),
            open_structs: 0,
            glsl: 0,
            imports: Section::default(),
            strings: Section::default(),
            annotations: Section::with_capacity(512),
            declarations: Section::with_capacity(2048),
            body: Body::with_capacity(module.value_count()),
            debug: DebugState::default(),
        }
    }

    #[inline]
    fn fresh(&mut self) -> Id {
        self.bound += 1;
        self.bound - 1
    }

    fn entry_points(&mut self) -> Section {
        let m = self.module;
        let mut section = Section::default();
        let interfaces = Interfaces::of(m);
        for entry in &m.entry_points {
            let mut words = vec![entry.stage as u32, self.id(entry.function.value())];
            words.extend(section::string_words(entry.name.as_bytes()));
            words.extend(interfaces.listed(m, entry).into_iter().map(|variable| self.id(variable)));
            section.inst(Spv::EntryPoint, &words);
        }
        for mode in &m.header.modes {
            let takes_ids = mode.operands.iter().any(|&operand| m.op(operand) != Op::Literal);
            let head = [self.id(mode.function.value()), mode.mode.word()];
            let words = self.words(&head, &mode.operands);
            section.inst(if takes_ids { Spv::ExecutionModeId } else { Spv::ExecutionMode }, &words);
        }
        section
    }

    fn finish(mut self) -> Result<Vec<u32>> {
        let header = &self.module.header;
        let [mut features, mut model, mut sources, mut processes] = <[Section; 4]>::default();
        for capability in &header.capabilities {
            features.inst(Spv::Capability, &[capability.word()]);
        }
        for name in &header.extensions {
            features
                .inst(Spv::Extension, &section::string_words(name.as_bytes()).collect::<Vec<_>>());
        }
        model.inst(Spv::MemoryModel, &[header.addressing as u32, header.memory_model as u32]);
        let entry_points = self.entry_points();
        for source in &header.sources {
            let words = self.words(&[], &source.operands);
            match source.opcode {
                Spv::ModuleProcessed if header.version == Version::V1_0 => {}
                Spv::ModuleProcessed => processes.inst(source.opcode, &words),
                _ if !source.is_debug() => model.inst(source.opcode, &words),
                _ => sources.inst(source.opcode, &words),
            }
        }
        let names = self.names();
        let sections = [
            &features,
            &self.imports,
            &model,
            &entry_points,
            &self.strings,
            &sources,
            &names,
            &processes,
            &self.annotations,
            &self.declarations,
        ];
        if self.body.code.overflowed || sections.iter().any(|section| section.overflowed) {
            return Err(too_large());
        }
        let mut head = rspirv::dr::ModuleHeader::new(self.bound);
        head.set_version(1, header.version.minor());
        let head = head.assemble();
        let parts = || std::iter::once(&head).chain(sections.iter().map(|section| &section.words));

        // The code is most of a large module, and moves up in its own pages to make room for the rest.
        let mut words = self.body.code.words;
        let code_len = words.len();
        let code_start: usize = parts().map(Vec::len).sum();
        words.resize(code_start + code_len, 0);
        words.copy_within(..code_len, code_start);
        let mut start = 0;
        for part in parts() {
            words[start..][..part.len()].copy_from_slice(part);
            start += part.len();
        }
        words.shrink_to_fit();
        Ok(words)
    }
}
