//! What memory is known to hold, for store-to-load forwarding.
//!
//! A write does not search for the facts that it ends. It is only added to a log, and a fact is
//! checked against the writes since it was learnt when it is asked for. The log is in program order
//! and holds both arms of a branch, so it covers every path from the fact to the question.

use crate::analysis::memory::Place;
use crate::utils::open_blocks::{BlockNumber, OpenBlocks};
use bumpalo::Bump;
use bumpalo::collections::Vec as BumpVec;
use planish_ir::spirv::StorageClass;
use planish_ir::{HashMap, Module, Props, Value};

/// How many writes a fact is checked against before it is given up.
const MOST_WRITES_CHECKED: usize = 200;

/// What a load or a store has shown a pointer to hold.
#[derive(Clone, Copy)]
struct Content {
    value: Value,
    /// The block of that load or store.
    block: BlockNumber,
    /// How long the log of writes was after it.
    writes_before: u32,
}

#[derive(Clone, Copy)]
enum Write {
    /// To what one pointer points to.
    Through(Place),
    /// To anything but a local variable.
    AnyNonLocal,
}

pub struct KnownMemory<'b> {
    /// The latest fact about each pointer.
    contents: HashMap<Value, Content>,
    writes: BumpVec<'b, Write>,
}

impl<'b> KnownMemory<'b> {
    pub fn new_in(scratch: &'b Bump) -> Self {
        KnownMemory { contents: HashMap::default(), writes: BumpVec::new_in(scratch) }
    }

    pub fn forget_all(&mut self) {
        // To clear the map would take time for all the room that the largest function needed.
        self.contents = HashMap::default();
        self.writes.clear();
    }

    /// Records that `pointer` points to `value` at this place of `block`.
    #[inline]
    pub fn set_content(&mut self, pointer: Value, value: Value, block: BlockNumber) {
        let writes_before = self.writes.len() as u32;
        self.contents.insert(pointer, Content { value, block, writes_before });
    }

    /// What `pointer` is known to point to at the place where the walk is.
    pub fn content(&self, m: &Module, pointer: Value, blocks: &OpenBlocks) -> Option<Value> {
        let content = self.contents.get(&pointer)?;
        let later_writes = &self.writes[content.writes_before as usize..];
        if !blocks.is_open(content.block) || later_writes.len() > MOST_WRITES_CHECKED {
            return None;
        }
        let is_local = m.class_of(pointer) == Some(StorageClass::Function);
        let place = Place::of(m, pointer);
        let clobbers = |write: &Write| match *write {
            Write::Through(other) => place.may_alias(m, other),
            Write::AnyNonLocal => !is_local,
        };
        if later_writes.iter().any(clobbers) { None } else { Some(content.value) }
    }

    /// Logs the writes of a loop ahead of it, since one late in a trip comes before the next trip.
    pub fn record_loop(&mut self, m: &Module, construct: Value) {
        if self.contents.is_empty() {
            return;
        }
        for block in m.blocks(construct) {
            m.walk(block, &mut |inst| self.record_writes(m, inst));
        }
    }

    /// Logs what `inst` may write. Anything but a store may write all memory that it can reach,
    /// and it can reach a local variable only through an operand.
    pub fn record_writes(&mut self, m: &Module, inst: Value) {
        if let Some(store) = m.as_store(inst) {
            self.writes.push(Write::Through(Place::of(m, store.pointer)));
        } else if m.op(inst).is(Props::WRITES) && !m.is_pure(inst) {
            self.writes.push(Write::AnyNonLocal);
            for &operand in m.args(inst) {
                if m.class_of(operand) == Some(StorageClass::Function) {
                    self.writes.push(Write::Through(Place::of(m, m.root_of(operand))));
                }
            }
        }
    }
}
