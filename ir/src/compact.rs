//! Drops the nodes that passes have left behind, and numbers the rest in program order.
//!
//! After much unrolling and folding most of the arena is dead, and a walk misses the cache at
//! nearly every step.

use crate::arena::Arena;
use crate::ids::{Id, SMALL_LITERALS};
use crate::{Block, Module, Op, Props, Table, Value};

/// The new id of each node that stays.
pub(crate) struct Renumbering {
    /// The nodes below this keep their ids, live or not.
    fixed: usize,
    moved: Table<Value, Option<Value>>,
    order: Vec<Value>,
}

impl Renumbering {
    pub fn get(&self, value: Value) -> Option<Value> {
        if value.index() < self.fixed { Some(value) } else { self.moved[value] }
    }

    /// Says whether it is new.
    fn keep(&mut self, value: Value) -> bool {
        let is_new = self.get(value).is_none();
        if is_new {
            self.moved[value] = Some(Value::at(self.order.len()));
            self.order.push(value);
        }
        is_new
    }

    pub fn keep_with_parts(&mut self, m: &Module, value: Value) {
        if self.keep(value) && m.op(value) == Op::Composite {
            self.keep_operands(m, value);
        }
    }

    fn keep_operands(&mut self, m: &Module, user: Value) {
        for &arg in m.args(user) {
            self.keep_with_parts(m, arg);
        }
    }

    fn keep_block(&mut self, m: &Module, block: Block) {
        self.keep(block.value());
        self.keep_operands(m, block.value());
        for inst in m.insts(block) {
            self.keep_operands(m, inst);
            self.keep(inst);
            if m.op(inst).is(Props::CONSTRUCT) {
                for inner in m.blocks(inst) {
                    self.keep_block(m, inner);
                }
                self.keep_block(m, m.merge(inst));
            }
        }
    }
}

impl Module {
    /// Functions, globals and types keep their ids. Any other id from before is void.
    pub fn compact(&mut self) {
        self.resolve_aliases();
        let fixed = self.last_anchor().index() + 1;
        let mut new =
            Renumbering { fixed, moved: self.table(), order: (0..fixed).map(Value::at).collect() };
        for &global in self.globals.iter() {
            new.keep_operands(self, global);
        }
        for &function in self.functions.iter() {
            new.keep_block(self, self.body(function));
        }

        self.renumber_debug_info(&mut new);
        // Only a dead node that has kept its id can name one that has gone.
        let follow = |value| new.get(value).unwrap_or(Value::at(0));
        let (mut nodes, mut operands) =
            (Arena::with_capacity(new.order.len() * 2), Vec::with_capacity(new.order.len() * 4));
        for &old in &new.order {
            let mut node = self.nodes[old];
            (node.start, node.prev, node.next) =
                (operands.len() as u32, follow(node.prev), follow(node.next));
            if matches!(node.op, Op::Block | Op::Param)
                || node.op.is(Props::JUMP | Props::CONSTRUCT)
            {
                node.extra = follow(self.link(old)).index() as u32;
            }
            operands.extend(self.args(old).iter().map(|&arg| follow(arg)));
            nodes.alloc(node);
        }
        (self.nodes, self.operands, self.aliases) = (nodes, operands, Table::default());
        self.room.clear();
        self.renumber_constants(&new);
        self.metadata.renumber(&new);
    }

    /// The newest value that something outside the functions' bodies names.
    fn last_anchor(&self) -> Value {
        let header = self
            .header
            .modes
            .iter()
            .map(|mode| &mode.operands)
            .chain(self.header.sources.iter().map(|source| &source.operands));
        let named = header.flatten().chain(&self.globals);
        let decorations = self.all_decorations().flat_map(|(_, decoration)| &decoration.operands);
        let functions = self
            .functions
            .iter()
            .chain(self.header.modes.iter().map(|mode| &mode.function))
            .map(|function| function.value());
        let all = named
            .chain(decorations)
            .copied()
            .chain(self.types.named_values())
            .chain(functions)
            .chain(self.metadata.files());
        all.fold(Value::at(SMALL_LITERALS - 1), Value::max)
    }
}
