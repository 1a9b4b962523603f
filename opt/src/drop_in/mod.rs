//! The optimizer that behaves as spirv-opt does. The command `planish-opt` and the C library are thin
//! layers over it. It may change in any release.
//!
//! It starts with no passes, checks its input against an environment, and never changes the version.

mod flags;
mod prepared;
mod target_env;

use crate::steps::require_no_casts;
use crate::{Optimizer, guarded};
pub use flags::{Flag, Value as FlagValue};
use planish_ir::specialization::SpecId;
use planish_ir::specialization::steps::{NewDefault, set_defaults};
use planish_ir::{Module, Result, limits, text};
use planish_passes::{LiveInputs, Pipeline, Settings, remove_dead_output_stores};
use planish_spirv::Shader;
use planish_spirv::internals::Reading;
pub use prepared::PreparedDropIn;
pub use target_env::TargetEnv;

/// The choices that hold for all passes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// What the input is checked against.
    pub target_env: TargetEnv,
    /// Whether it is checked for more than what the passes rely on.
    pub validates: bool,
    /// Whether the layout of buffers is part of that.
    pub validates_layouts: bool,
    /// Whether the input may be HLSL before legalization.
    pub is_before_legalization: bool,
    /// The largest id bound of the input and of the output.
    pub max_id_bound: u32,
    /// Whether the IR is reported before the first pass and after each.
    pub prints_all: bool,
    /// Whether the time of each pass is reported.
    pub reports_time: bool,
    /// What the passes are told.
    pub settings: Settings,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            target_env: TargetEnv::default(),
            validates: true,
            validates_layouts: true,
            is_before_legalization: false,
            max_id_bound: limits::ID_BOUND,
            prints_all: false,
            reports_time: false,
            settings: Settings::default(),
        }
    }
}

/// One thing that is done to a module.
#[derive(Clone, Debug)]
pub enum Action {
    /// Runs passes.
    Passes(Pipeline),
    /// Legalizes what the passes before it have left illegal, if the input was let in unchecked and
    /// that can be done. spirv-opt's `-O` does most of legalization on its way, and users count on it.
    LegalizeIfNeeded(Pipeline),
    /// Changes the defaults of specialization constants.
    SetDefaults(Vec<(SpecId, NewDefault)>),
    /// Finds what the stage reads, for [`Outcome::live_inputs`].
    FindLiveInputs,
    /// Removes the stores that a stage with these inputs would not see.
    RemoveDeadOutputs(LiveInputs),
}

/// What a run has to tell, besides an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Report {
    /// Something was dropped or left undone.
    Warning,
    /// The IR, under [`Options::prints_all`].
    Module,
    /// The time of a pass, under [`Options::reports_time`].
    Time,
}

/// Is given each report with its text.
pub type Reporter<'r> = &'r mut dyn FnMut(Report, &str);

/// What a run gives.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The SPIR-V.
    pub words: Vec<u32>,
    /// What the last [`Action::FindLiveInputs`] has found.
    pub live_inputs: LiveInputs,
}

/// A list of actions with its options. One serves any number of modules and threads.
#[derive(Clone, Debug, Default)]
pub struct DropIn {
    /// The choices that hold for all passes.
    pub options: Options,
    actions: Vec<Action>,
    /// Has the constants that are fixed as the module is read, if there are any.
    specializer: Option<Optimizer>,
}

impl DropIn {
    /// Adds an action after all others.
    pub fn add(&mut self, action: Action) {
        match (self.actions.last_mut(), action) {
            (Some(Action::Passes(last)), Action::Passes(more)) => {
                *last = std::mem::take(last).then(more);
            }
            (_, action) => self.actions.push(action),
        }
    }

    /// Adds the passes of one of spirv-opt's flags, such as `-O` or `--scalar-replacement=64`.
    pub fn add_flag(&mut self, flag: &str, preserves_interface: bool) -> Result<()> {
        for action in flags::actions_of(flag, preserves_interface)? {
            self.add(action);
        }
        Ok(())
    }

    /// Fixes a specialization constant, by its id or its name, as each module is read.
    pub fn specialize(&mut self, constant: &str, value: &str) {
        self.specializer =
            Some(self.specializer.take().unwrap_or_default().specialize(constant, value));
    }

    fn has_pass(&self, name: &str) -> bool {
        self.actions.iter().any(|it| matches!(it, Action::Passes(passes) if passes.contains(name)))
    }

    /// Checks a module and does the actions. If none of them is for changing it, the output is the input.
    pub fn run(&self, words: &[u32], report: Reporter) -> Result<Outcome> {
        guarded(|| {
            let mut shader = self.read(words)?;
            if let Some(specializer) = &self.specializer {
                shader = specializer.specialized(shader)?;
            }
            let changes = |action: &Action| !matches!(action, Action::FindLiveInputs);
            if self.specializer.is_some() || self.actions.iter().any(changes) {
                return self.rewrite(shader, &self.options, report);
            }
            let live_inputs = self.act(&mut shader, &self.options, report)?;
            Ok(Outcome { words: words.to_vec(), live_inputs })
        })
    }

