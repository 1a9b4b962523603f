//! Runs a pipeline, and skips each pass that has nothing new to look at.

use super::context::{Context, RunState};
use super::{Pass, Pipeline, Rule, Settings, Stage, convergence};
use crate::analysis::Analyses;
use planish_ir::{Error, ErrorKind, Module, Result, SideOutput, with_scratch};
use std::time::{Duration, Instant};

/// One pass that has had its turn.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Step<'m> {
    /// The pass.
    pub pass: &'static Pass,
    /// How many passes have had their turn before it.
    pub position: usize,
    /// Which of the pipeline's [stages](Pipeline::stage_names) it is, or is in.
    pub stage: usize,
    /// Whether it changed the module.
    pub changed: bool,
    /// How long it took. Nothing, if it was skipped for having nothing new to look at.
    pub time: Option<Duration>,
    /// How often each rule has applied since the pipeline began. It is empty until a pass has tried
    /// rules, and has each of [`Rule::all`] from then on.
    pub fired: &'m [(&'static Rule, u32)],
    /// The module as the pass has left it.
    pub module: &'m Module,
}

/// What a run of a pipeline has to say.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Summary {
    /// What the passes have left undone or assumed, each said once.
    pub warnings: Vec<String>,
    /// Each rule that applied, and how often.
    pub fired: Vec<(&'static Rule, u32)>,
    /// Whether the [limit](Settings::bisect_limit) has left a pass out.
    pub was_cut_short: bool,
    /// The files that passes have made for the shader.
    pub side_outputs: Vec<SideOutput>,
}

impl Pipeline {
    /// Runs the pipeline on a valid module.
    pub fn run(&self, module: &mut Module, settings: &Settings) -> Result<Summary> {
        self.run_watched(module, settings, &mut |_| {})
    }

    /// Like [`Pipeline::run`], and calls `watch` after each pass.
    pub fn run_watched(
        &self,
        module: &mut Module,
        settings: &Settings,
        watch: &mut dyn FnMut(Step),
    ) -> Result<Summary> {
        let single = self.without_repeated_runs();
        let Pipeline { stages, parse_error, .. } = single.as_ref().unwrap_or(self);
        if let Some(error) = parse_error {
            return Err(Error::clone(error));
        }
        module.resolve_aliases();
        let settings = self.restrict(settings);
        let mut runner = Runner::start(module, stages, &settings, watch)?;
        for (index, stage) in Stage::unhooked(stages).enumerate() {
            runner.stage = index;
            runner.run_stage(module, stage)?;
        }
        let RunState { warnings, mut rule_counts, side_outputs, .. } = runner.state;
        rule_counts.retain(|&(_, count)| count > 0);
        let was_cut_short = runner.was_cut_short;
        Ok(Summary { warnings, fired: rule_counts, was_cut_short, side_outputs })
    }
}

/// One run of a pipeline on one module.
struct Runner<'r, 'w> {
    settings: &'r Settings,
    state: RunState,
    /// The passes, with their options, that would do nothing to the module as it is.
    at_fixpoint: Vec<(&'static Pass, &'r [u32])>,
    /// The passes that [run once](Pass::once), and have.
    finished: Vec<&'static str>,
    watch: &'w mut dyn FnMut(Step),
    /// The next [`Step::position`].
    position: usize,
    /// The current [`Step::stage`].
    stage: usize,
    was_cut_short: bool,
}

impl<'r, 'w> Runner<'r, 'w> {
    /// Lets each pass of `stages` [set up](Pass::with_setup) its state.
    fn start(
        module: &Module,
        stages: &[Stage],
        settings: &'r Settings,
        watch: &'w mut dyn FnMut(Step),
    ) -> Result<Self> {
        let mut state = RunState::new(module, settings);
        let mut setups = Vec::new();
        Stage::for_each_pass(stages, &mut |stage| {
            if let Stage::Pass(Pass { setup: Some(setup), .. }, _) = stage {
                setups.push(*setup);
            }
        });
        for setup in setups {
            with_scratch(|scratch| {
                setup(module, &mut Context::new(settings, &mut state, scratch))
            })?;
        }
        Ok(Runner {
            settings,
            state,
            at_fixpoint: Vec::new(),
            finished: Vec::new(),
            watch,
            position: 0,
            stage: 0,
            was_cut_short: false,
        })
    }

