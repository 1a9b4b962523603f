//! Says where an instruction is, for a finding about it.

use planish_ir::{Error, Function, Module, Table, Value};

/// The places of the instructions of one module.
pub struct Places<'m> {
    m: &'m Module,
    functions: Table<Value, Option<Function>>,
}

impl<'m> Places<'m> {
    pub fn of(m: &'m Module) -> Self {
        Places { m, functions: m.table() }.including(m)
    }

    /// Adds the instructions of an earlier state of the same module, which a pass may have removed.
    pub fn including(mut self, earlier: &Module) -> Self {
        for &function in earlier.functions() {
            earlier.walk(earlier.body(function), &mut |inst| self.functions[inst] = Some(function));
        }
        self
    }

    /// A note about `inst`. With no source line, it names the function.
    pub fn note(&self, inst: Value, mut message: String, help: &str) -> Error {
        let m = self.m;
        if m.location(inst).is_none()
            && let Some(name) = self.functions[inst].and_then(|function| m.function_name(function))
        {
            message += &format!(", in `{name}`");
        }
        m.blame(inst, Error::input(message).with_help(help))
    }
}
