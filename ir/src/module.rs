//! The module, and the fixed-size records that all of its values are made of.

use crate::arena::Arena;
use crate::constants::Constants;
use crate::debug::DebugInfo;
use crate::features::Review;
use crate::ids::Id;
use crate::metadata::Metadata;
use crate::types::Types;
use crate::{Block, EntryPoint, Function, Header, Location, Op, Table, Type, Value};
use smallvec::SmallVec;

/// A short list of operands.
pub type Values = SmallVec<[Value; 8]>;

bitflags::bitflags! {
    /// Marks on a value. They are part of its identity.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Flags: u16 {
        /// `precise`: no rewrite may change its value.
        const EXACT = 1;
        /// It may be worked out at medium precision.
        const RELAXED = 1 << 1;
        /// It may differ between invocations, though it picks a resource.
        const NON_UNIFORM = 1 << 2;
        /// The author wants this loop unrolled, this branch flattened or this function inlined.
        const EXPAND = 1 << 3;
        /// The author wants this loop, branch or function left as it is.
        const KEEP = 1 << 4;
        /// It has [decorations](Module::decorations), whose meaning a pass may not know.
        const DECORATED = 1 << 5;
        /// This call has no effect, depends only on its operands, and may run where the program would
        /// not have run it.
        const PURE = 1 << 6;
    }
}

impl Flags {
    /// The flags that a value passes on to the instructions that replace it.
    pub const INHERITED: Flags = Flags::EXACT.union(Flags::RELAXED).union(Flags::NON_UNIFORM);
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub op: Op,
    pub flags: Flags,
    pub ty: Type,
    /// The operands are `len` entries of the module's pool, from `start`.
    pub start: u32,
    len: u32,
    /// A literal's word, a constant's or a string's index, a jump's target, a construct's merge,
    /// a block's owner or a parameter's block.
    pub extra: u32,
    pub location: Option<Location>,
    /// A block and its instructions form a ring. A node in no block is a ring of one.
    pub prev: Value,
    pub next: Value,
}

const _: () = assert!(size_of::<Node>() == 32);

/// A list of more operands than this gets room to grow when it moves.
const LONG: usize = 16;

/// One shader module.
#[derive(Clone, Debug)]
pub struct Module {
    /// The version, the capabilities, the execution modes and their like.
    pub header: Header,
    /// The entry points. A module with none is a library.
    pub entry_points: Vec<EntryPoint>,
    /// A compute shader of one invocation that must run before this one, whenever the uniforms have
    /// changed. Its one storage buffer is a uniform buffer here, at the same binding. It is written
    /// and printed as a module of its own.
    pub preshader: Option<Box<Module>>,
    pub(crate) nodes: Arena<Value, Node>,
    pub(crate) operands: Vec<Value>,
    /// The part of the pool that a long list may grow into. Two lists that grow in turn would otherwise
    /// be copied for each operand.
    pub(crate) room: crate::HashMap<Value, std::ops::Range<usize>>,
    /// For each value that was replaced, its replacement.
    pub(crate) aliases: Table<Value, Option<Value>>,
    /// Whether an operand may still name an alias.
    has_stale_operands: bool,
    /// Whether an instruction may have each op. See [`Module::may_hold`].
    pub(crate) present_ops: [bool; Op::ALL.len()],
    pub(crate) review: Review,
    pub(crate) types: Types,
    pub(crate) constants: Constants,
    pub(crate) metadata: Metadata,
    pub(crate) debug: Option<Box<DebugInfo>>,
    pub(crate) globals: Vec<Value>,
    pub(crate) functions: Vec<Function>,
}

impl Default for Module {
    fn default() -> Self {
        Self::new()
    }
}

impl Module {
    /// An empty Vulkan shader module.
    pub fn new() -> Self {
        Self::with_capacity(0)
    }

