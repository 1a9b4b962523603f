//! `-Werror`

use crate::report;
use planish::{Error, Result};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Mode {
    Error,
}

/// What becomes of warnings.
#[derive(Clone, Copy, Default, clap::Args)]
pub struct Warnings {
    /// -Werror makes any warning fail its file
    #[arg(short = 'W', value_name = "error", overrides_with = "mode", hide_possible_values = true)]
    mode: Option<Mode>,
}

impl Warnings {
    pub fn are_errors(self) -> bool {
        self.mode == Some(Mode::Error)
    }

    /// Under `-Werror`, makes one error of all the `warnings` of a file.
    pub fn check(self, warnings: &[String]) -> Result<()> {
        if warnings.is_empty() || !self.are_errors() {
            return Ok(());
        }
        Err(Error::input(warnings.join("\n")).with_help("-Werror makes each warning an error"))
    }

    /// The same, but without `-Werror` they are printed.
    pub fn tell(self, file: &str, warnings: &[String]) -> Result<()> {
        self.check(warnings)?;
        for warning in warnings {
            report::print(&report::warning(file, warning));
        }
        Ok(())
    }
}
