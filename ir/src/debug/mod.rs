//! Rich debug information: `NonSemantic.Shader.DebugInfo.100`, and its later versions.
//!
//! None of it is an instruction or a use, so no pass can see it by accident, and it cannot change
//! the code. It has three parts:
//!
//! | Part | In SPIR-V | In LLVM |
//! | --- | --- | --- |
//! | A [`Node`] | A declaration, such as `DebugSource` or `DebugLocalVariable` | `DINode` |
//! | The [`Place`] of a [`Location`] | `DebugLine` and `DebugScope` | `DILocation` |
//! | A [`Record`] | `DebugDeclare` or `DebugValue` | `DbgVariableRecord` |
//!
//! A value that one of them names may have been removed. The writer then says that the variable is
//! not available. This module is shared among Planish's crates, and may change in any release.

mod places;
mod records;

use crate::arena::Arena;
use crate::compact::Renumbering;
pub use crate::ids::NodeId;
use crate::{Function, HashMap, Location, Module, Op, Table, Value};
pub use places::{Place, Scope, Span};
pub use records::{Record, RecordKind, Variable};

/// The numbers of the instructions that Planish makes or looks into.
#[allow(missing_docs)]
pub mod number {
    pub const NONE: u32 = 0;
    pub const GLOBAL_VARIABLE: u32 = 18;
    pub const FUNCTION: u32 = 20;
    pub const LEXICAL_BLOCK: u32 = 21;
    pub const SCOPE: u32 = 23;
    pub const NO_SCOPE: u32 = 24;
    pub const INLINED_AT: u32 = 25;
    pub const LOCAL_VARIABLE: u32 = 26;
    pub const DECLARE: u32 = 28;
    pub const VALUE: u32 = 29;
    pub const EXPRESSION: u32 = 31;
    pub const SOURCE: u32 = 35;
    pub const FUNCTION_DEFINITION: u32 = 101;
    pub const LINE: u32 = 103;
    pub const NO_LINE: u32 = 104;
}

/// An operand of a [`Node`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    /// Another node, which may come later.
    Node(NodeId),
    /// A constant of type `u32`.
    Number(u32),
    /// A string, a type, a constant or a declaration of the module.
    Value(Value),
    /// A declaration that has been removed.
    Gone,
}

/// One declaration of the instruction set.
#[derive(Clone, Debug)]
pub struct Node {
    /// Its [number] in the set.
    pub number: u32,
    /// What follows the number.
    pub operands: Vec<Operand>,
}

/// What a `DebugFunctionDefinition` says of the function that it stands in.
#[derive(Clone, Copy, Debug)]
pub struct Definition {
    /// The `DebugFunction`.
    pub function: NodeId,
    /// Where the instruction stood.
    pub location: Option<Location>,
}

/// All the rich debug information of a module.
#[derive(Clone, Debug, Default)]
pub struct DebugInfo {
    /// The name that the instruction set is imported by, which has its version.
    pub set_name: Vec<u8>,
    /// The functions of the module that have a definition.
    pub definitions: HashMap<Function, Definition>,
    nodes: Arena<NodeId, Node>,
    places: Table<Location, Option<Place>>,
    /// The records that follow each instruction, and those that each block starts with.
    records: HashMap<Value, Vec<Record>>,
}

impl DebugInfo {
    /// Adds a node after all others.
    pub fn add_node(&mut self, number: u32, operands: Vec<Operand>) -> NodeId {
        self.nodes.alloc(Node { number, operands })
    }

