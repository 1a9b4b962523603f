//! Functions, blocks and the tree of control flow.
//!
//! A construct is an instruction that holds blocks. Control enters a block only from its construct
//! or by a jump, which passes one operand for each parameter of its target:
//!
//! ```text
//!        if, switch, scope                      loop
//!               │                                 │ first values
//!         ┌─────┴─────┐                           ▼
//!         ▼           ▼                  ┌───▶  body  ──────────┐
//!       block  ...  block                │        │ continue    │
//!         │           │             next │        ▼             │ exit
//!         └─── exit ──┘                  └─── continuing ───────┤
//!               ▼                                               ▼
//!             merge                                           merge
//! ```
//!
//! A cascade stands for a switch whose cases fall through. Its first block runs, and holds the
//! switch. Each case that is fallen into is a later block, with a parameter for each phi:
//!
//! ```text
//!            cascade
//!               │
//!               ▼
//!         ┌── block ───────────┐
//!         │     │ fallthrough  │
//!         │     ▼              │
//!         │   block ───────────┤ exit
//!         │     │ fallthrough  │
//!         │     ▼              │
//!         └─▶ block ───────────┤
//!                              ▼
//!                            merge
//! ```
//!
//! The merge is a block that stays empty: its parameters are the construct's results, and control
//! goes on after the construct. A jump may leave any number of constructs on its way.
//!
//! A value can be used after it in its own block, and in the blocks nested there. The parameters
//! of a loop's body can also be used in its continuing block.

use crate::ids::Id;
use crate::views::Loop;
use crate::{Block, Function, Module, Op, Props, Type, Value, Values};
use smallvec::SmallVec;

/// A place in a block that survives the removal of the instruction it last gave. It passes over
/// whatever is inserted next to that instruction.
#[derive(Clone, Copy, Debug)]
pub struct Cursor {
    next: Value,
    end: Value,
}

impl Cursor {
    /// The next instruction, or nothing at the end of the block.
    #[inline]
    pub fn next(&mut self, module: &Module) -> Option<Value> {
        let inst = self.next;
        (inst != self.end).then(|| {
            self.next = module.nodes[inst].next;
            inst
        })
    }
}

impl Module {
    /// The functions of the module, with those that it only imports.
    pub fn functions(&self) -> &[Function] {
        &self.functions
    }

    /// A new function with an empty body. One that stays empty is imported from another module.
    pub fn add_function(&mut self, returns: Type, params: &[Type]) -> Function {
        let body = self.new_block();
        let function = Function(self.create(Op::Function, returns, &[body.0]));
        self.set_link(body.0, function.0);
        self.add_params(body, params);
        self.functions.push(function);
        function
    }

    /// Removes the functions that `keep` refuses. Nothing that stays may call them.
    pub fn retain_functions(&mut self, keep: impl Fn(Function) -> bool) {
        self.functions.retain(|&function| keep(function));
    }

    /// Lists functions that [`Module::retain_functions`] took out again, ahead of the others.
    pub fn readmit(&mut self, functions: &[Function]) {
        self.functions.splice(..0, functions.iter().copied());
        self.present_ops.fill(true);
    }

    /// The block that a function runs. Its parameters are the function's.
    #[inline]
    pub fn body(&self, function: Function) -> Block {
        Block(self.arg(function.0, 0))
    }

    /// `value` as a function, if it is one.
    #[inline]
    pub fn as_function(&self, value: Value) -> Option<Function> {
        (self.op(value) == Op::Function).then_some(Function(value))
    }

    /// `value` as a block, if it is one.
    #[inline]
    pub fn as_block(&self, value: Value) -> Option<Block> {
        (self.op(value) == Op::Block).then_some(Block(value))
    }

    /// The function that an [`Op::Call`] calls.
    #[inline]
    pub fn callee(&self, call: Value) -> Function {
        Function(self.arg(call, 0))
    }

    /// A block for [`Module::new_construct`].
    #[inline]
    pub fn new_block(&mut self) -> Block {
        Block(self.create(Op::Block, Type::VOID, &[]))
    }

