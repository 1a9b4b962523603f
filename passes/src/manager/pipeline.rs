//! A list of passes, and the loop that runs it.

use super::{Context, Dialect, Pass, Settings, convergence};
use crate::Rule;
use planish_ir::{Error, ErrorKind, Module, Result};
use std::fmt;
use std::str::FromStr;
use std::time::{Duration, Instant};

/// How often a `repeat` goes round unless its text says otherwise.
pub(super) const REPEATS: u32 = 16;

#[derive(Clone, Debug)]
pub(super) enum Stage {
    /// A pass, with a value for each of its options.
    Pass(&'static Pass, Vec<u32>),
    /// Runs until nothing changes, or this many times.
    Repeat(Vec<Stage>, u32),
}

impl Stage {
    pub fn name(&self) -> &'static str {
        match self {
            Stage::Pass(pass, _) => pass.name(),
            Stage::Repeat(..) => "repeat",
        }
    }

    /// Visits the stages that are passes, however deep they lie.
    pub fn for_each_pass(stages: &[Stage], visit: &mut impl FnMut(&Stage)) {
        for stage in stages {
            match stage {
                Stage::Pass(..) => visit(stage),
                Stage::Repeat(inner, _) => Self::for_each_pass(inner, visit),
            }
        }
    }

    pub fn pass_count(stages: &[Stage]) -> usize {
        let mut count = 0;
        Self::for_each_pass(stages, &mut |_| count += 1);
        count
    }
}

/// Passes in the order that their user chose. It parses from, and prints as, pipeline text:
/// `inline,promote,repeat(fold,cse,dce),unroll<max=64>`.
#[derive(Clone, Debug, Default)]
pub struct Pipeline {
    pub(super) stages: Vec<Stage>,
}

/// One pass that has had its turn.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Step<'m> {
    pub pass: &'static Pass,
    /// How many passes have had their turn before it.
    pub position: usize,
    /// Which of the pipeline's [stages](Pipeline::stage_names) it is, or is in.
    pub stage: usize,
    pub changed: bool,
    /// Nothing, if the pass was skipped because it had nothing new to look at.
    pub time: Option<Duration>,
    pub module: &'m Module,
}

/// What a run of a pipeline has to say.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Summary {
    pub warnings: Vec<String>,
    /// Each rule that applied, and how often.
    pub fired: Vec<(&'static Rule, u32)>,
    /// Whether the [limit](Settings::bisect_limit) has left a pass out.
    pub was_cut_short: bool,
}

impl Pipeline {
    /// The name of each pass that is in no `repeat`, and `repeat` for each of those.
    pub fn stage_names(&self) -> Vec<&'static str> {
        self.stages.iter().map(Stage::name).collect()
    }

    /// How many passes its text has.
    pub fn pass_count(&self) -> usize {
        Stage::pass_count(&self.stages)
    }

    /// This pipeline, and then another.
    pub fn then(mut self, other: Pipeline) -> Self {
        self.stages.extend(other.stages);
        self
    }

    /// Whether it has a pass of this name.
    pub fn contains(&self, name: &str) -> bool {
        let mut found = false;
        Stage::for_each_pass(&self.stages, &mut |stage| found |= stage.name() == name);
        found
    }

    /// The pipeline named `O`.
    pub fn for_speed() -> Self {
        "O".parse().unwrap_or_default()
    }

    /// The pipeline named `Os`.
    pub fn for_size() -> Self {
        "Os".parse().unwrap_or_default()
    }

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
        module.settle();
        let mut run = Run::new(module, settings, watch)?;
        for (index, stage) in self.stages.iter().enumerate() {
            run.stage = index;
            run.stages(module, std::slice::from_ref(stage))?;
        }
        let counts = Rule::all().iter().copied().zip(run.context.fired);
        Ok(Summary {
            warnings: run.context.warnings,
            fired: counts.filter(|&(_, count)| count > 0).collect(),
            was_cut_short: run.was_cut_short,
        })
    }

    /// Whether a run changes the module, and does not fail.
    pub(super) fn changes(&self, module: &mut Module, settings: &Settings) -> bool {
        Run::new(module, settings, &mut |_| {}).and_then(|mut run| run.stages(module, &self.stages))
            == Ok(true)
    }
}

