//! What memory is known to hold, for store-to-load forwarding.
//!
//! A write does not search for the facts that it ends. It is only added to a log, and a fact is
//! checked against the writes since it was learnt when it is asked for. The log is in program order
//! and holds both arms of a branch, so it covers every path from the fact to the question.
//!
//! A write late in a loop comes before the next trip. So the log also has the start of each loop, which
//! stands for all its writes while the walk is inside. Those are looked for only if a fact from before the
//! loop is asked for.

use crate::analysis::memory::Place;
use crate::utils::open_blocks::{BlockNumber, OpenBlocks};
use bumpalo::Bump;
use bumpalo::collections::Vec as BumpVec;
use planish_ir::spirv::StorageClass;
use planish_ir::{HashMap, Module, Props, Value};

/// How many writes a fact is checked against before it is given up.
const MOST_WRITES_CHECKED: usize = 200;

/// Most functions load and store through fewer pointers than this.
const USUAL_POINTERS: usize = 128;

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
    /// The start of this loop.
    LoopStart(Value),
}

/// A loop that the walk is in.
struct OpenLoop {
    construct: Value,
    /// All its writes, once they have been needed.
    writes: Option<Vec<Write>>,
}

pub struct KnownMemory<'b> {
    /// The latest fact about each pointer.
    contents: HashMap<Value, Content>,
    writes: BumpVec<'b, Write>,
    /// The innermost is last.
    loops: Vec<OpenLoop>,
}

impl<'b> KnownMemory<'b> {
    pub fn new_in(scratch: &'b Bump) -> Self {
        let writes = BumpVec::new_in(scratch);
        let contents = HashMap::with_capacity_and_hasher(USUAL_POINTERS / 2, Default::default());
        KnownMemory { contents, writes, loops: Vec::new() }
    }

    pub fn forget_all(&mut self) {
        // To clear a large map would take time for all the room that the largest function needed.
        if self.contents.capacity() > USUAL_POINTERS {
            self.contents = HashMap::default();
        }
        self.contents.clear();
        self.writes.clear();
    }

    /// Records that `pointer` points to `value` at this place of `block`.
    #[inline]
    pub fn set_content(&mut self, pointer: Value, value: Value, block: BlockNumber) {
        let writes_before = self.writes.len() as u32;
        self.contents.insert(pointer, Content { value, block, writes_before });
    }

    /// What `pointer` is known to point to at the place where the walk is.
    pub fn content(&mut self, m: &Module, pointer: Value, blocks: &OpenBlocks) -> Option<Value> {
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
            Write::LoopStart(_) => false,
        };
        if later_writes.iter().any(clobbers) {
            return None;
        }
        // The outermost loop that has started since holds the writes of the others.
        for write in later_writes {
            if let Write::LoopStart(construct) = *write
                && let Some(open) = self.loops.iter_mut().find(|it| it.construct == construct)
            {
                let writes = open.writes.get_or_insert_with(|| writes_in(m, construct));
                let is_kept = writes.len() <= MOST_WRITES_CHECKED && !writes.iter().any(clobbers);
                return is_kept.then_some(content.value);
            }
        }
        Some(content.value)
    }

    pub fn enter_loop(&mut self, construct: Value) {
        self.writes.push(Write::LoopStart(construct));
        self.loops.push(OpenLoop { construct, writes: None });
    }

    #[inline]
    pub fn leave_construct(&mut self, construct: Value) {
        self.loops.pop_if(|open| open.construct == construct);
    }

    /// Logs what `inst` may write.
    pub fn record_writes(&mut self, m: &Module, inst: Value) {
        for_each_write(m, inst, |write| self.writes.push(write));
    }
}

fn writes_in(m: &Module, construct: Value) -> Vec<Write> {
    let mut writes = Vec::new();
    for block in m.blocks(construct) {
        m.walk(block, &mut |inst| {
            if m.op(inst).is(Props::WRITES) {
                for_each_write(m, inst, |write| writes.push(write));
            }
        });
    }
    writes
}

/// Anything but a store may write all memory that it can reach, and it can reach a local variable only
/// through an operand.
fn for_each_write(m: &Module, inst: Value, mut visit: impl FnMut(Write)) {
    if let Some(store) = m.as_store(inst) {
        visit(Write::Through(Place::of(m, store.pointer)));
    } else if m.op(inst).is(Props::WRITES) && !m.is_pure(inst) {
        visit(Write::AnyNonLocal);
        for &operand in m.args(inst) {
            if m.class_of(operand) == Some(StorageClass::Function) {
                visit(Write::Through(Place::of(m, m.root_of(operand))));
            }
        }
    }
}