    /// Each of the `run_` methods says whether the module has changed.
    fn run_list(&mut self, module: &mut Module, stages: &'r [Stage]) -> Result<bool> {
        let mut changed = false;
        for stage in stages {
            changed |= self.run_stage(module, stage)?;
        }
        Ok(changed)
    }

    fn run_stage(&mut self, module: &mut Module, stage: &'r Stage) -> Result<bool> {
        match stage {
            Stage::Pass(pass, options) => self.run_unless_skipped(module, pass, options),
            Stage::Repeat(body, most) => self.run_repeat(module, body, *most),
            Stage::Hook(_, passes) => self.run_list(module, passes),
        }
    }

    fn run_repeat(&mut self, module: &mut Module, body: &'r [Stage], most: u32) -> Result<bool> {
        let mut rounds = 0;
        while rounds < most && self.run_list(module, body)? {
            rounds += 1;
        }
        if rounds == most && rounds > 0 && !self.was_cut_short {
            let settings =
                Settings { bisect_limit: None, verify_each: false, ..self.settings.clone() };
            let changes = |stages: &[Stage], module: &mut Module| {
                let mut unwatched = |_: Step| {};
                let runner = Runner::start(module, stages, &settings, &mut unwatched);
                runner.and_then(|mut runner| runner.run_list(module, stages)) == Ok(true)
            };
            if let Some(message) = convergence::diagnose(module, body, most, changes) {
                self.state.warn(message);
            }
        }
        Ok(rounds > 0)
    }

    fn run_unless_skipped(
        &mut self,
        module: &mut Module,
        pass: &'static Pass,
        options: &'r [u32],
    ) -> Result<bool> {
        let position = self.position;
        if self.settings.bisect_limit == Some(position) {
            self.was_cut_short = true;
            return Ok(false);
        }
        self.position += 1;
        let mut step = (false, None);
        let is_same =
            |&(other, others): &(&Pass, &[u32])| std::ptr::eq(other, pass) && others == options;
        if !self.at_fixpoint.iter().any(is_same) && !self.finished.contains(&pass.name()) {
            let start = Instant::now();
            step = (self.run_pass(module, pass, options)?, Some(start.elapsed()));
            if self.settings.verify_each {
                let blame = |error: Error| {
                    error.within(ErrorKind::Verify, format_args!("after `{}`", pass.name()))
                };
                self.verify(module).map_err(blame)?;
            }
        }
        let (changed, time) = step;
        let fired = &self.state.rule_counts;
        (self.watch)(Step { pass, position, stage: self.stage, changed, time, fired, module });
        Ok(changed)
    }

    fn run_pass(
        &mut self,
        module: &mut Module,
        pass: &'static Pass,
        options: &'r [u32],
    ) -> Result<bool> {
        let was_lowered = !pass.knows_cascades && module.lower_cascades();
        if was_lowered {
            self.state.analyses.keep_only(Analyses::CALL_GRAPH);
        }
        let value_count = module.value_count();
        let (changed, change) = with_scratch(|scratch| {
            let mut cx = Context::new(self.settings, &mut self.state, scratch)
                .with_options(pass.options(), options);
            pass.run(module, &mut cx).map(|changed| (changed || was_lowered, cx.change))
        })?;
        module.resolve_aliases();

        // A pass that gives up on a rewrite may leave unused instructions, and report no change.
        if changed || module.value_count() != value_count {
            self.state.analyses.keep_only(pass.preserved);
        }
        if pass.runs_once() {
            self.finished.push(pass.name());
        }
        if changed && pass.source().is_some() {
            module.mark_features_stale();
        }
        if changed {
            self.at_fixpoint
                .retain(|(other, _)| change.only_dead_values && other.ignores_dead_values);
        }
        if !changed || pass.idempotent || change.is_final {
            self.at_fixpoint.push((pass, options));
        }
        Ok(changed)
    }

    /// Checks the module, and that the last pass has preserved the analyses that it says it does.
    fn verify(&self, module: &Module) -> Result<()> {
        planish_ir::verify(module)?;
        match self.state.analyses.find_stale(module, &self.settings.target) {
            Some(name) => Err(Error::new(
                ErrorKind::Verify,
                format!("the pass has not preserved the {name}, as it says it does"),
            )),
            None => Ok(()),
        }
    }
}
