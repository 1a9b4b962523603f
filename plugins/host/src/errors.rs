//! The errors for a plugin that breaks a rule of the ABI.

use planish_ir::{Error, ErrorKind, Result};

/// `what` follows "it", which stands for the plugin.
#[cold]
pub fn misuse(what: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Plugin, format!("it {what}"))
}

/// An argument or a field that may not be NULL.
pub fn given<T>(argument: Option<T>) -> Result<T> {
    argument.ok_or_else(|| misuse("gave NULL where that is not allowed"))
}
