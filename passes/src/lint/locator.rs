//! Says where an instruction is, for a finding about it.

use planish_ir::{Error, Function, Module, Origin, Table, Value};

/// The file, line and column of an instruction, if the module has them.
pub fn origin_of(m: &Module, inst: Value) -> Option<Origin> {
    m.blame(inst, Error::input("")).origin().cloned()
}

/// Knows the function of each instruction of a module, for those that have no source line.
pub struct Locator<'m> {
    m: &'m Module,
    function_of: Table<Value, Option<Function>>,
}

impl<'m> Locator<'m> {
    /// A locator for the instructions that `m` has.
    pub fn of(m: &'m Module) -> Self {
        Locator { m, function_of: m.table() }.including(m)
    }

    /// Adds the instructions of an earlier state of the same module, which a pass may have removed.
    pub fn including(mut self, earlier: &Module) -> Self {
        for &function in earlier.functions() {
            let body = earlier.body(function);
            earlier.walk(body, &mut |inst| self.function_of[inst] = Some(function));
        }
        self
    }

    /// A note about `inst`. With no source line, its message names the function.
    pub fn note(&self, inst: Value, mut message: String, help: &str) -> Error {
        let m = self.m;
        if m.location(inst).is_none()
            && let Some(function) = self.function_of[inst]
            && let Some(name) = m.function_name(function)
        {
            message += &format!(", in `{name}`");
        }
        m.blame(inst, Error::input(message).with_help(help))
    }
}
