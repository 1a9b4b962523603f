//! A list of passes, and the loop that runs it.

use super::{Context, Pass, Settings, parse};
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

/// Passes in the order that their user chose. It parses from, and prints as, pipeline text:
/// `inline,promote,repeat(fold,cse,dce),unroll<max=64>`.
#[derive(Clone, Debug, Default)]
pub struct Pipeline {
    stages: Vec<Stage>,
}

/// One pass that has had its turn.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Step<'m> {
    pub pass: &'static Pass,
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
}

impl Pipeline {
    /// Reads text that may also use the pipelines in `own`, each a name and its text.
    pub fn parse_with(text: &str, own: &[(&str, &str)]) -> Result<Self> {
        parse::parse(text, own).map(|stages| Pipeline { stages })
    }

    /// This pipeline, and then another.
    pub fn then(mut self, other: Pipeline) -> Self {
        self.stages.extend(other.stages);
        self
    }

    /// Whether it has a pass of this name.
    pub fn contains(&self, name: &str) -> bool {
        fn search(stages: &[Stage], name: &str) -> bool {
            stages.iter().any(|stage| match stage {
                Stage::Pass(pass, _) => pass.name() == name,
                Stage::Repeat(inner, _) => search(inner, name),
            })
        }
        search(&self.stages, name)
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
        let mut run = Run { context: Context::new(module, settings)?, settled: Vec::new(), watch };
        run.stages(module, &self.stages)?;
        let counts = Rule::all().iter().copied().zip(run.context.fired);
        Ok(Summary {
            warnings: run.context.warnings,
            fired: counts.filter(|&(_, count)| count > 0).collect(),
        })
    }
}

struct Run<'r, 'w> {
    context: Context<'r>,
    /// The passes, with their options, that would do nothing to the module as it is.
    settled: Vec<(&'static str, &'r [u32])>,
    watch: &'w mut dyn FnMut(Step),
}

impl<'r> Run<'r, '_> {
    fn stages(&mut self, module: &mut Module, stages: &'r [Stage]) -> Result<bool> {
        let mut changed = false;
        for stage in stages {
            match stage {
                Stage::Pass(pass, options) => changed |= self.pass(module, pass, options)?,
                Stage::Repeat(inner, most) => {
                    for _ in 0..*most {
                        if !self.stages(module, inner)? {
                            break;
                        }
                        changed = true;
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
        let key = (pass.name(), options);
        if self.settled.contains(&key) {
            (self.watch)(Step { pass, changed: false, time: None, module });
            return Ok(false);
        }
        let start = Instant::now();
        self.context.options = (pass.options(), options);
        let changed = pass.run(module, &mut self.context)?;
        module.settle();
        let time = Some(start.elapsed());
        if changed {
            self.settled.clear();
            self.context.invalidate(pass);
        }
        if !changed || pass.idempotent {
            self.settled.push(key);
        }
        if self.context.settings().verify_each {
            let blame =
                |e: Error| e.within(ErrorKind::Verify, format_args!("after `{}`", pass.name()));
            planish_ir::verify(module).map_err(blame)?;
        }
        (self.watch)(Step { pass, changed, time, module });
        Ok(changed)
    }
}

impl FromStr for Pipeline {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse_with(text, &[])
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
