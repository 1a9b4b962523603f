//! A pipeline: passes in order, and the groups of them that repeat.

use super::{Choice, Choices, Pass};
use planish_ir::Error;
use std::fmt;

/// How often a `repeat` goes round unless its text says otherwise.
pub const DEFAULT_ROUNDS: u32 = 16;

#[derive(Clone, Debug)]
pub enum Stage {
    /// A pass, with a value for each of its options.
    Pass(&'static Pass, Vec<u32>),
    /// Runs until nothing changes, or this many times.
    Repeat(Vec<Stage>, u32),
}

impl Stage {
    /// A pass with the default for each of its options.
    pub fn of(pass: &'static Pass) -> Stage {
        Stage::Pass(pass, pass.options().iter().map(|option| option.default).collect())
    }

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
    pub(crate) stages: Vec<Stage>,
    /// Why the text of a built-in pipeline could not be read. Running the pipeline gives this error.
    pub(crate) parse_error: Option<Box<Error>>,
}

impl Pipeline {
    pub(crate) fn from_stages(stages: Vec<Stage>) -> Self {
        Pipeline { stages, parse_error: None }
    }

    /// These passes in order, each with its default options. They need not be registered.
    pub fn of(passes: &[&'static Pass]) -> Self {
        Self::from_stages(passes.iter().copied().map(Stage::of).collect())
    }

    /// Sets an option on each pass that has it and is in no `repeat`.
    pub(crate) fn choosing<T: Choices>(mut self, choice: &Choice<T>, variant: T) -> Self {
        let chosen = T::VARIANTS.iter().take_while(|&&other| other != variant).count() as u32;
        for stage in &mut self.stages {
            if let Stage::Pass(pass, values) = stage
                && let Some(index) = pass.options().iter().position(|own| *own == choice.option)
            {
                values[index] = chosen;
            }
        }
        self
    }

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
        self.parse_error = self.parse_error.or(other.parse_error);
        self
    }

    /// Whether it has a pass of this name.
    pub fn contains(&self, name: &str) -> bool {
        let mut found = false;
        Stage::for_each_pass(&self.stages, &mut |stage| found |= stage.name() == name);
        found
    }
}

impl fmt::Display for Pipeline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&list_text(&self.stages))
    }
}

fn list_text(stages: &[Stage]) -> String {
    stages.iter().map(stage_text).collect::<Vec<_>>().join(",")
}

/// Options that have their default are left out.
fn stage_text(stage: &Stage) -> String {
    match stage {
        Stage::Repeat(inner, DEFAULT_ROUNDS) => format!("repeat({})", list_text(inner)),
        Stage::Repeat(inner, most) => format!("repeat<max={most}>({})", list_text(inner)),
        Stage::Pass(pass, values) => {
            let mut options = Vec::new();
            for (option, &value) in pass.options().iter().zip(values) {
                if value != option.default {
                    options.push(option.show(value));
                }
            }
            if options.is_empty() {
                pass.name().to_owned()
            } else {
                format!("{}<{}>", pass.name(), options.join(","))
            }
        }
    }
}