    /// Every node, in the order of the input.
    pub fn node_ids(&self) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        (0..self.nodes.len()).map(NodeId::at)
    }

    /// The node that has an id.
    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id]
    }

    /// The same, to change it.
    pub fn node_mut(&mut self, id: NodeId) -> &mut Node {
        &mut self.nodes[id]
    }

    /// Whether a node names itself or a later one, and so needs `OpExtInstWithForwardRefsKHR`.
    pub fn refers_forward(&self, id: NodeId) -> bool {
        let is_later = |operand: &Operand| matches!(*operand, Operand::Node(other) if other >= id);
        self.nodes[id].operands.iter().any(is_later)
    }

    /// The `DebugExpression` that leaves a value as it is.
    pub fn empty_expression(&mut self) -> NodeId {
        let is_empty = |node: &Node| node.number == number::EXPRESSION && node.operands.is_empty();
        let known = self.node_ids().find(|&id| is_empty(&self.nodes[id]));
        known.unwrap_or_else(|| self.add_node(number::EXPRESSION, Vec::new()))
    }

    /// Turns each `DebugGlobalVariable` of one of `globals` into a `DebugLocalVariable` of the same
    /// scope, and gives the nodes.
    pub fn make_local(&mut self, globals: &crate::HashSet<Value>) -> HashMap<Value, NodeId> {
        let mut locals = HashMap::default();
        for id in self.node_ids() {
            let node = &mut self.nodes[id];
            if node.number == number::GLOBAL_VARIABLE
                && let [name, ty, source, line, column, scope, _, Operand::Value(global), flags, ..] =
                    node.operands[..]
                && globals.contains(&global)
            {
                node.number = number::LOCAL_VARIABLE;
                node.operands = vec![name, ty, source, line, column, scope, flags];
                locals.insert(global, id);
            }
        }
        locals
    }
}

impl Module {
    /// The rich debug information, if the module has any.
    #[doc(hidden)]
    #[inline]
    pub fn debug_info(&self) -> Option<&DebugInfo> {
        self.debug.as_deref()
    }

    /// The same, to change it.
    #[doc(hidden)]
    #[inline]
    pub fn debug_info_mut(&mut self) -> Option<&mut DebugInfo> {
        self.debug.as_deref_mut()
    }

    /// The same, which starts empty if the module has none.
    #[doc(hidden)]
    pub fn ensure_debug_info(&mut self) -> &mut DebugInfo {
        self.debug.get_or_insert_default()
    }

    /// Drops the rich debug information, and the source lines that only it gave.
    #[doc(hidden)]
    pub fn strip_debug_info(&mut self) {
        let Some(debug) = self.debug.take() else { return };
        for node in self.nodes.iter_mut() {
            node.location = node.location.filter(|&location| debug.has_plain_line(location));
        }
    }

    /// Replaces each value that a node or a record names by what `follow` gives for it.
    fn follow_debug_values(&mut self, mut follow: impl FnMut(&Module, Value) -> Option<Value>) {
        let Some(mut debug) = self.debug.take() else { return };
        for operand in debug.nodes.iter_mut().flat_map(|node| &mut node.operands) {
            if let Operand::Value(value) = *operand {
                *operand = follow(self, value).map_or(Operand::Gone, Operand::Value);
            }
        }
        for record in debug.records.values_mut().flatten() {
            record.value = record.value.and_then(|value| follow(self, value));
        }
        self.debug = Some(debug);
    }

    /// Gives the debug information the ids that [compaction](Module::compact) has chosen. The
    /// constants that only it names come last, so that the code has the ids that it has without it.
    pub(crate) fn renumber_debug_info(&mut self, new: &mut Renumbering) {
        let mut interned = Vec::new();
        self.follow_debug_values(|m, value| {
            let value = m.resolve(value);
            if m.is_constant(value) || matches!(m.op(value), Op::String | Op::TypeRef) {
                interned.push(value);
            }
            Some(value)
        });
        interned.sort_unstable();
        for value in interned {
            new.keep_with_parts(self, value);
        }
        self.follow_debug_values(|_, value| new.get(value));
        if let Some(debug) = &mut self.debug {
            let records = std::mem::take(&mut debug.records).into_iter();
            debug.records =
                records.filter_map(|(anchor, list)| Some((new.get(anchor)?, list))).collect();
            debug.definitions.retain(|function, _| self.functions.contains(function));
        }
    }
}
