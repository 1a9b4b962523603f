//! The mark phase: works back from a module's effects to every value and every lane that they need.
//!
//! A worklist holds the values whose live lanes have grown. Besides its operands, a live value needs:
//!
//! | Live value | Also live |
//! | --- | --- |
//! | Any instruction | The construct around it, which is its control dependence |
//! | A function | The effects and the returns in its body |
//! | A construct | Every jump to its blocks and to its merge |
//! | A parameter | What each edge passes for it |
//! | A variable that only this shader sees | Every store to it that is not overwritten |
//!
//! A loop with no effect is taken to end, unless nothing exits it.

use super::overwritten::UnreadStores;
use crate::analysis::memory::{self, MemoryScope, MemoryScopes};
use crate::manager::Settings;
use crate::utils::named_by_declarations;
use bumpalo::Bump;
use planish_ir::spirv::{Decoration, StorageClass};
use planish_ir::views::{Extract, Insert, Shuffle};
use planish_ir::{Block, Id, Module, Op, Props, ScratchTable, Value, Values};

/// The pick of a shuffle that leaves its lane undefined.
const UNDEFINED_PICK: u32 = u32::MAX;

/// A set of the lanes of a vector. Any other value is live if its set is not empty.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Lanes(u8);

impl Lanes {
    pub const NONE: Lanes = Lanes(0);
    const ALL: Lanes = Lanes(u8::MAX);

    #[inline]
    fn only(lane: u32) -> Lanes {
        Lanes(1 << lane)
    }

    #[inline]
    pub fn contains(self, lane: u32) -> bool {
        self.0 >> lane & 1 != 0
    }

    #[inline]
    fn without(self, other: Lanes) -> Lanes {
        Lanes(self.0 & !other.0)
    }

    /// Those that are among the first `count` lanes.
    #[inline]
    pub fn first(self, count: usize) -> Lanes {
        Lanes(self.0 & ((1 << count) - 1))
    }

    /// Those that come after the first `count` lanes, numbered from 0.
    #[inline]
    pub fn after(self, count: usize) -> Lanes {
        Lanes(self.0 >> count)
    }
}

#[derive(Clone, Copy, Default)]
struct Links {
    /// The construct around an instruction.
    parent: Option<Value>,
    /// A singly linked list. A block is the head of the jumps to it, and a variable of its stores.
    next: Option<Value>,
}

/// The live lanes of every value of a module.
pub struct Liveness<'b> {
    lanes: ScratchTable<'b, Value, Lanes>,
    /// For each value, by its index.
    links: &'b mut [Links],
    worklist: Vec<Value>,
    scopes: MemoryScopes<'b>,
}

impl<'b> Liveness<'b> {
    /// What the effects of a module need, with what `settings` preserve.
    pub fn of(m: &Module, settings: &Settings, scratch: &'b Bump) -> Self {
        let mut live = Liveness {
            lanes: m.table_in(scratch),
            links: scratch.alloc_slice_fill_default(m.value_count()),
            worklist: Vec::with_capacity(256),
            scopes: MemoryScopes::new_in(scratch),
        };
        live.mark_roots(m, settings);
        live.keep(m, []);
        live
    }

    /// Makes more values live, with all that they need. The function of an instruction among them must
    /// be live already.
    pub fn keep(&mut self, m: &Module, values: impl IntoIterator<Item = Value>) {
        for value in values {
            self.mark(value);
        }
        while let Some(value) = self.worklist.pop() {
            self.propagate(m, value);
        }
    }

    #[inline]
    pub fn is_live(&self, value: Value) -> bool {
        self.lanes[value] != Lanes::NONE
    }

    #[inline]
    pub fn lanes(&self, value: Value) -> Lanes {
        self.lanes[value]
    }

    /// Marks what can be seen from outside the module, and what its types and metadata name.
    fn mark_roots(&mut self, m: &Module, settings: &Settings) {
        for function in m.exported_functions() {
            self.mark(function.value());
        }
        for &global in m.globals() {
            if is_pinned(m, global, settings) {
                self.mark(global);
            }
        }
        named_by_declarations(m, |values| self.mark_all(values));
    }