    /// An empty module with room for about `values` values.
    pub fn with_capacity(values: usize) -> Self {
        let mut module = Module {
            header: Header::default(),
            entry_points: Vec::new(),
            preshader: None,
            nodes: Arena::with_capacity(values + 32),
            operands: Vec::with_capacity(values * 2),
            room: Default::default(),
            aliases: Table::default(),
            has_stale_operands: false,
            present_ops: [false; Op::ALL.len()],
            review: Review::Features,
            types: Types::default(),
            constants: Constants::default(),
            metadata: Metadata::default(),
            debug: None,
            globals: Vec::new(),
            functions: Vec::new(),
        };
        module.add_basic_types();
        module.add_small_literals();
        module
    }

    /// How many values have been made, removed ones included: the size for a [`Table`].
    #[inline]
    pub fn value_count(&self) -> usize {
        self.nodes.len()
    }

    /// The value whose [index](Id::index) this is. It may have been removed.
    #[inline]
    pub fn nth_value(&self, index: usize) -> Option<Value> {
        (index < self.nodes.len()).then(|| Value::at(index))
    }

    /// Every value that has been made, removed ones included.
    pub fn all_values(&self) -> impl Iterator<Item = Value> + use<> {
        (0..self.nodes.len()).map(Value::at)
    }

    /// An empty table with room for every value.
    pub fn table<I: Id, T: Clone + Default>(&self) -> Table<I, T> {
        Table::new(self.value_count())
    }

    /// A new value that is in no block yet.
    #[inline]
    pub fn create(&mut self, op: Op, ty: Type, args: &[Value]) -> Value {
        let start = self.operands.len() as u32;
        let len = args.len() as u32;
        // There are seldom more than three, for which a call to `memcpy` is slower.
        for &arg in args {
            self.operands.push(arg);
        }
        let id = self.nodes.next_id();
        let flags = Flags::empty();
        let node = Node { op, flags, ty, start, len, extra: 0, location: None, prev: id, next: id };
        self.present_ops[op.index()] = true;
        self.nodes.alloc(node)
    }

    /// Makes room for about so many more values.
    pub(crate) fn reserve_values(&mut self, count: usize) {
        let mut nodes = Arena::with_capacity(self.nodes.len() + count);
        for &node in self.nodes.iter() {
            nodes.alloc(node);
        }
        self.nodes = nodes;
        self.operands.reserve(2 * count);
    }

    /// A new instruction at the end of `block`, unless one of `operands` is missing. It is the short way for
    /// those who make most of a module, since no operand is stored twice.
    #[doc(hidden)]
    #[inline(always)]
    pub fn try_append(
        &mut self,
        block: Block,
        op: Op,
        ty: Type,
        location: Option<Location>,
        operands: impl Iterator<Item = Option<Value>>,
    ) -> Option<Value> {
        let start = self.operands.len();
        for operand in operands {
            let Some(value) = operand else {
                self.operands.truncate(start);
                return None;
            };
            self.operands.push(value);
        }
        let id = self.nodes.next_id();
        let next = block.value();
        let prev = std::mem::replace(&mut self.nodes[next].prev, id);
        self.nodes[prev].next = id;
        self.present_ops[op.index()] = true;
        let len = (self.operands.len() - start) as u32;
        let start = start as u32;
        let flags = Flags::empty();
        Some(self.nodes.alloc(Node { op, flags, ty, start, len, extra: 0, location, prev, next }))
    }

    /// A value like `model`, in no block and with no metadata, whose operands `map` gives for the model's.
    #[inline]
    pub(crate) fn create_like(&mut self, model: Value, map: impl Fn(Value) -> Value) -> Value {
        let id = self.nodes.next_id();
        let start = self.operands.len() as u32;
        for index in self.range(model) {
            self.operands.push(map(self.resolve(self.operands[index])));
        }
        let node = Node { start, prev: id, next: id, ..self.nodes[model] };
        self.present_ops[node.op.index()] = true;
        self.nodes.alloc(node)
    }