    /// A construct, in no block yet, that owns the blocks among `args` and has no results.
    pub fn new_construct(&mut self, op: Op, args: &[Value]) -> Value {
        let merge = self.new_block();
        let construct = self.create_with(op, Type::VOID, args, merge.index());
        self.set_link(merge.0, construct);
        for block in self.blocks(construct) {
            self.set_link(block.0, construct);
        }
        construct
    }

    /// Turns a construct into a scope of `block`, with the same results and exits.
    pub fn make_scope(&mut self, construct: Value, block: Block) {
        self.set_op(construct, Op::Scope);
        self.set_args(construct, &[block.0]);
        self.set_link(block.0, construct);
        self.clear_metadata(construct);
    }

    /// Moves the code of a loop's continuing block to the end of its body, after a scope that holds
    /// the old body. The continuing block is left to pass values on to the next trip.
    pub fn dissolve_continuing(&mut self, construct: Value) {
        let Some(Loop { body, continuing, .. }) = self.as_loop(construct) else { return };
        let inner = self.new_block();
        let scope = self.new_construct(Op::Scope, &[inner.0]);
        let merge = self.merge(scope);
        for (block, from, to) in [(body, continuing, merge), (continuing, body, continuing)] {
            self.walk_mut(block, &mut |m, inst| {
                if m.jumps_to(inst, from) {
                    m.set_target(inst, to);
                }
            });
        }
        self.move_block(body, inner.0);
        self.insert_before(body.0, scope);
        self.move_block(continuing, body.0);
        self.set_params(merge, &self.copy_args(continuing.0));
        self.set_params(continuing, &[]);
        let passed = self.add_params_like(continuing, &self.copy_args(body.0));
        crate::Builder::at_end(self, continuing).jump(body, &passed);
    }

    /// The blocks of a construct, in order. Other instructions have none.
    #[inline(always)]
    pub fn blocks(&self, construct: Value) -> SmallVec<[Block; 4]> {
        let args = self.args(construct);
        let pair = |a, b| SmallVec::from_buf_and_len([a, b, a, b].map(Block), 2);
        match self.op(construct) {
            Op::If => pair(args[1], args[2]),
            Op::Loop => pair(args[0], args[1]),
            Op::Switch | Op::Scope | Op::Cascade => self.blocks_among(args),
            _ => SmallVec::new(),
        }
    }

    fn blocks_among(&self, values: &[Value]) -> SmallVec<[Block; 4]> {
        values.iter().filter_map(|&value| self.as_block(value)).collect()
    }

    /// The block of a switch that runs when its selector has `bits`.
    pub fn case_for(&self, switch: Value, bits: u64) -> Block {
        let switch = self.as_switch(switch).expect("the instruction is a switch");
        let is_selected = |label: &Value| self.bits(*label) == Some(bits);
        let selected = switch.each_case(self).find(|case| case.labels.iter().any(is_selected));
        selected.map_or(switch.default, |case| case.block)
    }

    /// The empty block that the exits of a construct go to.
    #[inline]
    pub fn merge(&self, construct: Value) -> Block {
        Block(self.link(construct))
    }

    /// The values that a construct gives: the parameters of its [merge](Module::merge).
    #[inline]
    pub fn results(&self, construct: Value) -> &[Value] {
        self.params(self.merge(construct))
    }

    /// The construct or the function that a block belongs to.
    #[inline]
    pub fn owner(&self, block: Block) -> Value {
        self.link(block.0)
    }

    /// The parameters of a block. They play the part of phis.
    #[inline]
    pub fn params(&self, block: Block) -> &[Value] {
        self.args(block.0)
    }

    /// The block that an [`Op::Param`] belongs to.
    #[inline]
    pub fn param_block(&self, param: Value) -> Block {
        Block(self.link(param))
    }

    /// Adds parameters to a block. The jumps to it need operands for them.
    pub fn add_params(&mut self, block: Block, types: &[Type]) -> Values {
        types.iter().map(|&ty| self.add_param(block, ty)).collect()
    }

    /// Adds one parameter to a block.
    #[inline]
    pub fn add_param(&mut self, block: Block, ty: Type) -> Value {
        let param = self.create_with(Op::Param, ty, &[], block.index());
        self.append_args(block.0, &[param]);
        param
    }

