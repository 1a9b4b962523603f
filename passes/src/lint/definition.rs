//! What a lint rule is made of: its name, its texts and its function.

use super::Linter;
use planish_ir::Result;
use std::fmt;

type Check = dyn Fn(&mut Linter) -> Result<()> + Send + Sync;

/// A lint rule. Register one with [`submit!`](crate::submit), or with [`Additions`](crate::Additions).
pub struct Lint {
    name: &'static str,
    summary: &'static str,
    explanation: &'static str,
    pub(super) check: &'static Check,
}

inventory::collect!(Lint);

impl fmt::Debug for Lint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}

impl Lint {
    /// A rule that `check` carries out. It is called once for each module, and
    /// [reports](Linter::report) what it finds.
    pub const fn new(
        name: &'static str,
        summary: &'static str,
        explanation: &'static str,
        check: &'static Check,
    ) -> Self {
        Lint { name, summary, explanation, check }
    }

    /// What findings, `--allow` and `--deny` call it.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// One line on what it finds.
    pub fn summary(&self) -> &'static str {
        self.summary
    }

    /// Why that matters, as `--explain` prints it.
    pub fn explanation(&self) -> &'static str {
        self.explanation
    }
}