    /// Whether any instruction may have this op. Where none does, a pass need not look for one.
    #[inline]
    pub fn may_hold(&self, op: Op) -> bool {
        self.present_ops[op.index()]
    }

    /// Says that no function has an instruction with this op any more. [`verify`](crate::verify) checks it.
    pub fn mark_absent(&mut self, op: Op) {
        self.present_ops[op.index()] = false;
    }

    #[inline]
    pub(crate) fn create_with(&mut self, op: Op, ty: Type, args: &[Value], extra: usize) -> Value {
        let value = self.create(op, ty, args);
        self.nodes[value].extra = extra as u32;
        value
    }

    /// The value that the `extra` field of `value` links to.
    #[inline]
    pub(crate) fn link(&self, value: Value) -> Value {
        Value::at(self.nodes[value].extra as usize)
    }

    #[inline]
    pub(crate) fn set_link(&mut self, value: Value, to: Value) {
        self.nodes[value].extra = to.index() as u32;
    }

    /// What an instruction does, or what kind of node any other value is.
    #[inline]
    pub fn op(&self, value: Value) -> Op {
        self.nodes[value].op
    }

    /// What messages call the op of a value. One that the table does not model has SPIR-V's name.
    pub fn op_name(&self, value: Value) -> String {
        let op = self.op(value);
        if let Some((intrinsic, _)) = self.as_intrinsic(value) {
            return intrinsic.name().into();
        }
        let has_opcode = matches!(op, Op::Opaque | Op::SpecOp | Op::Abort);
        let opcode = self.args(value).first().filter(|_| has_opcode);
        let entry = opcode.and_then(|&opcode| self.grammar().instruction(self.word(opcode)));
        entry.map_or(op.name().into(), |entry| format!("Op{}", entry.name()))
    }

    /// The opcode of an [`Op::Opaque`], if rspirv has it.
    #[inline]
    pub fn opaque_opcode(&self, value: Value) -> Option<crate::spirv::Op> {
        if self.op(value) != Op::Opaque {
            return None;
        }
        crate::spirv::Op::from_u32(self.word(*self.args(value).first()?))
    }

    /// The type of a value. It is void for an instruction with no result, and for a construct.
    #[inline]
    pub fn ty(&self, value: Value) -> Type {
        self.nodes[value].ty
    }

    /// The marks on a value.
    #[inline]
    pub fn flags(&self, value: Value) -> Flags {
        self.nodes[value].flags
    }

    /// Whether its operands alone decide the result of an instruction.
    #[inline]
    pub fn is_pure(&self, inst: Value) -> bool {
        let node = &self.nodes[inst];
        node.op.is(crate::Props::PURE) || (node.op == Op::Call && node.flags.contains(Flags::PURE))
    }

    #[inline]
    fn range(&self, value: Value) -> std::ops::Range<usize> {
        let node = &self.nodes[value];
        node.start as usize..node.start as usize + node.len as usize
    }

    /// The operands of a value. The [views](crate::views) give them names.
    #[inline]
    pub fn args(&self, value: Value) -> &[Value] {
        &self.operands[self.range(value)]
    }

    /// The operands of a value, to change in place.
    #[inline]
    pub fn args_mut(&mut self, value: Value) -> &mut [Value] {
        let range = self.range(value);
        &mut self.operands[range]
    }

    /// One operand, by its position. It panics if there is none.
    #[inline]
    pub fn arg(&self, value: Value, index: usize) -> Value {
        self.args(value)[index]
    }

    /// A copy of the operands, to hold while the module changes.
    #[inline(always)]
    pub fn copy_args(&self, value: Value) -> Values {
        // A copy of a fixed length needs no call. What it takes beyond the operands is never seen.
        let range = self.range(value);
        match self.operands[range.start..].first_chunk() {
            Some(&chunk) if range.len() <= chunk.len() => {
                Values::from_buf_and_len(chunk, range.len())
            }
            _ => copy_of(&self.operands[range]),
        }
    }