    /// Marks what the live lanes of `value` need.
    #[inline(always)]
    fn propagate(&mut self, m: &Module, value: Value) {
        if let Some(parent) = self.links[value.index()].parent {
            self.mark(parent);
        }
        let op = m.op(value);
        let operands = m.args(value);
        let lanes = self.lanes[value];
        let vector_len = |value: Value| m.vector_len(m.ty(value));
        match op {
            // A constant is written if it is used, so its parts need no marks.
            Op::Composite => {}
            Op::Function if let Some(function) = m.as_function(value) => {
                self.scan_block(m, m.body(function), None);
            }
            Op::Param => self.propagate_param(m, value, lanes),
            Op::Var | Op::Global => {
                self.mark_all(operands);
                self.for_each_linked(value, Self::mark);
            }
            Op::Extract
                if let Some(Extract { composite, indices: &[lane], .. }) = m.as_extract(value)
                    && vector_len(composite).is_some() =>
            {
                self.mark_lanes(composite, Lanes::only(m.word(lane)));
            }
            Op::Insert
                if let Some(len) = vector_len(value)
                    && let Some(Insert { part, composite, indices: &[lane], .. }) =
                        m.as_insert(value) =>
            {
                let lane = m.word(lane);
                if lanes.contains(lane) {
                    self.mark(part);
                }
                self.mark_lanes(composite, lanes.first(len).without(Lanes::only(lane)));
            }
            Op::Construct if vector_len(value).is_some() => {
                let mut rest = lanes;
                for &part in operands {
                    let width = vector_len(part).unwrap_or(1);
                    self.mark_lanes(part, rest.first(width));
                    rest = rest.after(width);
                }
            }
            Op::Shuffle if let Some(shuffle) = m.as_shuffle(value) => {
                self.propagate_shuffle(m, shuffle, lanes);
            }
            // A division is not speculatable: a dead lane of its divisor could become zero.
            _ if lanes != Lanes::ALL
                && op.props().contains(Props::LANEWISE | Props::SPECULATABLE) =>
            {
                for &operand in operands {
                    let is_vector = vector_len(operand).is_some();
                    self.mark_lanes(operand, if is_vector { lanes } else { Lanes::ALL });
                }
            }
            _ if op.is(Props::CONSTRUCT) => self.propagate_construct(m, value),
            // What a jump passes is live only if the parameter that it goes to is.
            _ if op.is(Props::JUMP) => {}
            _ => self.mark_all(operands),
        }
    }

    #[inline(never)]
    fn propagate_shuffle(&mut self, m: &Module, shuffle: Shuffle, lanes: Lanes) {
        let first_len = m.vector_len(m.ty(shuffle.first)).unwrap_or(0) as u32;
        for (lane, &pick) in (0..).zip(shuffle.picks) {
            if !lanes.contains(lane) {
                continue;
            }
            match m.word(pick) {
                UNDEFINED_PICK => {}
                pick if pick < first_len => self.mark_lanes(shuffle.first, Lanes::only(pick)),
                pick => self.mark_lanes(shuffle.second, Lanes::only(pick - first_len)),
            }
        }
    }

    #[inline(never)]
    fn propagate_construct(&mut self, m: &Module, construct: Value) {
        if let Some(condition) = m.condition(construct) {
            self.mark(condition);
        }
        for block in m.blocks(construct) {
            self.for_each_linked(block.value(), Self::mark);
        }
        self.for_each_linked(m.merge(construct).value(), Self::mark);
    }

    #[inline(never)]
    fn propagate_param(&mut self, m: &Module, param: Value, lanes: Lanes) {
        let block = m.param_block(param);
        let Some(index) = param_index(m.params(block), param) else { return };
        let owner = m.owner(block);
        self.mark(owner);
        self.for_each_linked(block.value(), |live, jump| {
            live.mark_lanes(m.arg(jump, index), lanes);
        });
        if let Some(view) = m.as_loop(owner)
            && view.body == block
        {
            self.mark_lanes(view.initial[index], lanes);
        }
    }

