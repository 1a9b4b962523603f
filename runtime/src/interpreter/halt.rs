//! The ways in which an invocation goes wrong.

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

/// Undefined behaviour that the interpreter notes and goes past, as most devices do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hazard {
    Conversion,
    Quotient,
    /// Poison decides a branch, an index or a divisor.
    PoisonUsed,
    PoisonWritten,
    /// The invocation is [lost](Halt::Lost), and can have changed only its own outputs.
    Lost,
}

impl Hazard {
    pub fn error(self) -> Error {
        let message = match self {
            Hazard::Conversion => "a float is converted to an integer that cannot hold it",
            Hazard::Quotient => "the least integer is divided by -1",
            Hazard::PoisonUsed => {
                "poison from a shift or a bit field out of range reaches a branch, an index or a divisor"
            }
            Hazard::PoisonWritten => {
                "poison from a shift or a bit field out of range reaches an output"
            }
            Hazard::Lost => "a branch, an index or a divisor is undefined",
        };
        Error::new(ErrorKind::Fault, message)
    }
}
