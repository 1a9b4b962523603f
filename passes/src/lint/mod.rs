//! Finds what is costly or fragile in a shader, and says so on its source line.
//!
//! A rule is one file, with its `mod` line and its entry in `LINTS` here. It works on the IR, so it serves every language.

mod divergence;
mod lerps;
mod loop_samples;
mod places;
mod products;
pub mod residuals;
mod shared_bindings;
mod source;
mod uniform_work;
mod uninitialized;

use crate::analysis::bodies;
use crate::manager::{Pipeline, Settings};
use crate::transforms::{promote::PROMOTE, sroa::SROA};
use crate::utils::constants::{evaluate, rearrange};
use places::Places;
use planish_ir::{Error, Excerpt, HashSet, Module, Op, Origin, Result, Value};
use source::Sources;
use std::fmt;
use std::ops::Range;

/// The built-in rules.
pub(crate) static LINTS: &[&Lint] = &[
    &divergence::DERIVATIVE_IN_DIVERGENT_FLOW,
    &lerps::LERP_EXTREMES,
    &lerps::LERP_ON_BOOL_COND,
    &loop_samples::LOOP_INVARIANT_SAMPLE,
    &products::MANUAL_MAD_DECOMPOSITION,
    &lerps::SELECT_VS_LERP_OF_CONSTANT,
    &shared_bindings::SHARED_BINDING,
    &uniform_work::UNIFORM_WORK_PER_PIXEL,
    &uninitialized::UNINITIALIZED_READ,
];

type Check = dyn Fn(&mut Linter) -> Result<()> + Send + Sync;

/// A rule. Register one with [`submit!`](crate::submit), or with [`Additions`](crate::Additions).
pub struct Lint {
    name: &'static str,
    summary: &'static str,
    explanation: &'static str,
    check: &'static Check,
}

inventory::collect!(Lint);

impl fmt::Debug for Lint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}

impl Lint {
    /// `explanation` says why it matters.
    pub const fn new(
        name: &'static str,
        summary: &'static str,
        explanation: &'static str,
        check: &'static Check,
    ) -> Self {
        Lint { name, summary, explanation, check }
    }

    pub fn name(&self) -> &'static str {
        self.name
    }

    pub fn summary(&self) -> &'static str {
        self.summary
    }

    pub fn explanation(&self) -> &'static str {
        self.explanation
    }
}

/// Source code that a finding shows: what is there, or what could be.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Snippet {
    pub label: &'static str,
    pub code: String,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    pub lint: &'static Lint,
    pub message: String,
    pub help: Option<String>,
    /// Nothing, in a module with no source lines.
    pub origin: Option<Origin>,
    /// Nothing, in a module without its source text, or on a line of over 1,000 bytes.
    pub excerpt: Option<Excerpt>,
    pub snippets: Vec<Snippet>,
}

/// What a rule looks at, and where it reports.
pub struct Linter<'l> {
    /// The shader with its variables turned into values, and its constants worked out. Nothing is
    /// inlined, so each function is judged as its author wrote it.
    pub module: &'l Module,
    /// The shader as it was read. Its ids are good in `module` too.
    written: &'l Module,
    pub settings: &'l Settings,
    sources: &'l Sources,
    /// The places of the instructions of either module.
    places: &'l Places<'l>,
    lint: &'static Lint,
    findings: Vec<Finding>,
}

impl Linter<'_> {
    /// Reports a finding: the message and the help of `note`, at its [origin](Module::blame).
    pub fn report(&mut self, note: Error) {
        self.report_with(note, None, Vec::new());
    }

    /// `span` is in the text of the origin's file. With none, the line stands for it.
    fn report_with(&mut self, note: Error, span: Option<Range<usize>>, snippets: Vec<Snippet>) {
        let mut origin = note.origin().cloned();
        let mut excerpt = note.excerpt().cloned();
        if let Some(origin) = &mut origin
            && let Some(source) = self.sources.file(&origin.file)
            && let Some(span) = span.or_else(|| source.rest_of_line(origin))
        {
            origin.line = source.line_of(span.start);
            origin.column = source.column_of(span.start);
            excerpt = source.excerpt(span);
        }
        let (message, help) = (note.message().into(), note.help().map(Into::into));
        self.findings.push(Finding { lint: self.lint, message, help, origin, excerpt, snippets });
    }
}

fn instructions(m: &Module) -> Vec<Value> {
    let mut all = Vec::new();
    bodies(m).into_iter().for_each(|body| m.walk(body, &mut |inst| all.push(inst)));
    all
}

/// Folds only what is constant through and through. Any other rule would hide what was written.
fn work_out_constants(m: &mut Module) {
    for body in bodies(m) {
        m.walk_mut(body, &mut |m, inst| {
            let (op, ty, args) = (m.op(inst), m.ty(inst), m.copy_args(inst));
            let known = evaluate(m, op, ty, &args)
                .or_else(|| (op != Op::Copy).then(|| rearrange(m, op, ty, &args))?);
            known.into_iter().for_each(|known| m.replace(inst, known));
        });
    }
    m.resolve_aliases();
}

/// Runs rules on a valid module. The findings come in the order of their places.
pub fn lint(
    written: &Module,
    lints: &[&'static Lint],
    settings: &Settings,
) -> Result<Vec<Finding>> {
    let (mut module, sources, mut all) = (written.clone(), Sources::of(written), Vec::new());
    Pipeline::of(&[&SROA, &PROMOTE]).run(&mut module, settings)?;
    module.lower_cascades();
    work_out_constants(&mut module);
    let places = Places::of(&module).including(written);
    for &lint in lints {
        let mut linter = Linter {
            module: &module,
            written,
            settings,
            sources: &sources,
            places: &places,
            lint,
            findings: Vec::new(),
        };
        (lint.check)(&mut linter)?;
        all.append(&mut linter.findings);
    }
    let place = |finding: &Finding| finding.origin.clone().map(|at| (at.file, at.line, at.column));
    let mut seen = HashSet::default();
    all.retain(|finding| seen.insert((place(finding), finding.lint.name, finding.message.clone())));
    all.sort_by_cached_key(place);
    Ok(all)
}
