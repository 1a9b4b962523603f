//! Adds instructions at one place, and what they need: buffers, built-ins and helper functions.

use crate::boundary::{c_string, call, list, record};
use crate::instructions::some;
use crate::{Intrinsic, Library, Module, Op, Type, TypeKind, Value};
use planish_abi as abi;

/// Adds instructions in order, on the source line of its anchor. It has a method for each op, and
/// the reference of ops in Planish's manual lists their operands.
#[derive(Clone, Copy, Debug)]
pub struct Builder<'m> {
    pub(crate) m: &'m Module,
    pub(crate) anchor: Value,
}

impl<'m> Builder<'m> {
    /// Adds an `if`, and gives a builder for what is to run when `condition` holds.
    pub fn when(&self, condition: Value) -> Builder<'m> {
        self.m.before(Value(call!(self.m, insert_if(self.anchor.0, condition.0))))
    }

    /// Reads a built-in input, which is declared unless the module has it. Integers are unsigned.
    pub fn built_in(&self, built_in: spirv::BuiltIn) -> Value {
        Value(call!(self.m, load_built_in(self.anchor.0, built_in as u32)))
    }

    /// Links the overload of a helper that fits the arguments, and calls it. Give a value for an `in`
    /// parameter, and a variable for an `out` one.
    pub fn call_helper(&self, library: &Library, name: &str, arguments: &[Value]) -> Value {
        let [library, name] = [library.name, name].map(c_string);
        let arguments = list(arguments);
        Value(call!(self.m, call_helper(self.anchor.0, library.as_ptr(), name.as_ptr(), arguments)))
    }

    /// Adds an instruction of a plugin's op.
    pub fn intrinsic(&self, op: &Intrinsic, operands: &[Value]) -> Value {
        let name = c_string(op.name);
        Value(call!(self.m, insert_intrinsic(self.anchor.0, name.as_ptr(), list(operands))))
    }
}

/// A buffer for [`Module::add_buffer`]. It starts in set 0, after the last binding there.
#[derive(Clone, Copy, Debug)]
pub struct Buffer<'b> {
    name: &'b str,
    members: &'b [Type],
    kind: u32,
    set: u32,
    binding: u32,
}

impl<'b> Buffer<'b> {
    /// A storage buffer with a block of these members, laid out as by `std430`.
    pub fn storage(name: &'b str, members: &'b [Type]) -> Self {
        Buffer { name, members, kind: abi::BUFFER_STORAGE, set: 0, binding: abi::NEXT_BINDING }
    }

    /// The same, which is only read.
    pub fn read_only(name: &'b str, members: &'b [Type]) -> Self {
        Buffer { kind: abi::BUFFER_READ_ONLY, ..Self::storage(name, members) }
    }

    /// A uniform buffer, laid out as by `std140`.
    pub fn uniform(name: &'b str, members: &'b [Type]) -> Self {
        Buffer { kind: abi::BUFFER_UNIFORM, ..Self::storage(name, members) }
    }

    /// Puts it in this descriptor set.
    pub fn set(self, set: u32) -> Self {
        Buffer { set, ..self }
    }

    /// Puts it at this binding, which must be free.
    pub fn binding(self, binding: u32) -> Self {
        Buffer { binding, ..self }
    }
}

impl Module {
    /// A builder that adds before an instruction, or at the end of a block.
    pub fn before(&self, anchor: Value) -> Builder<'_> {
        Builder { m: self, anchor }
    }

    /// A constant of type `u32`.
    pub fn u32(&self, value: u32) -> Value {
        self.make_bits(self.make_type(TypeKind::Uint(32)), value.into())
    }

    /// The zero of any type of data.
    pub fn zero(&self, ty: Type) -> Value {
        self.make_constant(Op::Null, ty, &[])
    }

    /// Declares a buffer, with its block, its layout and its binding, and gives its variable.
    pub fn add_buffer(&self, buffer: Buffer) -> Value {
        let Buffer { kind, set, binding, .. } = buffer;
        let name = c_string(buffer.name);
        let members = list(buffer.members);
        let buffer = record!(Buffer { name: name.as_ptr(), members, kind, set, binding });
        Value(call!(self, add_buffer(&buffer)))
    }

    /// Replaces an instruction by an `if` that runs a copy of it when `condition` holds. Gives what its
    /// users then have: its result, or else `otherwise`. One with no result has neither.
    pub fn make_conditional(
        &self,
        inst: Value,
        condition: Value,
        otherwise: Option<Value>,
    ) -> Option<Value> {
        some(call!(self, make_conditional(inst.0, condition.0, otherwise.map_or(0, |it| it.0))))
    }

    /// A new function with the name, the parameters and the code of another.
    pub fn clone_function(&self, function: Value) -> Value {
        Value(call!(self, clone_function(function.0)))
    }

    /// Copies a function of a library into the module, with all that it uses, unless this run of the
    /// pass has done so already.
    pub fn link(&self, library: &Library, name: &str) -> Value {
        let [library, name] = [library.name, name].map(c_string);
        Value(call!(self, link(library.as_ptr(), name.as_ptr())))
    }
}
