//! The state of the function that is being encoded.

use super::Id;
use super::section::Section;
use crate::edge_lists::EdgeLists;
use planish_ir::{HashMap, Table, Value};

/// A branch that has been written, which the phis of its target will list.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub jump: Value,
    /// The label of the basic block that it ends.
    pub from: Id,
}

pub(super) struct Body {
    /// Every function so far, with this one at the end.
    pub code: Section,
    /// The `OpVariable`s, which go at the start of the first block.
    pub variables: Section,
    /// The label of the current basic block.
    pub label: Id,
    /// The operands of the `OpLine` that is in force.
    pub line: Option<[u32; 3]>,
    /// Whether the current basic block has one way in, and is neither a header nor a merge.
    pub is_plain_block: bool,
    pub edges: EdgeLists<Edge>,
    pub open_loops: u32,
    /// The loop whose header is the current basic block, until its `OpLoopMerge` is written.
    pub header_of: Option<Value>,
    /// The word of `code` in which each loop's `OpLoopMerge` names its continue target.
    pub continue_target_words: HashMap<Value, usize>,
    pub has_handles: bool,
    /// The basic block that each deferred handle was last written in. Other values have zero.
    pub handle_blocks: Table<Value, Id>,
}

impl Body {
    /// With room for a module of so many values.
    pub fn with_capacity(values: usize) -> Self {
        Body {
            code: Section::with_capacity(2 * values),
            variables: Section::default(),
            label: 0,
            line: None,
            is_plain_block: false,
            edges: EdgeLists::with_capacity(values),
            open_loops: 0,
            header_of: None,
            continue_target_words: HashMap::default(),
            has_handles: false,
            handle_blocks: Table::default(),
        }
    }
}
