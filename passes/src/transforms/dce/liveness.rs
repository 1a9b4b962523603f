//! Works back from a module's effects to every value, and every lane of a vector, that they need.
//!
//! A construct is live when something in it is, and then so is every jump to it. A store to memory
//! that only this shader sees is live when its variable is. A loop with no effect is taken to end.

use super::overwritten::Unread;
use crate::analysis::memory::{self, MemoryScope, MemoryScopes};
use bumpalo::Bump;
use planish_ir::spirv::{Decoration, StorageClass};
use planish_ir::{Block, Id, Module, Op, Props, Table, TypeKind, Value};

/// A bit for each lane of a vector. Any other value is live in all lanes or none.
type Lanes = u8;
const ALL: Lanes = 0xff;

#[derive(Clone, Copy, Default)]
struct Links {
    /// The construct around an instruction.
    parent: Option<Value>,
    /// A block starts a list of the jumps to it, and a variable one of the stores to it.
    next: Option<Value>,
}

pub struct Liveness<'s> {
    lanes: Table<Value, Lanes>,
    /// For each value, by its index.
    links: &'s mut [Links],
    pending: bumpalo::collections::Vec<'s, Value>,
    scopes: MemoryScopes<'s>,
}

/// A store that is overwritten is not live.
pub fn find<'s>(m: &Module, preserve_bindings: bool, scratch: &'s Bump) -> Liveness<'s> {
    let (pending, scopes) =
        (bumpalo::collections::Vec::with_capacity_in(256, scratch), MemoryScopes::new_in(scratch));
    let links = scratch.alloc_slice_fill_default(m.value_count());
    let mut live = Liveness { lanes: m.table(), links, pending, scopes };
    live.mark_declarations(m, preserve_bindings);
    while let Some(value) = live.pending.pop() {
        live.visit(m, value);
    }
    live
}

/// Whether a declaration is part of the module's contract, used or not.
fn is_pinned(m: &Module, global: Value, preserve_bindings: bool) -> bool {
    use StorageClass::*;
    let is_seen_outside = [Decoration::BuiltIn, Decoration::LinkageAttributes];
    is_seen_outside.into_iter().any(|kind| m.has_decoration(global, kind))
        || match (m.op(global), m.class_of(global)) {
            // Workgroup blocks share their memory, so one's initializer clears what others read.
            (Op::Global, Some(Workgroup)) => {
                !m.args(global).is_empty() && !memory::is_unaliased(m, global)
            }
            (Op::Global, Some(Private)) | (Op::SpecOp | Op::SpecComposite, _) => false,
            (Op::Global, Some(Uniform | UniformConstant | StorageBuffer | PushConstant))
            | (Op::Spec, _) => preserve_bindings,
            _ => true,
        }
}

