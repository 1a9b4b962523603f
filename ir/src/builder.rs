//! Adds instructions at one place in a block.

use crate::{Block, Flags, Location, Module, Op, Type, Value, Values};
use rspirv::spirv::StorageClass;

/// Inserts instructions, in the order they are asked for, with one source line and one set of flags.
///
/// It checks nothing. Where it works out a type from operands that have none, the instruction gets
/// `void`, and [`verify`](crate::verify) reports it.
pub struct Builder<'m> {
    /// The module that is being added to.
    pub module: &'m mut Module,
    anchor: Value,
    location: Option<Location>,
    flags: Flags,
}

impl<'m> Builder<'m> {
    /// Builds at the end of `block`, with no source line.
    pub fn at_end(module: &'m mut Module, block: Block) -> Self {
        Self { module, anchor: block.value(), location: None, flags: Flags::empty() }
    }

    /// Builds before `inst`, on its source line.
    #[inline]
    pub fn before(module: &'m mut Module, inst: Value) -> Self {
        Self { location: module.location(inst), module, anchor: inst, flags: Flags::empty() }
    }

    /// Builds what will replace `inst`: before it, on its line, with the flags that it passes on.
    #[inline]
    pub fn replacing(module: &'m mut Module, inst: Value) -> Self {
        let flags = module.flags(inst) & Flags::INHERITED;
        Self { flags, ..Self::before(module, inst) }
    }

    /// Puts what is built on this source line.
    pub fn with_location(mut self, location: Option<Location>) -> Self {
        self.location = location;
        self
    }

    #[inline]
    fn place(&mut self, inst: Value) -> Value {
        self.module.set_location(inst, self.location);
        self.module.insert_before(self.anchor, inst);
        inst
    }

    /// An instruction with a result of type `ty`.
    #[inline]
    pub fn inst(&mut self, op: Op, ty: Type, args: &[Value]) -> Value {
        let inst = self.module.create(op, ty, args);
        self.module.add_flags(inst, self.flags);
        self.place(inst)
    }

    /// An instruction whose operands imply its type.
    pub fn op(&mut self, op: Op, args: &[Value]) -> Value {
        let kind = self.module.implied_type(op, args);
        let ty = kind.map_or(Type::VOID, |kind| self.module.intern(kind));
        self.inst(op, ty, args)
    }

    /// An instruction with no result.
    pub fn effect(&mut self, op: Op, args: &[Value]) -> Value {
        let inst = self.module.create(op, Type::VOID, args);
        self.place(inst)
    }

    /// A local variable that holds a `ty`.
    pub fn var(&mut self, ty: Type, initializer: Option<Value>) -> Value {
        let pointer = self.module.pointer(StorageClass::Function, ty);
        self.inst(Op::Var, pointer, initializer.as_slice())
    }

    /// The part of `composite` at `path`.
    pub fn extract(&mut self, composite: Value, path: &[u32]) -> Value {
        let args = self.with_literals(&[composite], path);
        self.op(Op::Extract, &args)
    }

    /// `composite` with `part` at `path`.
    pub fn insert(&mut self, part: Value, composite: Value, path: &[u32]) -> Value {
        let args = self.with_literals(&[part, composite], path);
        self.inst(Op::Insert, self.module.ty(composite), &args)
    }

    fn with_literals(&mut self, values: &[Value], words: &[u32]) -> Values {
        values.iter().copied().chain(words.iter().map(|&word| self.module.literal(word))).collect()
    }

    /// A construct with these operands, blocks among them.
    pub fn construct(&mut self, op: Op, args: &[Value]) -> Value {
        let construct = self.module.new_construct(op, args);
        self.place(construct)
    }

    /// An `if`, with its two empty blocks.
    pub fn if_else(&mut self, condition: Value) -> (Value, [Block; 2]) {
        let [yes, no] = [self.module.new_block(), self.module.new_block()];
        (self.construct(Op::If, &[condition, yes.value(), no.value()]), [yes, no])
    }

    /// A `scope`, with its empty block.
    pub fn scope(&mut self) -> (Value, Block) {
        let block = self.module.new_block();
        (self.construct(Op::Scope, &[block.value()]), block)
    }

    /// A `loop`, with its empty body and continuing block. The body has a parameter for each of
    /// the `first` values.
    pub fn repeat(&mut self, first: &[Value]) -> (Value, [Block; 2]) {
        let blocks = [self.module.new_block(), self.module.new_block()];
        let types: Vec<Type> = first.iter().map(|&value| self.module.ty(value)).collect();
        self.module.add_params(blocks[0], &types);
        let args: Values = blocks.map(Block::value).iter().chain(first).copied().collect();
        (self.construct(Op::Loop, &args), blocks)
    }

    /// A jump to a merge, a continuing block or a loop's body.
    pub fn jump(&mut self, target: Block, args: &[Value]) -> Value {
        let jump = self.effect(Op::Exit, args);
        self.module.set_target(jump, target);
        jump
    }

    /// Leaves `construct` with these results.
    pub fn exit(&mut self, construct: Value, results: &[Value]) -> Value {
        self.jump(self.module.merge(construct), results)
    }
}