    /// Changes the op of an instruction, and nothing else.
    pub fn set_op(&mut self, value: Value, op: Op) {
        self.nodes[value].op = op;
        self.present_ops[op.index()] = true;
    }

    /// Changes the type of a value, and nothing else.
    pub fn set_type(&mut self, value: Value, ty: Type) {
        self.nodes[value].ty = ty;
    }

    /// Adds marks to a value.
    #[inline]
    pub fn add_flags(&mut self, value: Value, flags: Flags) {
        self.nodes[value].flags |= flags;
    }

    /// Takes marks off a value.
    pub fn remove_flags(&mut self, value: Value, flags: Flags) {
        self.nodes[value].flags -= flags;
    }

    /// Gives a value these operands, which may be more or fewer than it had.
    pub fn set_args(&mut self, value: Value, args: &[Value]) {
        let node = &mut self.nodes[value];
        if args.len() > node.len as usize {
            node.start = self.operands.len() as u32;
            self.operands.extend_from_slice(args);
        }
        node.len = args.len() as u32;
        self.args_mut(value).copy_from_slice(args);
    }

    /// Keeps the operands whose index `keep` accepts.
    pub(crate) fn retain_args(&mut self, value: Value, keep: impl Fn(usize) -> bool) {
        let args = self.args_mut(value);
        let mut len = 0;
        for index in (0..args.len()).filter(|&index| keep(index)) {
            args[len] = args[index];
            len += 1;
        }
        self.nodes[value].len = len as u32;
    }

    /// Adds operands after those that a value has.
    pub fn append_args(&mut self, value: Value, more: &[Value]) {
        let range = self.range(value);
        let start = self.operands.len();
        let len = range.len() + more.len();
        if len > LONG
            && self
                .room
                .get(&value)
                .is_some_and(|room| room.start == range.start && len <= room.len())
        {
            self.operands[range.end..][..more.len()].copy_from_slice(more);
        } else if range.end == start {
            for &operand in more {
                self.operands.push(operand);
            }
        } else {
            self.nodes[value].start = start as u32;
            for index in range {
                self.operands.push(self.operands[index]);
            }
            for &operand in more {
                self.operands.push(operand);
            }
            if len > LONG {
                self.operands.resize(start + 2 * len, Value::at(0));
                self.room.insert(value, start..start + 2 * len);
            }
        }
        self.nodes[value].len = len as u32;
    }

    /// Makes `old` an alias of `new`, and takes `old` out of its block. This is LLVM's
    /// `replaceAllUsesWith` and `eraseFromParent`, done lazily, as in Cranelift.
    ///
    /// There are no use lists, so the users of `old` still name it until
    /// [`Module::resolve_operands`] visits them or [`Module::resolve_aliases`] visits everything.
    #[inline]
    pub fn replace(&mut self, old: Value, new: Value) {
        let new = self.resolve(new);
        if new != old {
            self.remove(old);
            self.aliases.cover(self.nodes.len());
            self.aliases[old] = Some(new);
            self.has_stale_operands = true;
        }
    }

    /// Like [`Module::replace`] for an instruction, but where `new` lacks its `NON_UNIFORM` mark
    /// the instruction stays as a copy that carries it.
    #[inline]
    pub fn substitute(&mut self, inst: Value, new: Value) {
        if self.needs_mark(inst, new) {
            self.set_op(inst, Op::Copy);
            self.set_args(inst, &[new]);
        } else {
            self.replace(inst, new);
        }
    }

    /// Whether using `new` in place of `old` would lose a `NON_UNIFORM` mark that matters.
    #[inline]
    pub fn needs_mark(&self, old: Value, new: Value) -> bool {
        self.flags(old).contains(Flags::NON_UNIFORM)
            && !self.flags(new).contains(Flags::NON_UNIFORM)
            && !self.is_constant(new)
    }

    /// The value that `value` is an alias of, or `value` itself.
    #[inline]
    pub fn resolve(&self, mut value: Value) -> Value {
        while let Some(next) = self.aliases[value] {
            value = next;
        }
        value
    }