impl Liveness<'_> {
    #[inline]
    pub fn is_live(&self, value: Value) -> bool {
        self.lanes[value] != 0
    }

    pub fn lanes(&self, value: Value) -> u32 {
        self.lanes[value].into()
    }

    #[inline]
    fn mark_lanes(&mut self, value: Value, lanes: Lanes) {
        let known = &mut self.lanes[value];
        if lanes & !*known != 0 {
            *known |= lanes;
            self.pending.push(value);
        }
    }

    #[inline]
    fn mark(&mut self, value: Value) {
        self.mark_lanes(value, ALL);
    }

    #[inline]
    fn mark_all(&mut self, values: &[Value]) {
        values.iter().for_each(|&value| self.mark(value));
    }

    fn mark_declarations(&mut self, m: &Module, preserve_bindings: bool) {
        m.functions().iter().filter(|&&f| m.is_exported(f)).for_each(|f| self.mark(f.value()));
        m.globals()
            .iter()
            .filter(|&&g| is_pinned(m, g, preserve_bindings))
            .for_each(|&g| self.mark(g));
        m.header.modes.iter().for_each(|mode| self.mark_all(&mode.operands));
        m.header.sources.iter().for_each(|source| self.mark_all(&source.operands));
        m.all_decorations().for_each(|(_, decoration)| self.mark_all(&decoration.operands));
        for ty in m.all_types() {
            match m.kind(ty) {
                TypeKind::Array { len, .. } => self.mark_all(len.as_slice()),
                _ => self.mark_all(m.opaque_operands(ty)),
            }
        }
    }

    fn link(&mut self, owner: Value, item: Value) {
        self.links[item.index()].next = self.links[owner.index()].next.replace(item);
    }

    fn for_each_linked(&mut self, owner: Value, mut visit: impl FnMut(&mut Self, Value)) {
        let mut next = self.links[owner.index()].next;
        while let Some(item) = next {
            visit(self, item);
            next = self.links[item.index()].next;
        }
    }

    /// Marks the effects in a block, and links its jumps and stores to what makes them live.
    fn scan(&mut self, m: &Module, block: Block, parent: Option<Value>) {
        let mut unread = Unread::default();
        let mut stores = planish_ir::Values::new();
        for inst in m.insts(block) {
            self.links[inst.index()].parent = parent;
            if let Some(dead) = unread.step(m, &mut self.scopes, inst) {
                stores.iter().rposition(|&store| store == dead).map(|index| stores.remove(index));
            }
            match m.op(inst) {
                Op::Store => stores.push(inst),
                Op::Load if self.scopes.of(m, inst) == MemoryScope::Volatile => self.mark(inst),
                Op::ImageRead | Op::SparseRead if memory::is_volatile_image_read(m, inst) => {
                    self.mark(inst)
                }
                op if op.is(Props::JUMP) => self.link(m.target(inst).value(), inst),
                op if op.is(Props::CONSTRUCT) => {
                    m.blocks(inst).into_iter().for_each(|inner| self.scan(m, inner, Some(inst)));
                    if self.links[m.merge(inst).index()].next.is_none() {
                        self.mark(inst);
                    }
                }
                op if (op.is(Props::WRITES) && !m.is_pure(inst)) || op == Op::Return => {
                    self.mark(inst)
                }
                _ => {}
            }
        }
        for store in stores {
            let root = m.root_of(m.arg(store, 0));
            let is_unseen =
                memory::is_unaliased(m, root) && self.scopes.of(m, store) != MemoryScope::Volatile;
            if is_unseen && !self.is_live(root) { self.link(root, store) } else { self.mark(store) }
        }
    }

    fn visit(&mut self, m: &Module, value: Value) {
        let (op, args, lanes) = (m.op(value), m.args(value), self.lanes[value]);
        if let Some(parent) = self.links[value.index()].parent {
            self.mark(parent);
        }
        let len = |value: Value| m.vector_len(m.ty(value));
        match op {
            // A constant is written if it is used, so its parts need no marks.
            Op::Composite => {}
            Op::Function => {
                m.as_block(args[0]).into_iter().for_each(|body| self.scan(m, body, None))
            }
            Op::Param => self.visit_param(m, value, lanes),
            Op::Var | Op::Global => {
                self.mark_all(args);
                self.for_each_linked(value, Self::mark);
            }
            Op::Extract if len(args[0]).is_some() => self.mark_lanes(args[0], 1 << m.word(args[1])),
            Op::Insert if len(value).is_some() => {
                let lane = 1 << m.word(args[2]);
                self.mark_lanes(args[0], if lanes & lane != 0 { ALL } else { 0 });
                self.mark_lanes(args[1], lanes & !lane & mask(len(value)));
            }
            Op::Construct if len(value).is_some() => {
                args.iter().fold(lanes, |lanes, &arg| {
                    self.mark_lanes(arg, lanes & mask(len(arg)));
                    lanes >> len(arg).unwrap_or(1)
                });
            }
            Op::Shuffle => {
                let split = len(args[0]).unwrap_or(0) as u32;
                for (_, &pick) in
                    args[2..].iter().enumerate().filter(|(lane, _)| lanes >> lane & 1 != 0)
                {
                    match m.word(pick) {
                        u32::MAX => {}
                        pick if pick < split => self.mark_lanes(args[0], 1 << pick),
                        pick => self.mark_lanes(args[1], 1 << (pick - split)),
                    }
                }
            }
            // A dead lane of a divisor must stay what it is, or it could be zero.
            _ if lanes != ALL && op.props().contains(Props::LANEWISE | Props::SPECULATABLE) => {
                args.iter().for_each(|&arg| self.mark_lanes(arg, len(arg).map_or(ALL, |_| lanes)));
            }
            _ if op.is(Props::CONSTRUCT) => {
                if matches!(op, Op::If | Op::Switch) {
                    self.mark(args[0]);
                }
                for target in m.blocks(value).into_iter().chain([m.merge(value)]) {
                    self.for_each_linked(target.value(), Self::mark);
                }
            }
            _ if op.is(Props::JUMP) => {}
            _ => self.mark_all(args),
        }
    }

    fn visit_param(&mut self, m: &Module, param: Value, lanes: Lanes) {
        let block = m.param_block(param);
        let owner = m.owner(block);
        // Parameters are nearly always in the order that they were made.
        let (params, is_it) = (m.params(block), |&other: &Value| other == param);
        let Some(index) =
            params.binary_search(&param).ok().or_else(|| params.iter().position(is_it))
        else {
            return;
        };
        self.mark(owner);
        self.for_each_linked(block.value(), |live, jump| {
            live.mark_lanes(m.arg(jump, index), lanes)
        });
        if m.op(owner) == Op::Loop && m.arg(owner, 0) == block.value() {
            self.mark_lanes(m.edge_args(owner)[index], lanes);
        }
    }
}

/// The lanes of a vector of this length, or the one lane of a scalar.
fn mask(len: Option<usize>) -> Lanes {
    (1 << len.unwrap_or(1)) - 1
}
