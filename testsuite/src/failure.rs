//! How a pipeline can fail on a program, and which failures are of one kind.

use std::fmt;

/// What is asked of a program and its output, in the order of asking.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Check {
    /// The program is well defined before any pass has run.
    Defined,
    /// The passes and the writer give no error.
    Compiles,
    /// Flattening leaves no control flow and no residual.
    Finished,
    /// The output has no op or constant that the docs say it will not have.
    Form,
    /// The output runs to its end in the interpreter.
    Runs,
    /// It leaves the same in each buffer and image.
    Memory,
    /// It makes the same volatile and coherent accesses, in the same order.
    Accesses,
    /// It runs no conversion, shift or bit field op that is out of range.
    Guards,
    /// It computes the same as WGSL.
    Wgsl,
    /// spirv-val accepts it.
    Valid,
    /// It computes the same on a Vulkan device.
    Device,
}

/// A check that has failed.
#[derive(Clone, Debug)]
pub struct Failure {
    pub check: Check,
    pub message: String,
}

impl Check {
    pub fn failure(self, message: impl fmt::Display) -> Failure {
        Failure { check: self, message: message.to_string() }
    }
}

impl Failure {
    /// Whether the two fail one check for one reason, whatever values and numbers they name.
    pub fn is_like(&self, other: &Failure) -> bool {
        self.check == other.check && self.reason().eq(other.reason())
    }

    /// The words of the message up to the first value that it names, less those that have digits.
    fn reason(&self) -> impl Iterator<Item = &str> {
        let opening = self.message.split(['%', '\n']).next().unwrap_or_default();
        opening.split_whitespace().filter(|word| !word.contains(|c: char| c.is_ascii_digit()))
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the check `{:?}` fails: {}", self.check, self.message)
    }
}

impl std::error::Error for Failure {}

#[cfg(test)]
mod tests {
    use super::Check::{Device, Memory, Valid};

    #[test]
    fn failures_are_alike_where_only_their_numbers_and_values_differ() {
        let wrong_word = Memory.failure("word 3 is 0x1f and not 0x2");
        assert!(wrong_word.is_like(&Memory.failure("word 11 is 0xa and not 0xbeef")));
        assert!(!wrong_word.is_like(&Memory.failure("word 3 is undefined and not 0x2")));
        assert!(!wrong_word.is_like(&Device.failure("word 3 is 0x1f and not 0x2")));

        let undominated = Valid.failure("ID '7[%x]' does not dominate its use\n%9 = OpIAdd");
        assert!(undominated.is_like(&Valid.failure("ID '12[%y]' does not dominate its use")));
        assert!(!undominated.is_like(&Valid.failure("Invalid use of 8- or 16-bit result")));
    }
}
