//! A pass: its code, its options, and what it promises to the pass manager.

use super::{Context, PassOption, choices};
use crate::analysis::Analyses;
use planish_ir::{Module, Result};
use std::fmt;

/// Runs a pass, and says whether it changed the module.
type Run = fn(&mut Module, &mut Context) -> Result<bool>;

type Setup = fn(&Module, &mut Context) -> Result<()>;

type Closure = dyn Fn(&mut Module, &mut Context) -> Result<bool> + Send + Sync;

#[derive(Clone, Copy)]
enum Code {
    Function(Run),
    Closure(&'static Closure),
}

impl fmt::Debug for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}

/// Why a pipeline would have a pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Purpose {
    Optimization,
    /// It does one small thing on request, and keeps the meaning and the interface.
    Step,
    Contract,
}

choices! {
    /// Whether a [combined](Pass::combining) pass does the work of one of its parts.
    pub enum Switch { On = "on", Off = "off" }
}

/// A pass. Another crate registers one with [`submit!`](crate::submit), or with
/// [`Additions`](crate::Additions).
#[derive(Debug)]
pub struct Pass {
    name: &'static str,
    summary: &'static str,
    options: &'static [PassOption],
    code: Code,
    source: Option<&'static str>,
    pub(super) setup: Option<Setup>,
    pub(super) preserved: Analyses,
    pub(super) idempotent: bool,
    pub(super) ignores_dead_values: bool,
    pub(super) knows_cascades: bool,
    is_check: bool,
    purpose: Purpose,
    runs_once: bool,
    side_outputs: &'static [&'static str],
    combined: &'static [&'static str],
}

inventory::collect!(Pass);

impl Pass {
    /// A pass that `run` carries out. It says whether it has changed the module.
    pub const fn new(name: &'static str, summary: &'static str, run: Run) -> Self {
        Self::with_code(name, summary, Code::Function(run))
    }

    /// A pass that is made while the program runs. It is never freed.
    pub fn from_closure(
        name: &'static str,
        summary: &'static str,
        run: impl Fn(&mut Module, &mut Context) -> Result<bool> + Send + Sync + 'static,
    ) -> Self {
        Self::with_code(name, summary, Code::Closure(Box::leak(Box::new(run))))
    }

    const fn with_code(name: &'static str, summary: &'static str, code: Code) -> Self {
        Pass {
            name,
            summary,
            options: &[],
            code,
            source: None,
            setup: None,
            preserved: Analyses::empty(),
            idempotent: false,
            ignores_dead_values: false,
            knows_cascades: false,
            is_check: false,
            purpose: Purpose::Optimization,
            runs_once: false,
            side_outputs: &[],
            combined: &[],
        }
    }

    pub(crate) fn with_source(self, source: &'static str) -> Self {
        Pass { source: Some(source), ..self }
    }

    /// The plugin that it comes from.
    pub fn source(&self) -> Option<&'static str> {
        self.source
    }

    pub(super) fn run(&self, m: &mut Module, cx: &mut Context) -> Result<bool> {
        match self.code {
            Code::Function(run) => run(m, cx),
            Code::Closure(run) => run(m, cx),
        }
    }

    /// Gives the pass options, which it reads from its [`Context`].
    pub const fn with_options(mut self, options: &'static [PassOption]) -> Self {
        self.options = options;
        self
    }

    /// Has `setup` look at the module before the first pass of any pipeline that holds this one.
    /// It keeps what it finds in [`Context::state`].
    pub(crate) const fn with_setup(mut self, setup: Setup) -> Self {
        self.setup = Some(setup);
        self
    }

    /// Says that these analyses still hold after the pass has changed a module. `--verify-each`
    /// checks it.
    pub(crate) const fn preserving(mut self, analyses: Analyses) -> Self {
        self.preserved = self.preserved.union(analyses);
        self
    }

    /// Says that the pass adds and removes no call, so the call graph outlives it.
    pub const fn keeping_calls(self) -> Self {
        self.preserving(Analyses::CALL_GRAPH)
    }

    /// Says that the pass does the work of the passes with these names. It has an option of each
    /// name, which is a [`Switch`].
    pub(crate) const fn combining(mut self, passes: &'static [&'static str]) -> Self {
        self.combined = passes;
        self
    }

    /// The passes that it [combines](Pass::combining).
    pub(crate) fn parts(&self) -> &'static [&'static str] {
        self.combined
    }

    /// The place among its options of the [`Switch`] of one of its parts.
    pub(crate) fn switch_of(&self, part: &str) -> Option<usize> {
        if !self.combined.contains(&part) {
            return None;
        }
        self.options.iter().position(|option| option.name() == part)
    }

    /// Whether it has this name, or is several passes in one, of which one has it.
    pub fn does_work_of(&self, name: &str) -> bool {
        self.name == name || self.combined.contains(&name)
    }

    /// Says that the pass finds nothing to do in its own output.
    pub const fn idempotent(mut self) -> Self {
        self.idempotent = true;
        self
    }

    /// Says that removing unused values never gives the pass more to do.
    pub(crate) const fn ignoring_dead_values(mut self) -> Self {
        self.ignores_dead_values = true;
        self
    }

    /// Says that the pass handles [cascades](planish_ir::Op::Cascade), whose blocks have parameters and
    /// jump to each other. Before any other pass they are lowered to scopes and `if`s.
    pub const fn knowing_cascades(mut self) -> Self {
        self.knows_cascades = true;
        self
    }

    /// Says that the pass changes nothing, and exists to refuse some valid modules.
    pub const fn checking(mut self) -> Self {
        self.is_check = true;
        self
    }

    /// Says that the pass does one small thing that a user may ask for. No search for a better pipeline
    /// tries it.
    pub(crate) const fn single_step(mut self) -> Self {
        self.purpose = Purpose::Step;
        self
    }

    /// Says that the pass is run for a stated effect, and may change the interface or the behaviour of
    /// a shader, or refuse it. No pipeline gets such a pass unless its user names it.
    pub const fn contract(mut self) -> Self {
        self.purpose = Purpose::Contract;
        self
    }

    /// Whether it is a [contract](Pass::contract).
    pub fn is_contract(&self) -> bool {
        self.purpose == Purpose::Contract
    }

    /// Whether a search for a better pipeline may add it: it is no check, no contract and no single step.
    pub fn is_optimization(&self) -> bool {
        self.purpose == Purpose::Optimization && !self.is_check
    }

    /// Says that the pass must run exactly once, however often a pipeline names it or reaches its hook.
    pub const fn once(mut self) -> Self {
        self.runs_once = true;
        self
    }

    /// Whether it [runs once](Pass::once).
    pub fn runs_once(&self) -> bool {
        self.runs_once
    }

    /// Declares the suffixes of the [files that it makes](Context::set_side_output).
    pub const fn with_side_outputs(mut self, suffixes: &'static [&'static str]) -> Self {
        self.side_outputs = suffixes;
        self
    }

    /// The suffixes of the files that it makes.
    pub fn side_outputs(&self) -> &'static [&'static str] {
        self.side_outputs
    }

    /// Whether it is a [check](Pass::checking).
    pub fn is_check(&self) -> bool {
        self.is_check
    }

    /// What pipeline text calls it.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// One line on what it does.
    pub fn summary(&self) -> &'static str {
        self.summary
    }

    /// What pipeline text can set on it.
    pub fn options(&self) -> &'static [PassOption] {
        self.options
    }
}
