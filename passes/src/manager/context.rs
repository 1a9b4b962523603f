//! What a running pass can ask for: settings, options, analyses, scratch memory and its own state.

use super::{Choice, Choices, PassOption, Rule, Settings};
use crate::analysis::loops::LoopInfo;
use crate::analysis::{Analyses, AnalysisCache, CallGraph, FloatMode, Uniformity, UseInfo};
use bumpalo::Bump;
use planish_ir::{Module, SideOutput};
use std::any::Any;
use std::rc::Rc;

/// What the running pass says of its change, so that fewer passes need to run again.
#[derive(Clone, Copy, Default)]
pub(crate) struct Change {
    /// The pass would find nothing to do in its own output.
    pub is_final: bool,
    /// It has only removed values that nothing used.
    pub only_dead_values: bool,
}

/// What lasts from the first pass of a run to the last.
pub(super) struct RunState {
    float_mode: FloatMode,
    pub analyses: AnalysisCache,
    /// At most one value of each type. See [`Context::state`].
    pass_states: Vec<Box<dyn Any>>,
    pub warnings: Vec<String>,
    pub rule_counts: Vec<(&'static Rule, u32)>,
    pub side_outputs: Vec<SideOutput>,
}

impl RunState {
    pub fn new(module: &Module, settings: &Settings) -> Self {
        RunState {
            float_mode: FloatMode::of(module, settings.fast_math),
            analyses: AnalysisCache::default(),
            pass_states: Vec::new(),
            warnings: Vec::new(),
            rule_counts: Vec::new(),
            side_outputs: Vec::new(),
        }
    }

    pub fn warn(&mut self, message: String) {
        if !self.warnings.contains(&message) {
            self.warnings.push(message);
        }
    }
}

/// What a pass is given beside the module.
pub struct Context<'r> {
    settings: &'r Settings,
    run: &'r mut RunState,
    scratch: &'r Bump,
    /// The options of the running pass, and the value of each.
    options: &'static [PassOption],
    values: &'r [u32],
    pub(crate) change: Change,
}

impl<'r> Context<'r> {
    pub(super) fn new(settings: &'r Settings, run: &'r mut RunState, scratch: &'r Bump) -> Self {
        Context { settings, run, scratch, options: &[], values: &[], change: Change::default() }
    }

    pub(super) fn with_options(self, options: &'static [PassOption], values: &'r [u32]) -> Self {
        Context { options, values, ..self }
    }

    /// What the user has chosen for the whole run.
    pub fn settings(&self) -> &'r Settings {
        self.settings
    }

    /// The value of one of the running pass's options.
    pub fn option(&self, option: &PassOption) -> u32 {
        match self.options.iter().position(|own| own == option) {
            Some(index) => self.values[index],
            None => option.default,
        }
    }

    /// The same, as a float. This is how to read a [real](PassOption::real) one.
    pub fn real_option(&self, option: &PassOption) -> f64 {
        option.as_real(self.option(option))
    }

    /// The value of a [text](PassOption::text) option, or the path of a [file](PassOption::file) option.
    pub fn text_option(&self, option: &PassOption) -> &'static str {
        option.as_text(self.option(option))
    }

    /// What the file of an option held when the pipeline was read, if one was given.
    pub fn file_option(&self, option: &PassOption) -> Option<&'static [u8]> {
        option.contents(self.option(option))
    }

    /// Makes a file beside the shader. The pass must [declare](crate::Pass::with_side_outputs) its
    /// suffix. What an earlier run of the pass made is replaced, with a warning.
    pub fn set_side_output(&mut self, output: SideOutput) {
        match self.run.side_outputs.iter_mut().find(|earlier| earlier.suffix == output.suffix) {
            Some(earlier) if *earlier == output => {}
            Some(earlier) => {
                let suffix = output.suffix;
                *earlier = output;
                self.warn(format!(
                    "the side output `{suffix}` was made twice, and the last is kept"
                ));
            }
            None => self.run.side_outputs.push(output),
        }
    }

    /// The variant that was chosen for one of the running pass's options.
    pub(crate) fn choice<T: Choices>(&self, choice: &Choice<T>) -> T {
        T::VARIANTS[self.option(&choice.option) as usize]
    }

    /// Whether a rewrite may change the value of a float that is not marked exact. The module can
    /// forbid what the settings allow.
    pub fn fast_math(&self) -> bool {
        self.run.float_mode == FloatMode::Fast
    }

    pub(crate) fn float_mode(&self) -> FloatMode {
        self.run.float_mode
    }

    /// Adds a warning to the [summary](crate::Summary), unless it has the same one.
    pub fn warn(&mut self, message: impl Into<String>) {
        self.run.warn(message.into());
    }

    /// The worker thread's arena, for [dense tables](Module::table_in) and worklists. It is reset
    /// when the pass ends.
    pub(crate) fn scratch(&self) -> &'r Bump {
        self.scratch
    }

    /// The one value of type `T` in this run of the pipeline, which starts as the default. It carries
    /// what a pass must remember from one of its runs to the next, or must tell a later pass.
    pub(crate) fn state<T: Any + Default>(&mut self) -> &mut T {
        let states = &mut self.run.pass_states;
        if !states.iter().any(|state| state.is::<T>()) {
            states.push(Box::new(T::default()));
        }
        states
            .iter_mut()
            .find_map(|state| state.downcast_mut())
            .expect("it is there, or was just added")
    }

    /// How often each of `all` has applied in this run. Every caller gives the same list.
    pub(crate) fn rule_counts(&mut self, all: &[&'static Rule]) -> &mut [(&'static Rule, u32)] {
        if self.run.rule_counts.is_empty() {
            self.run.rule_counts.extend(all.iter().map(|&rule| (rule, 0)));
        }
        &mut self.run.rule_counts
    }
}

/// The cached analyses. Each describes the module as it was when the analysis was computed, so a
/// pass asks before it changes what the analysis describes.
impl Context<'_> {
    pub(crate) fn call_graph(&mut self, m: &Module) -> Rc<CallGraph> {
        self.run.analyses.call_graph(m)
    }

    pub(crate) fn loops(&mut self) -> &mut LoopInfo {
        self.run.analyses.loops()
    }

    pub(crate) fn uses(&mut self, m: &Module) -> Rc<UseInfo> {
        self.run.analyses.uses(m)
    }

    pub(crate) fn uniformity(&mut self, m: &Module) -> Rc<Uniformity> {
        self.run.analyses.uniformity(m, &self.settings.target)
    }

    /// Drops the other analyses at once. A pass that renumbers values needs this, as it reports no change.
    pub(crate) fn keep_only(&mut self, preserved: Analyses) {
        self.run.analyses.keep_only(preserved);
    }
}
