//! The text form of a module, which prints and parses back. `docs/ir.md` describes it.

mod lexer;
mod parse_body;
mod parse_types;
mod parser;
mod printer;

#[doc(hidden)]
pub use printer::scalar_name;

use crate::{Flags, Grammar, Module, Result};
pub(crate) use printer::Printer;
use std::sync::Arc;

/// The newest version of the format. [`parse`] reads it and every earlier one, and [`print()`] writes
/// the earliest that can hold the module. Version 2 adds `cascade`, `fallthrough` and `abort`, and
/// version 3 the ops of plugins.
pub const FORMAT: u32 = 3;

/// How each flag is spelled, after an `@`.
const FLAG_NAMES: [(Flags, &str); 6] = [
    (Flags::EXACT, "exact"),
    (Flags::RELAXED, "relaxed"),
    (Flags::NON_UNIFORM, "non_uniform"),
    (Flags::EXPAND, "expand"),
    (Flags::KEEP, "keep"),
    (Flags::PURE, "pure"),
];

/// The text of a module.
pub fn print(module: &Module) -> String {
    Printer::labelled(module).module()
}

/// The same, with labels that come of the ids. A pass then changes only the lines that it touches.
pub fn print_for_diff(module: &Module) -> String {
    Printer::new(module, true).module()
}

/// The line of each of some instructions, with the labels that [`print()`] gives.
pub fn print_instructions(module: &Module, insts: &[crate::Value]) -> Vec<String> {
    let mut printer = Printer::labelled(module);
    insts.iter().map(|&inst| printer.summary(inst)).collect()
}

/// Reads and verifies a module. An error points at the line that caused it.
pub fn parse(text: &str) -> Result<Module> {
    parse_with(text, None)
}

/// The same, for text that may name the instructions of a newer grammar.
pub fn parse_with(text: &str, grammar: Option<Arc<Grammar>>) -> Result<Module> {
    let mut module = parser::parse(text, grammar)?;
    crate::verify(&module)?;
    module.review = crate::features::Review::Everything;
    Ok(module)
}