    /// Whether the input must be legal, and is checked.
    fn checks_input(&self) -> bool {
        let is_lenient = self.options.is_before_legalization || self.has_pass("fix-storage-class");
        self.options.validates && !is_lenient
    }

    fn read(&self, words: &[u32]) -> Result<Shader> {
        let options = &self.options;
        let is_checked = self.checks_input();
        let reading = Reading {
            id_limit: options.max_id_bound,
            is_before_legalization: !is_checked,
            ..Reading::default()
        };
        let shader = reading.read(words)?;
        if options.validates {
            options.target_env.check_version(&shader.module)?;
        }
        if is_checked {
            options.target_env.check_rules(&shader.module, options.validates_layouts)?;
        }
        Ok(shader)
    }

    /// Does the actions, and gives the live inputs that the last analysis of those has found.
    fn act(&self, shader: &mut Shader, options: &Options, report: Reporter) -> Result<LiveInputs> {
        let is_checked = self.checks_input();
        let mut run = Run { options, is_checked, report, live_inputs: LiveInputs::default() };
        run.print(&shader.module, "the input");
        if shader.has_mismatched_types {
            run.passes(&mut shader.module, &"fix-storage-class".parse()?)?;
        }
        for action in &self.actions {
            run.act(&mut shader.module, action)?;
        }
        Ok(run.live_inputs)
    }

    /// Does the actions, and writes the module.
    fn rewrite(&self, mut shader: Shader, options: &Options, report: Reporter) -> Result<Outcome> {
        for warning in &shader.warnings {
            report(Report::Warning, warning);
        }
        let live_inputs = self.act(&mut shader, options, report)?;
        if shader.has_mismatched_types {
            require_no_casts(&shader.module)?;
        }
        if options.validates && self.has_pass("require-legal") {
            options.target_env.check_rules(&shader.module, options.validates_layouts)?;
        }
        let prepared = planish_spirv::prepare(shader.module)?;
        let words = prepared.encode()?;
        if options.settings.verify_each {
            planish_ir::verify(prepared.module())?;
            planish_spirv::verify(&words, prepared.module().grammar())?;
        }
        Ok(Outcome { words, live_inputs })
    }
}

/// The state of one run.
struct Run<'r> {
    options: &'r Options,
    /// Whether the input is known to be legal.
    is_checked: bool,
    report: Reporter<'r>,
    live_inputs: LiveInputs,
}

impl Run<'_> {
    fn act(&mut self, m: &mut Module, action: &Action) -> Result<()> {
        match action {
            Action::Passes(pipeline) => self.passes(m, pipeline)?,
            Action::LegalizeIfNeeded(legalization) => self.legalize_if_needed(m, legalization)?,
            Action::SetDefaults(defaults) => {
                for SpecId(id) in set_defaults(m, defaults)? {
                    let message = format!("the shader has no specialization constant `{id}`");
                    (self.report)(Report::Warning, &message);
                }
            }
            Action::FindLiveInputs => self.live_inputs = LiveInputs::of(m)?,
            Action::RemoveDeadOutputs(next) => _ = remove_dead_output_stores(m, next)?,
        }
        Ok(())
    }

    fn legalize_if_needed(&mut self, m: &mut Module, legalization: &Pipeline) -> Result<()> {
        let settings = &self.options.settings;
        if self.is_checked || "require-legal".parse::<Pipeline>()?.run(m, settings).is_ok() {
            return Ok(());
        }
        // What is left may be valid on some device, as a texel offset that is no constant is.
        let mut legal = m.clone();
        match self.passes(&mut legal, legalization) {
            Ok(()) => *m = legal,
            Err(error) => (self.report)(Report::Warning, &error.to_string()),
        }
        Ok(())
    }

    fn passes(&mut self, m: &mut Module, pipeline: &Pipeline) -> Result<()> {
        let options = self.options;
        let summary = pipeline.run_watched(m, &options.settings, &mut |step| {
            let name = step.pass.name();
            if options.reports_time {
                let micros = step.time.unwrap_or_default().as_secs_f64() * 1e6;
                (self.report)(Report::Time, &format!("{micros:>12.1} us  {name}"));
            }
            if options.prints_all && step.changed {
                self.print(step.module, &format!("after {name}"));
            }
        })?;
        for warning in &summary.warnings {
            (self.report)(Report::Warning, warning);
        }
        Ok(())
    }

    fn print(&mut self, m: &Module, title: &str) {
        if self.options.prints_all {
            (self.report)(Report::Module, &format!("; {title}\n{}", text::print(m)));
        }
    }
}
