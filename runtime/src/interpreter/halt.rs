//! The ways in which an invocation stops early.

use planish_ir::{Error, ErrorKind};

/// Why an invocation cannot go on.
pub enum Halt {
    /// What it does next depends on an undefined value.
    Lost,
    Error(Error),
}

impl Halt {
    pub fn fault(message: impl Into<String>) -> Self {
        Halt::Error(Error::new(ErrorKind::Fault, message))
    }
}