    /// [Resolves](Module::resolve) each operand of `value` in place.
    #[inline(always)]
    pub fn resolve_operands(&mut self, value: Value) {
        if self.has_stale_operands {
            let range = self.range(value);
            follow_aliases(&mut self.aliases, &mut self.operands[range]);
        }
    }

    /// [Resolves](Module::resolve) every operand in the module, in one sweep of the pool.
    pub fn resolve_aliases(&mut self) {
        if std::mem::take(&mut self.has_stale_operands) {
            follow_aliases(&mut self.aliases, &mut self.operands);
        }
    }

    /// Visits every instruction in program order, with its operands resolved. `visit` may replace
    /// only that instruction, so no operand names an alias afterwards, and no sweep is needed.
    pub fn rewrite(&mut self, mut visit: impl FnMut(&mut Module, Value)) {
        for index in 0..self.functions.len() {
            self.walk_mut(self.body(self.functions[index]), &mut visit);
        }
        self.mark_aliases_resolved();
    }

    /// Says that no operand names an alias, since each instruction has had
    /// [its operands resolved](Module::resolve_operands). That saves [`Module::resolve_aliases`] its sweep.
    pub fn mark_aliases_resolved(&mut self) {
        self.has_stale_operands = false;
    }

    /// The variables, specialization constants and other declarations, each after its operands.
    pub fn globals(&self) -> &[Value] {
        &self.globals
    }

    /// Declares a variable, a specialization constant or their like, after all others.
    pub fn add_global(&mut self, op: Op, ty: Type, args: &[Value]) -> Value {
        let value = self.create(op, ty, args);
        self.globals.push(value);
        value
    }

    /// A declaration that `user`, which is another, can take as an operand.
    pub fn add_global_before(&mut self, user: Value, op: Op, ty: Type, args: &[Value]) -> Value {
        let value = self.create(op, ty, args);
        let place = self.globals.iter().position(|&global| global == user);
        self.globals.insert(place.unwrap_or(self.globals.len()), value);
        value
    }

    /// Removes the declarations that `keep` refuses, from the entry points' interfaces too.
    pub fn retain_globals(&mut self, keep: impl Fn(Value) -> bool) {
        self.globals.retain(|&global| keep(global));
        for entry in &mut self.entry_points {
            entry.interface.retain(|&global| keep(global));
        }
    }
}

#[inline(never)]
fn copy_of(values: &[Value]) -> Values {
    Values::from_slice(values)
}

#[inline(always)]
fn follow_aliases(aliases: &mut Table<Value, Option<Value>>, operands: &mut [Value]) {
    let aliases = aliases.as_mut_slice();
    for operand in operands {
        if let Some(&Some(next)) = aliases.get(operand.index()) {
            let is_end = aliases.get(next.index()).is_none_or(Option::is_none);
            *operand = if is_end { next } else { shorten_chain(aliases, *operand) };
        }
    }
}

/// The end of a chain of aliases. Each link then leads straight there, or a long chain would be walked again
/// for each of them.
#[cold]
fn shorten_chain(aliases: &mut [Option<Value>], start: Value) -> Value {
    let mut end = start;
    while let Some(&Some(next)) = aliases.get(end.index()) {
        end = next;
    }
    let mut link = start;
    while let Some(Some(next)) = aliases.get_mut(link.index()) {
        link = std::mem::replace(next, end);
    }
    end
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_that_grow_in_turn_take_linear_room() {
        let mut m = Module::new();
        let lists = [0; 2].map(|_| m.create(Op::Construct, Type::VOID, &[]));
        let items = (0..2000).map(|word| m.u32(word)).collect::<Vec<_>>();
        for &item in &items {
            for &list in &lists {
                m.append_args(list, &[item]);
            }
        }
        assert!(lists.iter().all(|&list| m.args(list) == items));
        assert!(m.operands.len() < 10 * items.len(), "{}", m.operands.len());
    }
}
