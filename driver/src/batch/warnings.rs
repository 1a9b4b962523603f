//! Whether a warning fails its shader.

use super::Log;
use planish_ir::{Error, Result};

/// What becomes of a shader that gets a warning.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warnings {
    /// The shader goes on.
    #[default]
    Allow,
    /// The shader fails, as under `-Werror`.
    Deny,
}

impl Warnings {
    /// Makes one error of all the `warnings` of a shader, if there are any and they are denied.
    pub fn check(self, warnings: &[String]) -> Result<()> {
        if self == Warnings::Allow || warnings.is_empty() {
            return Ok(());
        }
        Err(Error::input(warnings.join("\n")).with_help("-Werror makes each warning an error"))
    }

    /// Logs the `warnings` of a shader, or fails it if they are denied.
    #[doc(hidden)]
    pub fn report(self, warnings: &[String], log: &mut Log) -> Result<()> {
        self.check(warnings)?;
        for warning in warnings {
            log.warning(warning);
        }
        Ok(())
    }
}
