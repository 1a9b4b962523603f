//! The work of `planish lint` on files, and its reports for programs.

mod json;
mod report;
mod sarif;

pub use json::json;
pub use report::{Diagnostic, Level, Levels, Report};
pub use sarif::sarif;

use crate::batch::overwrite::OverwriteGuard;
use crate::batch::{Input, Warnings};
use crate::config::Config;
use crate::optimizer::Optimizer;
use planish_frontends::ReadOptions;
use planish_ir::Result;
use planish_passes::{Finding, Lint};

/// Takes the steps of [`Optimizer::lint`], and also looks at what a shader includes and at the
/// warnings of its reader, which that keeps to itself.
pub struct FileLinter {
    reader: Optimizer,
    lints: Vec<&'static Lint>,
    warnings: Warnings,
}

impl FileLinter {
    /// A linter for the rules that are not allowed. Of the config it takes only the grammar.
    pub fn new(config: &Config, source: ReadOptions, levels: &Levels, warnings: Warnings) -> Self {
        let mut reader = Optimizer::new().source(source.source_lines(true).as_written(true));
        if let Some(grammar) = config.grammar() {
            reader = reader.grammar(grammar);
        }
        FileLinter { reader, lints: levels.enabled(), warnings }
    }

    /// The findings in one input.
    pub fn lint(&self, input: &Input, guard: &OverwriteGuard) -> Result<Vec<Finding>> {
        let shader = guard.read(&self.reader, input, &input.read()?)?;
        self.warnings.check(&shader.warnings)?;
        planish_passes::lint(&shader.module, &self.lints, self.reader.settings())
    }
}
