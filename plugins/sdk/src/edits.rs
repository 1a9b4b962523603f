//! Adds, moves and removes instructions.
//!
//! An anchor is an instruction to go before, or a block to go at the end of.

use crate::boundary::{call, list};
use crate::{Flags, Module, Op, Type, Value};

impl Module {
    /// Adds an instruction whose operands imply its type, or that has no result. It gets the
    /// anchor's source line, and its `EXACT`, `RELAXED` and `NON_UNIFORM` flags.
    ///
    /// An anchor is an instruction to go before, or a block to go at the end of. A construct takes
    /// blocks from [`Module::make_block`].
    #[inline]
    pub fn insert(&self, anchor: Value, op: Op, operands: &[Value]) -> Value {
        self.insert_typed(anchor, op, Type(0), operands)
    }

    /// Like [`Module::insert`], for a result of type `ty`.
    #[inline]
    pub fn insert_typed(&self, anchor: Value, op: Op, ty: Type, operands: &[Value]) -> Value {
        Value(call!(self, insert(anchor.0, op as u32, ty.0, list(operands))))
    }

    /// Adds a jump to a merge, a continuing block or a loop's body, with a value for each of its
    /// parameters.
    pub fn insert_jump(&self, anchor: Value, block: Value, operands: &[Value]) -> Value {
        Value(call!(self, insert_jump(anchor.0, block.0, list(operands))))
    }

    /// Adds an [`Op::Global`], an [`Op::Spec`] or another declaration.
    pub fn add_global(&self, op: Op, ty: Type, operands: &[Value]) -> Value {
        self.insert_typed(Value(0), op, ty, operands)
    }

    /// An empty block, to be the operand of a new construct.
    pub fn make_block(&self) -> Value {
        Value(call!(self, make_block()))
    }

    /// A function with an empty body.
    pub fn make_function(&self, returns: Type, parameters: &[Type]) -> Value {
        Value(call!(self, make_function(returns.0, list(parameters))))
    }

    /// Appends a parameter to a block. The jumps to the block, or the calls of its function, need
    /// an operand for it.
    pub fn add_parameter(&self, block: Value, ty: Type) -> Value {
        Value(call!(self, add_parameter(block.0, ty.0)))
    }

    /// Copies an instruction, with everything nested in it.
    pub fn copy(&self, inst: Value, anchor: Value) -> Value {
        Value(call!(self, copy(inst.0, anchor.0)))
    }

    /// Moves an instruction, with everything nested in it, to before `anchor`.
    pub fn move_to(&self, inst: Value, anchor: Value) {
        call!(self, move_to(inst.0, anchor.0));
    }

    /// Makes every user of `old` use `by`. An instruction is removed too, and takes constant time.
    #[inline]
    pub fn replace(&self, old: Value, by: Value) {
        call!(self, replace(old.0, by.0));
    }

    /// Removes an instruction, a parameter, a global variable or a function.
    pub fn remove(&self, value: Value) {
        call!(self, remove(value.0));
    }

    /// Replaces the operands of an instruction or a global. A construct can be given only its own
    /// blocks.
    #[inline]
    pub fn set_operands(&self, value: Value, operands: &[Value]) {
        call!(self, set_operands(value.0, list(operands)));
    }

    /// Replaces the type of an instruction, a parameter, a global or a function.
    pub fn set_type(&self, value: Value, ty: Type) {
        call!(self, set_type(value.0, ty.0));
    }

    /// Replaces the flags of an instruction, a parameter, a global or a function.
    pub fn set_flags(&self, value: Value, flags: Flags) {
        call!(self, set_flags(value.0, flags.bits()));
    }
}
