//! The module as a whole: its features, its entry points and their modes.

use crate::boundary::{c_string, call, list, record};
use crate::{Annotation, Module, Value};
use spirv::ExecutionModel;

/// The top of a module, as it was when it was asked for. Numbers are SPIR-V's.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Header<'m> {
    /// The name of the target.
    pub target: &'m str,
    /// The minor version of SPIR-V 1.
    pub spirv_minor: u32,
    /// The addressing model.
    pub addressing: u32,
    /// The memory model.
    pub memory_model: u32,
    /// The [index](Value::index) of every value so far is below this.
    pub value_count: usize,
    /// The declared capabilities.
    pub capabilities: &'m [u32],
    /// The names of the declared extensions.
    pub extensions: Vec<&'m str>,
    /// The entry points, in the order that [`Module::set_entry_point`] indexes them.
    pub entry_points: Vec<EntryPoint<'m>>,
    /// The execution modes, each with its function.
    pub modes: Vec<(Value, Annotation<'m>)>,
    /// Every function.
    pub functions: &'m [Value],
    /// Variables and specialization constants, each after its operands.
    pub globals: &'m [Value],
}

/// A function that a pipeline stage can start at.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct EntryPoint<'m> {
    /// The name that the client API knows it by.
    pub name: &'m str,
    /// Its stage.
    pub stage: ExecutionModel,
    /// The function that it runs.
    pub function: Value,
    /// The variables that the input listed.
    pub variables: &'m [Value],
}

impl<'m> EntryPoint<'m> {
    /// An entry point that lists no variables.
    pub fn new(name: &'m str, stage: ExecutionModel, function: Value) -> Self {
        EntryPoint { name, stage, function, variables: &[] }
    }
}

impl Module {
    /// Reads the top of the module. Later edits do not change the result.
    pub fn header(&self) -> Header<'_> {
        let mut info = record!(ModuleInfo {});
        call!(self, module_info(&mut info));
        let entry_point = |index| {
            let mut found = record!(EntryPoint {});
            call!(self, entry_point(index, &mut found));
            let entry = EntryPoint::new(
                self.str(found.name)?,
                ExecutionModel::from_u32(found.stage)?,
                Value(found.function),
            );
            Some(EntryPoint { variables: self.slice(found.variables), ..entry })
        };
        let mode = |index| {
            let mut found = record!(Annotation {});
            call!(self, mode(index, &mut found));
            (
                Value(found.subject),
                Annotation { kind: found.kind, operands: self.slice(found.operands) },
            )
        };
        Header {
            target: self.str(info.target).unwrap_or_default(),
            spirv_minor: info.spirv_minor,
            addressing: info.addressing,
            memory_model: info.memory_model,
            value_count: info.value_count as usize,
            capabilities: self.slice(info.capabilities),
            extensions: (0..info.extension_count)
                .filter_map(|index| self.str(call!(self, extension(index))))
                .collect(),
            entry_points: (0..info.entry_point_count).map_while(entry_point).collect(),
            modes: (0..info.mode_count).map(mode).collect(),
            functions: self.slice(info.functions),
            globals: self.slice(info.globals),
        }
    }

    /// For a writer: the uniform work that has been hoisted, as a compute shader with handles of its
    /// own. Its one storage buffer is a uniform buffer of this module, at the same binding.
    pub fn with_preshader<T>(&self, read: impl FnOnce(&Module) -> T) -> Option<T> {
        let cx = call!(self, preshader());
        (!cx.is_null()).then(|| read(&Module { host: self.host, cx }))
    }

    /// The module as IR text.
    pub fn text(&self) -> &str {
        self.str(call!(self, text())).unwrap_or_default()
    }

    /// Declares a capability, unless the module has it.
    pub fn add_capability(&self, capability: spirv::Capability) {
        call!(self, add_capability(capability as u32));
    }

    /// Takes a capability away. The host declares it again if the module still needs it.
    pub fn remove_capability(&self, capability: spirv::Capability) {
        call!(self, remove_capability(capability as u32));
    }

    /// Declares an extension, unless the module has it.
    pub fn add_extension(&self, name: &str) {
        call!(self, add_extension(c_string(name).as_ptr()));
    }

    /// Replaces an entry point, or adds one where `index` is their count.
    pub fn set_entry_point(&self, index: u32, entry: EntryPoint) {
        let name = c_string(entry.name);
        let stage = entry.stage as u32;
        let variables = list(entry.variables);
        let entry = record!(EntryPoint {
            name: name.as_ptr(),
            stage,
            function: entry.function.0,
            variables,
        });
        call!(self, set_entry_point(index, &entry));
    }

    /// Removes the entry point at `index`. Its function stays.
    pub fn remove_entry_point(&self, index: u32) {
        call!(self, set_entry_point(index, std::ptr::null()));
    }

    /// Replaces an execution mode, or adds one where `index` is their count.
    pub fn set_mode(
        &self,
        index: u32,
        function: Value,
        mode: spirv::ExecutionMode,
        operands: &[Value],
    ) {
        let mode = record!(Annotation {
            subject: function.0,
            kind: mode as u32,
            operands: list(operands),
        });
        call!(self, set_mode(index, &mode));
    }

    /// Removes the execution mode at `index`.
    pub fn remove_mode(&self, index: u32) {
        call!(self, set_mode(index, std::ptr::null()));
    }
}