    /// Marks the effects in a block, and links its jumps and stores to what would make them live.
    /// `parent` is the construct that the block belongs to.
    #[inline(never)]
    fn scan_block(&mut self, m: &Module, block: Block, parent: Option<Value>) {
        let mut unread = UnreadStores::default();
        let mut stores = Values::new();
        for inst in m.insts(block) {
            self.links[inst.index()].parent = parent;
            if m.op(inst).is(Props::PURE) {
                continue;
            }
            if let Some(overwritten) = unread.step(m, &mut self.scopes, inst)
                && let Some(index) = stores.iter().rposition(|&store| store == overwritten)
            {
                stores.remove(index);
            }
            match m.op(inst) {
                Op::Store => stores.push(inst),
                Op::Load if self.scopes.of(m, inst) == MemoryScope::Volatile => self.mark(inst),
                Op::ImageRead | Op::SparseRead if memory::is_volatile_image_read(m, inst) => {
                    self.mark(inst);
                }
                Op::Return => self.mark(inst),
                op if op.is(Props::JUMP) => self.link(m.target(inst).value(), inst),
                op if op.is(Props::CONSTRUCT) => self.scan_construct(m, inst),
                op if op.is(Props::WRITES) && !m.is_pure(inst) => self.mark(inst),
                _ => {}
            }
        }
        for store in stores {
            self.scan_store(m, store);
        }
    }

    #[inline(never)]
    fn scan_construct(&mut self, m: &Module, construct: Value) {
        for block in m.blocks(construct) {
            self.scan_block(m, block, Some(construct));
        }
        // Without a construct that nothing exits, control would go on to code that it cannot reach.
        let has_exit = self.links[m.merge(construct).index()].next.is_some();
        if !has_exit {
            self.mark(construct);
        }
    }

    /// A store is an effect, unless only a load of the same variable could observe it.
    #[inline]
    fn scan_store(&mut self, m: &Module, store: Value) {
        let Some(pointer) = m.pointer_operand(store) else { return };
        let root = m.root_of(pointer);
        let is_internal =
            memory::is_unaliased(m, root) && self.scopes.of(m, store) != MemoryScope::Volatile;
        if is_internal && !self.is_live(root) {
            self.link(root, store);
        } else {
            self.mark(store);
        }
    }

    #[inline(always)]
    fn mark_lanes(&mut self, value: Value, lanes: Lanes) {
        let live = &mut self.lanes[value];
        if lanes.without(*live) != Lanes::NONE {
            live.0 |= lanes.0;
            self.worklist.push(value);
        }
    }

    #[inline(always)]
    fn mark(&mut self, value: Value) {
        self.mark_lanes(value, Lanes::ALL);
    }

    #[inline(always)]
    fn mark_all(&mut self, values: &[Value]) {
        for &value in values {
            self.mark(value);
        }
    }

    /// Adds `item` to the list that `head` starts.
    fn link(&mut self, head: Value, item: Value) {
        self.links[item.index()].next = self.links[head.index()].next.replace(item);
    }

    #[inline(always)]
    fn for_each_linked(&mut self, head: Value, mut visit: impl FnMut(&mut Self, Value)) {
        let mut next = self.links[head.index()].next;
        while let Some(item) = next {
            visit(self, item);
            next = self.links[item.index()].next;
        }
    }
}

/// Parameters are nearly always in the order that they were made, so a binary search comes first.
fn param_index(params: &[Value], param: Value) -> Option<usize> {
    params.binary_search(&param).ok().or_else(|| params.iter().position(|&other| other == param))
}

/// Whether a declaration is part of the module's contract, used or not.
fn is_pinned(m: &Module, global: Value, settings: &Settings) -> bool {
    use StorageClass::*;
    if m.has_decoration(global, Decoration::BuiltIn)
        || m.has_decoration(global, Decoration::LinkageAttributes)
    {
        return true;
    }
    match (m.op(global), m.class_of(global)) {
        // Workgroup blocks share their memory, so one's initializer clears what others read.
        (Op::Global, Some(Workgroup)) => {
            m.initializer(global).is_some() && !memory::is_unaliased(m, global)
        }
        (Op::Global, Some(Private)) | (Op::SpecOp | Op::SpecComposite, _) => false,
        (Op::Global, Some(Uniform | UniformConstant | StorageBuffer | PushConstant))
        | (Op::Spec, _) => settings.preserves(m, global),
        _ => true,
    }
}
