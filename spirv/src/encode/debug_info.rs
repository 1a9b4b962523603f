//! Rich debug information, which has been [settled](crate::prepare).
//!
//! A node gets its id when it is first named, and is written after all other declarations.

use super::declarations::Words;
use super::section::string_words;
use super::{Id, Writer};
use planish_ir::debug::{DebugInfo, NodeId, Operand, Place, RecordKind, Scope, Span, number};
use planish_ir::{Block, Function, HashMap, Location, Table, Type, Value};
use rspirv::spirv::Op as Spv;
use smallvec::smallvec;

#[derive(Default)]
pub(super) struct DebugState {
    /// The import of the instruction set.
    set: Id,
    /// The `DebugInfoNone` that stands for what has been removed.
    none: Id,
    node_ids: Table<NodeId, Id>,
    /// The constants of type `u32` that the module does not have as values.
    numbers: HashMap<u32, Id>,
    /// The basic block in which `span` and `scope` were written. Its end is theirs too.
    label: Id,
    span: Option<Span>,
    scope: Option<Scope>,
}

impl Writer<'_> {
    fn node_id(&mut self, node: NodeId) -> Id {
        if self.debug.node_ids[node] == 0 {
            self.debug.node_ids[node] = self.fresh();
        }
        self.debug.node_ids[node]
    }

    fn number_id(&mut self, number: u32) -> Id {
        if let Some(constant) = self.module.known_u32(number) {
            return self.id(constant);
        }
        if let Some(&id) = self.debug.numbers.get(&number) {
            return id;
        }
        let ty = self.ty(Type::U32);
        let id = self.fresh();
        self.declarations.inst(Spv::Constant, &[ty, id, number]);
        self.debug.numbers.insert(number, id);
        id
    }

    /// The words that follow the opcode of an instruction of the set.
    fn debug_words(&mut self, id: Id, number: u32, operands: &[Id]) -> Words {
        if self.debug.set == 0 {
            self.debug.set = self.fresh();
            let name = self.module.debug_info().map_or(&[][..], |it| &it.set_name);
            let words: Words = [self.debug.set].into_iter().chain(string_words(name)).collect();
            self.imports.inst(Spv::ExtInstImport, &words);
        }
        let mut words: Words = smallvec![self.ty(Type::VOID), id, self.debug.set, number];
        words.extend_from_slice(operands);
        words
    }

    fn debug_instruction(&mut self, number: u32, operands: &[Id]) {
        let id = self.fresh();
        let words = self.debug_words(id, number, operands);
        self.body.code.inst(Spv::ExtInst, &words);
    }

    /// Puts what follows in the scope and on the span of a location. Code that has no scope, which
    /// a pass has made, stays in that of the code before it.
    pub(super) fn change_place(&mut self, debug: &DebugInfo, location: Option<Location>) {
        let Place { span, scope, .. } = location.and_then(|it| debug.place(it)).unwrap_or_default();
        self.change_scope(scope);
        if span == self.debug.span {
            return;
        }
        self.debug.span = span;
        let Some(Span { source, lines, columns }) = span else {
            return self.debug_instruction(number::NO_LINE, &[]);
        };
        let mut operands: Words = smallvec![self.node_id(source)];
        operands.extend(lines.into_iter().chain(columns).map(|number| self.number_id(number)));
        self.debug_instruction(number::LINE, &operands);
    }

    fn change_scope(&mut self, scope: Option<Scope>) {
        if self.debug.label != self.body.label {
            self.debug.label = self.body.label;
            self.debug.span = None;
            self.debug.scope = None;
        }
        if let Some(Scope { lexical, inlined_at }) = scope
            && scope != self.debug.scope
        {
            self.debug.scope = scope;
            let nodes = [lexical].into_iter().chain(inlined_at);
            let operands: Words = nodes.map(|node| self.node_id(node)).collect();
            self.debug_instruction(number::SCOPE, &operands);
        }
    }

    /// Starts the code of a function with its `DebugFunctionDefinition`, if it has one.
    pub(super) fn function_definition(&mut self, function: Function) {
        let Some(debug) = self.module.debug_info() else { return };
        let Some(definition) = debug.definitions.get(&function) else { return };
        self.change_place(debug, definition.location);
        let operands = [self.node_id(definition.function), self.id(function.value())];
        self.debug_instruction(number::FUNCTION_DEFINITION, &operands);
    }

    /// Writes the records that follow an instruction, or that start a block.
    #[inline(always)]
    pub(super) fn records(&mut self, anchor: Value) {
        if let Some(debug) = self.module.debug_info() {
            self.write_records(debug, anchor);
        }
    }

    #[cold]
    fn write_records(&mut self, debug: &DebugInfo, anchor: Value) {
        for record in debug.records(anchor) {
            if record.kind == RecordKind::Join {
                self.change_scope(record.location.and_then(|it| debug.place(it)?.scope));
            } else {
                self.change_place(debug, record.location);
            }
            let Some((variable, value)) = record.variable.zip(record.value) else { continue };
            let mut operands: Words = smallvec![
                self.node_id(variable.node),
                self.id(value),
                self.node_id(variable.expression)
            ];
            operands.extend(record.indices.iter().map(|&index| self.number_id(index)));
            let is_declare = record.kind == RecordKind::Declare;
            let number = if is_declare { number::DECLARE } else { number::VALUE };
            self.debug_instruction(number, &operands);
        }
    }

    /// Gives the statements of an arm that only jumps to the branch that makes the jump.
    pub(super) fn statements_of_arm(&mut self, arm: Block) {
        let Some(debug) = self.module.debug_info() else { return };
        for record in debug.records(arm.value()).iter().filter(|it| it.kind != RecordKind::Join) {
            self.change_place(debug, record.location);
        }
    }

    /// Writes every node but the calls that no code is inlined at any more.
    pub(super) fn debug_nodes(&mut self) {
        let Some(debug) = self.module.debug_info() else { return };
        for node in debug.node_ids().filter(|&it| debug.node(it).number != number::INLINED_AT) {
            self.node_id(node);
            self.name_operands(debug, node);
        }
        // A call names only earlier ones.
        for node in debug.node_ids().rev() {
            if self.debug.node_ids[node] != 0 {
                self.name_operands(debug, node);
            }
        }
        for node in debug.node_ids() {
            let id = self.debug.node_ids[node];
            if id == 0 {
                continue;
            }
            let operands = debug.node(node).operands.iter();
            let operands: Words = operands.map(|&operand| self.node_operand(operand)).collect();
            let words = self.debug_words(id, debug.node(node).number, &operands);
            let is_forward = debug.refers_forward(node);
            let opcode = if is_forward { Spv::ExtInstWithForwardRefsKHR } else { Spv::ExtInst };
            self.declarations.inst(opcode, &words);
        }
    }

    fn name_operands(&mut self, debug: &DebugInfo, node: NodeId) {
        for &operand in &debug.node(node).operands {
            if let Operand::Node(other) = operand {
                self.node_id(other);
            }
        }
    }

    fn node_operand(&mut self, operand: Operand) -> Id {
        match operand {
            Operand::Node(node) => self.node_id(node),
            Operand::Number(number) => self.number_id(number),
            Operand::Value(value) => self.id(value),
            Operand::Gone => {
                if self.debug.none == 0 {
                    self.debug.none = self.fresh();
                    let words = self.debug_words(self.debug.none, number::NONE, &[]);
                    self.declarations.inst(Spv::ExtInst, &words);
                }
                self.debug.none
            }
        }
    }
}