    /// Adds a parameter that is like `model` in type and flags.
    pub fn add_param_like(&mut self, block: Block, model: Value) -> Value {
        let param = self.add_param(block, self.ty(model));
        self.add_flags(param, self.flags(model) & crate::Flags::INHERITED);
        param
    }

    /// Adds a parameter like each of `models`.
    pub fn add_params_like(&mut self, block: Block, models: &[Value]) -> Values {
        models.iter().map(|&model| self.add_param_like(block, model)).collect()
    }

    /// Gives a block these parameters, which may have been another block's.
    pub fn set_params(&mut self, block: Block, params: &[Value]) {
        self.set_args(block.0, params);
        for &param in params {
            self.set_link(param, block.0);
        }
    }

    /// Where a jump goes: a merge, a continuing block, a loop's body or a block of a cascade.
    #[inline]
    pub fn target(&self, jump: Value) -> Block {
        Block(self.link(jump))
    }

    /// Makes `inst` the kind of jump that goes to `target`.
    #[inline]
    pub fn set_target(&mut self, inst: Value, target: Block) {
        let owner = self.owner(target);
        let op = if self.merge(owner) == target {
            Op::Exit
        } else if self.op(owner) == Op::Cascade {
            Op::Fall
        } else if self.arg(owner, 0) == target.0 {
            Op::Next
        } else {
            Op::Continue
        };
        self.set_op(inst, op);
        self.set_link(inst, target.0);
    }

    /// Whether `inst` is a jump to `target`.
    #[inline]
    pub fn jumps_to(&self, inst: Value, target: Block) -> bool {
        self.op(inst).is(Props::JUMP) && self.target(inst) == target
    }

    /// What an edge passes to its target: a jump's operands, or a loop's first values.
    #[inline]
    pub fn edge_args(&self, edge: Value) -> &[Value] {
        &self.args(edge)[if self.op(edge) == Op::Loop { 2 } else { 0 }..]
    }

    /// What an edge passes for `param`, which is a parameter of its target: a phi's incoming value.
    pub fn passed_for(&self, edge: Value, param: Value) -> Option<Value> {
        let index = self.params(self.param_block(param)).iter().position(|&own| own == param)?;
        self.edge_args(edge).get(index).copied()
    }

    /// Keeps, of what an edge passes, the entries whose index `keep` accepts.
    pub fn retain_edge_args(&mut self, edge: Value, keep: impl Fn(usize) -> bool) {
        let fixed = self.args(edge).len() - self.edge_args(edge).len();
        self.retain_args(edge, |index| index < fixed || keep(index - fixed));
    }

    /// A cursor before the first instruction of a block.
    #[inline]
    pub fn cursor(&self, block: Block) -> Cursor {
        Cursor { next: self.nodes[block.0].next, end: block.0 }
    }

    /// A cursor before `inst`, which is in `block`.
    #[doc(hidden)]
    #[inline]
    pub fn cursor_from(&self, inst: Value, block: Block) -> Cursor {
        Cursor { next: inst, end: block.0 }
    }

    /// The instructions directly in a block.
    #[inline]
    pub fn insts(&self, block: Block) -> impl Iterator<Item = Value> {
        let mut cursor = self.cursor(block);
        std::iter::from_fn(move || cursor.next(self))
    }

    /// Visits the instructions of a block and of the blocks nested in it, in program order.
    pub fn walk(&self, block: Block, visit: &mut impl FnMut(Value)) {
        let mut inst = self.nodes[block.0].next;
        while inst != block.0 {
            let node = &self.nodes[inst];
            visit(inst);
            if node.op.is(Props::CONSTRUCT) {
                for &operand in self.args(inst) {
                    if let Some(inner) = self.as_block(operand) {
                        self.walk(inner, visit);
                    }
                }
            }
            inst = node.next;
        }
    }

    /// Whether `test` accepts an instruction of a block, or of the blocks nested in it.
    #[doc(hidden)]
    pub fn any_instruction(&self, block: Block, test: &impl Fn(Value) -> bool) -> bool {
        self.insts(block).any(|inst| {
            let holds_inside =
                || self.blocks(inst).iter().any(|&it| self.any_instruction(it, test));
            test(inst) || (self.op(inst).is(Props::CONSTRUCT) && holds_inside())
        })
    }

