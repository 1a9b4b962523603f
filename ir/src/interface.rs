//! What a module tells its consumer: the features it needs, and its entry points.

use crate::{Code, Function, Grammar, HashSet, Module, Op, Value, Version};
use rspirv::spirv::{self, AddressingModel, Capability, ExecutionModel, MemoryModel};
use std::sync::Arc;

/// What one function can reach. [`Module::reachable_from`] finds it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reachable {
    /// That function, and then its callees in breadth-first order.
    pub functions: Vec<Function>,
    /// The functions, variables and opaque declarations that those name.
    pub used: HashSet<Value>,
}

/// The declarations at the top of a module.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Header {
    /// The version of SPIR-V that the module is valid in, and is written as.
    pub version: Version,
    /// The capabilities that it declares.
    pub capabilities: Vec<Code<Capability>>,
    /// The names of the extensions that it declares.
    pub extensions: Vec<String>,
    /// The first operand of `OpMemoryModel`.
    pub addressing: AddressingModel,
    /// The second operand of `OpMemoryModel`.
    pub memory_model: MemoryModel,
    /// The execution modes of all entry points.
    pub modes: Vec<ExecutionMode>,
    /// What the module says of its source and of the tools that it went through, and any directive
    /// that follows its memory model.
    pub sources: Vec<Directive>,
    /// The grammar that the module was read with, unless that is the built-in one.
    pub grammar: Option<Arc<Grammar>>,
    /// How the ids are numbered when it is written as SPIR-V.
    pub id_order: IdOrder,
    /// The largest id bound that it may be written with.
    pub id_limit: u32,
}

/// A way to number the ids of a binary.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum IdOrder {
    /// As the writer first needs them.
    #[default]
    FirstUse,
    /// From 1 with no gap, in the order of their first mention.
    Compact,
    /// By what they stand for, so that modules which are alike compress well together.
    Canonical,
}

impl Default for Header {
    fn default() -> Self {
        Header {
            version: Version::V1_3,
            capabilities: vec![Capability::Shader.into()],
            extensions: Vec::new(),
            addressing: AddressingModel::Logical,
            memory_model: MemoryModel::GLSL450,
            modes: Vec::new(),
            sources: Vec::new(),
            grammar: None,
            id_order: IdOrder::default(),
            id_limit: crate::limits::ID_BOUND,
        }
    }
}

impl Header {
    /// Whether the module declares `capability` itself.
    pub fn has(&self, capability: Capability) -> bool {
        self.capabilities.contains(&capability.into())
    }

    /// Declares an extension, unless it is declared already.
    pub fn add_extension(&mut self, name: &str) {
        if !self.extensions.iter().any(|known| known == name) {
            self.extensions.push(name.to_owned());
        }
    }
}

/// An instruction that is no value and is written back as it came, such as `OpSource`.
#[derive(Clone, Debug)]
pub struct Directive {
    /// Its opcode.
    pub opcode: spirv::Op,
    /// Its operands, as literals, text and strings.
    pub operands: Vec<Value>,
}

impl Directive {
    /// Whether it is debug information, which can go without changing what the module means.
    pub fn is_debug(&self) -> bool {
        self.opcode != spirv::Op::SamplerImageAddressingModeNV
    }
}

/// A mode of every entry point that runs `function`.
#[derive(Clone, Debug)]
pub struct ExecutionMode {
    /// The function of the entry points.
    pub function: Function,
    /// Which mode it is.
    pub mode: Code<spirv::ExecutionMode>,
    /// Its operands: literals, or constants for a mode that takes ids.
    pub operands: Vec<Value>,
}

/// A function that a pipeline can run as one of its stages.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EntryPoint {
    /// The stage.
    pub stage: ExecutionModel,
    /// The function, which takes and returns nothing.
    pub function: Function,
    /// The name by which a pipeline asks for it.
    pub name: String,
    /// The variables that the input listed. A writer adds those that its version also wants.
    pub interface: Vec<Value>,
}

impl EntryPoint {
    /// An entry point that lists no variables yet.
    pub fn new(stage: ExecutionModel, function: Function, name: impl Into<String>) -> Self {
        Self { stage, function, name: name.into(), interface: Vec::new() }
    }
}

impl Module {
    /// The grammar of the module's opaque instructions and types.
    #[inline]
    pub fn grammar(&self) -> &Grammar {
        self.header.grammar.as_deref().unwrap_or_else(|| Grammar::built_in())
    }

    /// Whether the module declares `capability`, or another that implies it.
    pub fn has_capability(&self, capability: Capability) -> bool {
        self.grammar().implies(&self.header.capabilities, capability.into())
    }

    /// Whether an entry point runs `function`.
    pub fn is_entry_point(&self, function: Function) -> bool {
        self.entry_points.iter().any(|entry| entry.function == function)
    }

    /// The functions that entry points run. To ask of many functions, this is the quicker way.
    #[doc(hidden)]
    pub fn entry_functions(&self) -> HashSet<Function> {
        self.entry_points.iter().map(|entry| entry.function).collect()
    }

    /// The functions that are [exported](Module::is_exported), in their order.
    #[doc(hidden)]
    pub fn exported_functions(&self) -> Vec<Function> {
        if self.entry_points.len() < 2 {
            return self.functions.iter().copied().filter(|&it| self.is_exported(it)).collect();
        }
        let entry_functions = self.entry_functions();
        let is_exported = |function: &Function| {
            entry_functions.contains(function)
                || self.has_decoration(*function, spirv::Decoration::LinkageAttributes)
        };
        self.functions.iter().copied().filter(is_exported).collect()
    }

    /// Removes the entry points that `keep` refuses, and the execution modes that only they had.
    pub fn retain_entry_points(&mut self, keep: impl FnMut(&EntryPoint) -> bool) {
        self.entry_points.retain(keep);
        let kept = self.entry_functions();
        self.header.modes.retain(|mode| kept.contains(&mode.function));
    }

    /// The functions, variables and opaque declarations that `function` and its callees name.
    pub fn used_by(&self, function: Function) -> HashSet<Value> {
        self.reachable_from(function).used
    }

    /// Follows the calls from `function`, and collects what the code on the way names.
    pub fn reachable_from(&self, function: Function) -> Reachable {
        let mut functions = vec![function];
        let mut used = HashSet::default();
        let mut visited = 0;
        while let Some(&function) = functions.get(visited) {
            self.walk(self.body(function), &mut |inst| {
                for &arg in self.args(inst) {
                    if matches!(self.op(arg), Op::Global | Op::Opaque | Op::Function)
                        && used.insert(arg)
                        && let Some(callee) = self.as_function(arg)
                    {
                        functions.push(callee);
                    }
                }
            });
            visited += 1;
        }
        Reachable { functions, used }
    }

    /// Whether something outside the module may call `function`. In a module with no entry point,
    /// which is a library, that holds for them all.
    pub fn is_exported(&self, function: Function) -> bool {
        self.entry_points.is_empty()
            || self.is_entry_point(function)
            || self.has_decoration(function, spirv::Decoration::LinkageAttributes)
    }

    /// The operands of an execution mode of `function`, if it has that mode.
    pub fn mode(&self, function: Function, mode: spirv::ExecutionMode) -> Option<&[Value]> {
        let mut modes = self.header.modes.iter();
        modes.find(|m| m.function == function && m.mode == mode).map(|m| &m.operands[..])
    }
}