struct Run<'r, 'w> {
    context: Context<'r>,
    /// The passes, with their options, that would do nothing to the module as it is.
    settled: Vec<(&'static Pass, &'r [u32])>,
    watch: &'w mut dyn FnMut(Step),
    position: usize,
    stage: usize,
    was_cut_short: bool,
}

impl<'r, 'w> Run<'r, 'w> {
    fn new(
        module: &Module,
        settings: &'r Settings,
        watch: &'w mut dyn FnMut(Step),
    ) -> Result<Self> {
        let (settled, position, stage, was_cut_short) = Default::default();
        Ok(Run {
            context: Context::new(module, settings)?,
            settled,
            watch,
            position,
            stage,
            was_cut_short,
        })
    }

    fn stages(&mut self, module: &mut Module, stages: &'r [Stage]) -> Result<bool> {
        let mut changed = false;
        for stage in stages {
            match stage {
                Stage::Pass(pass, options) => changed |= self.pass(module, pass, options)?,
                Stage::Repeat(inner, most) => {
                    let mut rounds = 0;
                    while rounds < *most && self.stages(module, inner)? {
                        rounds += 1;
                    }
                    changed |= rounds > 0;
                    if rounds == *most && rounds > 0 && !self.was_cut_short {
                        let trouble =
                            convergence::diagnose(module, self.context.settings(), inner, *most);
                        trouble.into_iter().for_each(|message| self.context.warn(message));
                    }
                }
            }
        }
        Ok(changed)
    }

    fn pass(
        &mut self,
        module: &mut Module,
        pass: &'static Pass,
        options: &'r [u32],
    ) -> Result<bool> {
        let (position, stage) = (self.position, self.stage);
        if self.context.settings().bisect_limit == Some(position) {
            self.was_cut_short = true;
            return Ok(false);
        }
        self.position += 1;
        if self.settled.iter().any(|known| std::ptr::eq(known.0, pass) && known.1 == options) {
            (self.watch)(Step { pass, position, stage, changed: false, time: None, module });
            return Ok(false);
        }
        let start = Instant::now();
        self.context.options = (pass.options(), options);
        let changed = pass.run(module, &mut self.context)?;
        module.settle();
        let time = Some(start.elapsed());
        let change = std::mem::take(&mut self.context.change);
        if changed {
            self.settled.retain(|(other, _)| change.only_dead_values && other.ignores_dead_values);
            self.context.invalidate(pass);
        }
        if !changed || pass.idempotent || change.is_final {
            self.settled.push((pass, options));
        }
        if self.context.settings().verify_each {
            let blame =
                |e: Error| e.within(ErrorKind::Verify, format_args!("after `{}`", pass.name()));
            planish_ir::verify(module).map_err(blame)?;
        }
        (self.watch)(Step { pass, position, stage, changed, time, module });
        Ok(changed)
    }
}

impl FromStr for Pipeline {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Dialect::new().parse(text)
    }
}

impl fmt::Display for Pipeline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&text_of(&self.stages))
    }
}

fn text_of(stages: &[Stage]) -> String {
    let texts = stages.iter().map(|stage| match stage {
        Stage::Repeat(inner, REPEATS) => format!("repeat({})", text_of(inner)),
        Stage::Repeat(inner, most) => format!("repeat<max={most}>({})", text_of(inner)),
        Stage::Pass(pass, values) => {
            let set = pass
                .options()
                .iter()
                .zip(values)
                .filter(|(option, value)| option.default != **value);
            match set.map(|(option, &value)| option.show(value)).collect::<Vec<_>>().join(",") {
                options if options.is_empty() => pass.name().to_owned(),
                options => format!("{}<{options}>", pass.name()),
            }
        }
    });
    texts.collect::<Vec<_>>().join(",")
}
