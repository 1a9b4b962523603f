//! The level of each lint rule, and the findings of many shaders at those levels.

use crate::batch::Input;
use planish_ir::Result;
use planish_passes::{Finding, Lint};
use std::collections::HashSet;

/// What becomes of the findings of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    /// The rule does not run.
    Allow,
    /// Its findings are warnings.
    Warning,
    /// Its findings are errors.
    Error,
}

/// The level of every rule. By default each is a warning.
pub struct Levels(Vec<(&'static Lint, Level)>);

impl Default for Levels {
    fn default() -> Self {
        Levels(Lint::all().into_iter().map(|lint| (lint, Level::Warning)).collect())
    }
}

impl Levels {
    /// Sets the level of the rule of this name, or of `all`.
    pub fn set(&mut self, name: &str, new: Level) -> Result<()> {
        if name != "all" {
            Lint::named(name)?;
        }
        for (lint, level) in &mut self.0 {
            if name == "all" || lint.name() == name {
                *level = new;
            }
        }
        Ok(())
    }

    /// Makes an error of every rule that is a warning.
    pub fn deny_warnings(&mut self) {
        for (_, level) in &mut self.0 {
            if *level == Level::Warning {
                *level = Level::Error;
            }
        }
    }

    pub(super) fn enabled(&self) -> Vec<&'static Lint> {
        self.0.iter().filter(|(_, level)| *level != Level::Allow).map(|&(lint, _)| lint).collect()
    }

    fn is_denied(&self, wanted: &Lint) -> bool {
        self.0.iter().any(|(lint, level)| lint.name() == wanted.name() && *level == Level::Error)
    }
}

/// A finding, with its level and the input that it is in.
pub struct Diagnostic {
    /// The name of the input.
    pub input: String,
    /// Whether it is an error, and not a warning.
    pub is_error: bool,
    /// What the rule found.
    pub finding: Finding,
}

impl Diagnostic {
    pub(super) fn level_name(&self) -> &'static str {
        if self.is_error { "error" } else { "warning" }
    }

    /// The file that it points into, which may be a header of the input.
    pub(super) fn file(&self) -> &str {
        self.finding.origin.as_ref().map_or(&self.input, |origin| &origin.file)
    }
}

/// The findings in all inputs.
pub struct Report {
    /// The findings, in the order of the inputs.
    pub diagnostics: Vec<Diagnostic>,
    /// The names of the inputs that could not be linted.
    pub failed: Vec<String>,
    /// The rules that ran.
    pub(super) lints: Vec<&'static Lint>,
}

impl Report {
    /// Joins the result of each input. A finding in a header that several include is kept once.
    pub fn new(inputs: &[Input], results: Vec<Result<Vec<Finding>>>, levels: &Levels) -> Report {
        let mut report =
            Report { diagnostics: Vec::new(), failed: Vec::new(), lints: levels.enabled() };
        let mut seen = HashSet::new();
        for (input, result) in inputs.iter().zip(results) {
            let Ok(findings) = result else {
                report.failed.push(input.exact_name());
                continue;
            };
            for finding in findings {
                if let Some(at) = &finding.origin
                    && !seen.insert((at.file.clone(), at.line, at.column, finding.message.clone()))
                {
                    continue;
                }
                let is_error = levels.is_denied(finding.lint);
                report.diagnostics.push(Diagnostic {
                    input: input.exact_name(),
                    is_error,
                    finding,
                });
            }
        }
        report
    }
}
