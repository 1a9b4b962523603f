//! Helper functions, and what a target puts in the place of an op that it lacks.

use crate::boundary::{HookWork, bytes, c_string, call, hook_callback, record};
use crate::{Intrinsic, Module, Op, Registry, Result, Value};
use std::ffi::CStr;

/// Helper functions that are shipped inside the plugin. The host compiles them when the first is
/// linked, so GLSL needs glslang wherever the plugin is used.
#[derive(Clone, Copy, Debug)]
pub struct Library {
    pub(crate) name: &'static str,
    source: &'static [u8],
}

impl Library {
    /// `name` is a file's, whose extension tells the language: `.glsl`, `.wgsl`, `.spv` or `.pir`. The
    /// source needs no entry point.
    pub const fn new(name: &'static str, source: &'static [u8]) -> Self {
        Library { name, source }
    }
}

/// Integers of one width, signed or not, or floats of one width.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NumberType {
    /// Integers of this many bits.
    Int(u32),
    /// Floats of this many bits.
    Float(u32),
}

/// An op of the table or of a plugin, by its name.
#[derive(Clone, Copy, Debug)]
pub struct AnyOp(&'static str);

impl From<Op> for AnyOp {
    fn from(op: Op) -> Self {
        AnyOp(op.name())
    }
}

impl From<&Intrinsic> for AnyOp {
    fn from(op: &Intrinsic) -> Self {
        AnyOp(op.name)
    }
}

enum Action {
    Helper(&'static str, String),
    Hook(HookWork),
}

/// Says that a [target](crate::Target::lowering) lacks an op, and what stands in its place. The pass
/// `expand` applies it.
pub struct Lowering {
    op: AnyOp,
    only_for: Option<NumberType>,
    action: Action,
}

impl Lowering {
    /// Calls the overload of a helper that fits the operands and the result. A vector goes lane by lane
    /// if only one for scalars does. A pair of 32-bit integers fits a 64-bit number, low word first.
    pub fn helper(op: impl Into<AnyOp>, library: &Library, function: &str) -> Self {
        let action = Action::Helper(library.name, function.into());
        Lowering { op: op.into(), only_for: None, action }
    }

    /// Gives each instruction to `hook`, which replaces it or leaves it to the next lowering.
    pub fn hook(
        op: impl Into<AnyOp>,
        hook: impl Fn(&Module, Value) -> Result + Send + Sync + 'static,
    ) -> Self {
        Lowering { op: op.into(), only_for: None, action: Action::Hook(Box::new(hook)) }
    }

    /// Applies it only where an operand or the result is a scalar or a vector of this type.
    pub fn only_for(self, number: NumberType) -> Self {
        Lowering { only_for: Some(number), ..self }
    }
}

impl Registry {
    /// Registers a library. Do this before a target that uses it is registered.
    pub fn library(&mut self, library: &Library) {
        let name = c_string(library.name);
        let library = record!(Library { name: name.as_ptr(), source: bytes(library.source) });
        call!(self, add_library(&library));
    }

    pub(crate) fn lowering(&mut self, target: &CStr, lowering: Lowering) {
        let op = c_string(lowering.op.0);
        let only_for = lowering.only_for.map(|number| match number {
            NumberType::Int(width) => c_string(&format!("int{width}")),
            NumberType::Float(width) => c_string(&format!("float{width}")),
        });
        let mut record = record!(Lowering {
            target: target.as_ptr(),
            op: op.as_ptr(),
            only_for: only_for.as_ref().map_or(std::ptr::null(), |name| name.as_ptr()),
        });
        let names;
        match lowering.action {
            Action::Helper(library, helper) => {
                names = [library, &helper].map(c_string);
                [record.library, record.helper] = names.each_ref().map(|name| name.as_ptr());
            }
            Action::Hook(work) => (record.hook, record.user) = hook_callback(self.host, work),
        }
        call!(self, add_lowering(&record));
    }
}
