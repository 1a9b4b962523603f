//! Says where each variable of the source is, from some point of the code on.
//!
//! A record hangs on its *anchor*: the instruction that it follows, or the block that it starts.
//! When an instruction leaves its block, its records stay there, and go to the anchor before it.

use super::{DebugInfo, NodeId};
use crate::{Block, Location, Module, Op, Props, Type, Value};
use smallvec::SmallVec;

/// What a [`Record`] says of its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RecordKind {
    /// It points to the variable.
    Declare,
    /// The variable has been given it.
    Assign,
    /// It is the variable's phi. That is no statement, so only the scope of its location counts.
    Join,
    /// It has no variable and no value, and marks where a statement starts, as GCC's statement frontiers
    /// do. So a line stays though its code is folded away or shared.
    Statement,
}

/// A variable of the source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Variable {
    /// The `DebugLocalVariable`.
    pub node: NodeId,
    /// The `DebugExpression` that gets it from a value.
    pub expression: NodeId,
}

/// A `DebugDeclare`, a `DebugValue`, or a `DebugLine` that stands alone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Record {
    /// What the value is to the variable.
    pub kind: RecordKind,
    /// None, for a statement.
    pub variable: Option<Variable>,
    /// The path to the part of the variable that is meant.
    pub indices: SmallVec<[u32; 2]>,
    /// None, if it is not available.
    pub value: Option<Value>,
    /// The type of the value, available or not.
    pub ty: Type,
    /// The statement that it stands for. Its scope tells the inlined copies of a variable apart.
    pub location: Option<Location>,
}

impl Record {
    /// The mark of a statement.
    pub fn statement(location: Option<Location>) -> Record {
        let kind = RecordKind::Statement;
        Record {
            kind,
            variable: None,
            indices: SmallVec::new(),
            value: None,
            ty: Type::VOID,
            location,
        }
    }
}

impl DebugInfo {
    /// The records on an anchor, in order.
    pub fn records(&self, anchor: Value) -> &[Record] {
        self.records.get(&anchor).map_or(&[], |records| records)
    }

    /// Puts a record on an anchor, before those that it has.
    pub fn prepend_record(&mut self, anchor: Value, record: Record) {
        self.records.entry(anchor).or_default().insert(0, record);
    }
}

impl Module {
    /// Puts records just before an instruction, or at the end of a block.
    #[doc(hidden)]
    pub fn insert_records_before(&mut self, next: Value, mut records: Vec<Record>) {
        let anchor = self.nodes[next].prev;
        let is_reached = !self.op(anchor).is(Props::TERMINATOR);
        if let Some(debug) = self.debug.as_deref_mut()
            && is_reached
            && !records.is_empty()
        {
            debug.records.entry(anchor).or_default().append(&mut records);
        }
    }

    /// Takes the records off an anchor, and puts them just before `next`.
    #[cold]
    pub(crate) fn move_records(&mut self, anchor: Value, next: Value) {
        if let Some(records) = self.debug_info_mut().and_then(|it| it.records.remove(&anchor)) {
            self.insert_records_before(next, records);
        }
    }

    /// Lets `edit` change the records of one anchor, if it has any.
    #[doc(hidden)]
    pub fn edit_records_on(
        &mut self,
        anchor: Value,
        edit: &mut impl FnMut(&mut Module, &mut Vec<Record>),
    ) {
        let Some(mut records) = self.debug_info_mut().and_then(|it| it.records.remove(&anchor))
        else {
            return;
        };
        for record in &mut records {
            record.value = record.value.map(|value| self.resolve(value));
        }
        edit(self, &mut records);
        self.ensure_debug_info().records.insert(anchor, records);
    }

    /// The same for each anchor in a block and in the blocks nested there, in program order.
    #[doc(hidden)]
    pub fn edit_records(
        &mut self,
        block: Block,
        mut edit: impl FnMut(&mut Module, &mut Vec<Record>),
    ) {
        if self.debug.is_none() {
            return;
        }
        let mut anchors = Vec::new();
        self.collect_anchors(block, &mut anchors);
        for anchor in anchors {
            self.edit_records_on(anchor, &mut edit);
        }
    }

    fn collect_anchors(&self, block: Block, anchors: &mut Vec<Value>) {
        anchors.push(block.value());
        for inst in self.insts(block) {
            for inner in self.blocks(inst) {
                self.collect_anchors(inner, anchors);
            }
            anchors.push(inst);
        }
    }

    /// The anchor of the records that hold where the parameters of a block are defined.
    #[doc(hidden)]
    pub fn anchor_of_params(&self, block: Block) -> Value {
        let owner = self.owner(block);
        let is_merge = self.op(owner) != Op::Function && self.merge(owner) == block;
        if is_merge { owner } else { block.value() }
    }
}