    /// Like [`Module::walk`], for a visitor that may replace the instruction it is given or insert
    /// others beside it. Operands are [resolved](Module::resolve_operands) before each visit.
    pub fn walk_mut(&mut self, block: Block, visit: &mut impl FnMut(&mut Module, Value)) {
        let mut cursor = self.cursor(block);
        while let Some(inst) = cursor.next(self) {
            self.resolve_operands(inst);
            visit(self, inst);
            if self.op(inst).is(Props::CONSTRUCT) {
                for inner in self.blocks(inst) {
                    self.walk_mut(inner, visit);
                }
            }
        }
    }

    /// How many instructions a block and the blocks nested in it hold.
    pub fn size(&self, block: Block) -> usize {
        let mut count = 0;
        self.walk(block, &mut |_| count += 1);
        count
    }

    /// The first instruction of a block.
    #[inline]
    pub fn first(&self, block: Block) -> Option<Value> {
        self.after(block.0)
    }

    /// The last instruction of a block: in a valid module, its terminator.
    #[inline]
    pub fn last(&self, block: Block) -> Option<Value> {
        self.before(block.0)
    }

    /// The block that `inst` is the last instruction of.
    #[doc(hidden)]
    #[inline]
    pub fn block_ended_by(&self, inst: Value) -> Option<Block> {
        self.as_block(self.nodes[inst].next)
    }

    /// The next instruction in the same block.
    #[inline]
    pub fn after(&self, inst: Value) -> Option<Value> {
        Some(self.nodes[inst].next).filter(|&next| self.op(next) != Op::Block)
    }

    /// The previous instruction in the same block.
    #[inline]
    pub fn before(&self, inst: Value) -> Option<Value> {
        Some(self.nodes[inst].prev).filter(|&prev| self.op(prev) != Op::Block)
    }

    /// Whether an instruction is in a block.
    #[inline]
    pub fn is_placed(&self, inst: Value) -> bool {
        self.nodes[inst].next != inst
    }

    #[inline]
    fn join(&mut self, prev: Value, next: Value) {
        self.nodes[prev].next = next;
        self.nodes[next].prev = prev;
    }

    /// Puts `inst`, which is in no block, before `anchor`. A block as the anchor means its end.
    #[inline]
    pub fn insert_before(&mut self, anchor: Value, inst: Value) {
        let prev = std::mem::replace(&mut self.nodes[anchor].prev, inst);
        self.nodes[prev].next = inst;
        let node = &mut self.nodes[inst];
        (node.prev, node.next) = (prev, anchor);
    }

    /// Takes an instruction out of its block, if it is in one.
    #[inline]
    pub fn remove(&mut self, inst: Value) {
        if self.debug.is_some() {
            self.move_records(inst, inst);
        }
        let node = &mut self.nodes[inst];
        let prev = node.prev;
        let next = node.next;
        (node.prev, node.next) = (inst, inst);
        self.join(prev, next);
    }

    /// Moves the instructions from `first` to `last`, of one block, to before `anchor`. It takes
    /// the same time however many they are.
    pub fn move_range(&mut self, first: Value, last: Value, anchor: Value) {
        if self.debug.is_some() && self.before(first).is_none() {
            self.move_records(self.nodes[first].prev, anchor);
        }
        self.join(self.nodes[first].prev, self.nodes[last].next);
        self.join(self.nodes[anchor].prev, first);
        self.join(last, anchor);
    }

    /// Moves all the instructions of a block to before `anchor`.
    pub fn move_block(&mut self, block: Block, anchor: Value) {
        if let (Some(first), Some(last)) = (self.first(block), self.last(block)) {
            self.move_range(first, last, anchor);
        } else if self.debug.is_some() {
            self.move_records(block.0, anchor);
        }
    }

    /// Removes everything after `inst` in its block.
    pub fn truncate_after(&mut self, inst: Value) {
        while let Some(next) = self.after(inst) {
            self.remove(next);
        }
    }
}
