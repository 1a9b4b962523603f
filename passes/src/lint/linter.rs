//! Prepares a module for the lint rules, runs them, and collects their findings.

use super::locator::Locator;
use super::source::Sources;
use super::{Finding, Lint, Snippet};
use crate::manager::{Pipeline, Settings};
use crate::transforms::{promote::PROMOTE, sroa::SROA};
use crate::utils::bodies;
use crate::utils::constants::{evaluate, rearrange};
use planish_ir::{Error, HashSet, Module, Op, Result, Value};
use std::ops::Range;

/// Runs rules on a valid module, and returns their findings in source order, without duplicates.
///
/// The rules are given a copy on which `sroa` and `promote` have run, cascades are lowered, and ops
/// on constants alone are folded. That lets them follow a value through variables.
/// `derivative-in-divergent-flow` makes a further copy, and runs `inline`, `sroa` and `promote` on
/// it. The built-in rules about variables and bindings read the module as it was given.
pub fn lint(
    original: &Module,
    lints: &[&'static Lint],
    settings: &Settings,
) -> Result<Vec<Finding>> {
    let mut module = original.clone();
    Pipeline::of(&[&SROA, &PROMOTE]).run(&mut module, settings)?;
    module.lower_cascades();
    fold_constants(&mut module);

    let sources = Sources::of(original);
    let locator = Locator::of(&module).including(original);
    let mut findings = Vec::new();
    for &lint in lints {
        let mut linter = Linter {
            module: &module,
            original,
            settings,
            sources: &sources,
            locator: &locator,
            lint,
            findings: Vec::new(),
        };
        (lint.check)(&mut linter)?;
        findings.append(&mut linter.findings);
    }

    let position =
        |finding: &Finding| finding.origin.clone().map(|at| (at.file, at.line, at.column));
    let mut seen = HashSet::default();
    findings.retain(|finding| {
        seen.insert((position(finding), finding.lint.name(), finding.message.clone()))
    });
    findings.sort_by_cached_key(position);
    Ok(findings)
}

/// Folds only ops whose operands are all constant. Any other rule would hide what was written.
fn fold_constants(m: &mut Module) {
    for body in bodies(m) {
        m.walk_mut(body, &mut |m, inst| {
            if let Some(constant) = constant_result(m, inst) {
                m.replace(inst, constant);
            }
        });
    }
    m.resolve_aliases();
}

fn constant_result(m: &mut Module, inst: Value) -> Option<Value> {
    let op = m.op(inst);
    // `rearrange` would remove a copy of any value.
    if op == Op::Copy {
        return None;
    }
    let ty = m.ty(inst);
    let args = m.copy_args(inst);
    evaluate(m, op, ty, &args).or_else(|| rearrange(m, op, ty, &args))
}

/// What a running rule looks at, and where it reports.
pub struct Linter<'l> {
    /// The shader with its variables turned into values, and its constants worked out. Nothing is
    /// inlined, so each function is judged as its author wrote it.
    pub module: &'l Module,
    /// The shader as it was read. Its ids are good in `module` too.
    pub(super) original: &'l Module,
    /// What the user has chosen, such as the target.
    pub settings: &'l Settings,
    pub(super) sources: &'l Sources,
    /// It knows the instructions of both modules.
    pub(super) locator: &'l Locator<'l>,
    lint: &'static Lint,
    findings: Vec<Finding>,
}

impl Linter<'_> {
    /// Reports a finding: the message and the help of `note`, at its [origin](Module::blame).
    pub fn report(&mut self, note: Error) {
        self.report_with(note, None, Vec::new());
    }

    /// Reports a finding about an instruction of either module.
    pub(super) fn report_at(&mut self, inst: Value, message: impl Into<String>, help: &str) {
        self.report(self.locator.note(inst, message.into(), help));
    }

    /// Reports a finding that marks `span` in the text of its file, or else the rest of its line.
    pub(super) fn report_with(
        &mut self,
        note: Error,
        span: Option<Range<usize>>,
        snippets: Vec<Snippet>,
    ) {
        let mut origin = note.origin().cloned();
        let mut excerpt = note.excerpt().cloned();
        if let Some(origin) = &mut origin
            && let Some(file) = self.sources.file(&origin.file)
            && let Some(span) = span.or_else(|| file.rest_of_line(origin))
        {
            origin.line = file.line_of(span.start);
            origin.column = file.column_of(span.start);
            excerpt = file.excerpt(span);
        }
        self.findings.push(Finding {
            lint: self.lint,
            message: note.message().into(),
            help: note.help().map(Into::into),
            origin,
            excerpt,
            snippets,
        });
    }
}
