//! A pipeline: passes in order, and the groups of them that repeat.

use super::{Choice, Choices, Hook, Omissions, Pass};
use planish_ir::Error;
use std::fmt;
use std::path::Path;

/// How often a `repeat` goes round unless its text says otherwise.
pub const DEFAULT_ROUNDS: u32 = 16;

#[derive(Clone, Debug)]
pub enum Stage {
    /// A pass, with a value for each of its options.
    Pass(&'static Pass, Vec<u32>),
    /// Runs until nothing changes, or this many times.
    Repeat(Vec<Stage>, u32),
    /// The passes that were hooked to this point when the text was read.
    Hook(Hook, Vec<Stage>),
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
            Stage::Hook(hook, _) => hook.name(),
        }
    }

    /// Visits the stages that are passes, however deep they lie.
    pub fn for_each_pass(stages: &[Stage], visit: &mut impl FnMut(&Stage)) {
        for stage in stages {
            match stage {
                Stage::Pass(..) => visit(stage),
                Stage::Repeat(inner, _) | Stage::Hook(_, inner) => {
                    Self::for_each_pass(inner, visit)
                }
            }
        }
    }

    /// The stages, with its passes in the place of each hook. A hook holds no other.
    pub fn unhooked(stages: &[Stage]) -> impl Iterator<Item = &Stage> {
        stages.iter().flat_map(|stage| match stage {
            Stage::Hook(_, inner) => &inner[..],
            _ => std::slice::from_ref(stage),
        })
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
    /// The hooked passes that run once, with their options, for where the stages lack their hooks.
    pub(crate) single_runs: Vec<(Hook, Stage)>,
    pub(crate) omissions: Omissions,
    /// Why the text of a built-in pipeline could not be read, or why the stages cannot run. Running
    /// the pipeline gives this error.
    pub(crate) parse_error: Option<Box<Error>>,
}

impl Pipeline {
    pub(crate) fn from_stages(stages: Vec<Stage>) -> Self {
        Pipeline { stages, ..Pipeline::default() }
    }

    /// Other stages, without the rules and the fast math that this pipeline does without.
    pub(crate) fn with_stages(&self, stages: Vec<Stage>) -> Self {
        Pipeline { stages, omissions: self.omissions.clone(), ..Pipeline::default() }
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
        Stage::unhooked(&self.stages).map(Stage::name).collect()
    }

    /// How many passes its text has.
    pub fn pass_count(&self) -> usize {
        Stage::pass_count(&self.stages)
    }

    /// This pipeline, and then another. Rules or fast math that either does without are off in both.
    pub fn then(mut self, other: Pipeline) -> Self {
        self.stages.extend(other.stages);
        self.single_runs.extend(other.single_runs);
        self.omissions.add(other.omissions);
        self.parse_error = self.parse_error.or(other.parse_error);
        self
    }

    /// Whether it has a pass of this name.
    pub fn contains(&self, name: &str) -> bool {
        let mut found = false;
        Stage::for_each_pass(&self.stages, &mut |stage| found |= stage.name() == name);
        found
    }

    /// Its text with the name of each hook, in the place of the passes that are hooked there now. That
    /// text runs the passes of whichever plugins are loaded when it is read.
    pub fn text_with_hooks(&self) -> String {
        self.omissions.around(list_text(&self.stages, Hooks::Named))
    }

    /// The files that the options of its passes name.
    pub fn option_files(&self) -> Vec<&'static Path> {
        let mut files = Vec::new();
        Stage::for_each_pass(&self.stages, &mut |stage| {
            if let Stage::Pass(pass, values) = stage {
                let options = pass.options().iter().zip(values);
                files.extend(options.filter_map(|(option, &value)| option.path(value)));
            }
        });
        files.sort_unstable();
        files.dedup();
        files
    }

    /// The suffixes of the [side outputs](Pass::side_outputs) of its passes, each once.
    pub fn side_outputs(&self) -> Vec<&'static str> {
        let mut suffixes = Vec::new();
        Stage::for_each_pass(&self.stages, &mut |stage| {
            if let Stage::Pass(pass, _) = stage {
                suffixes.extend(pass.side_outputs());
            }
        });
        suffixes.sort_unstable();
        suffixes.dedup();
        suffixes
    }
}

impl fmt::Display for Pipeline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.omissions.around(list_text(&self.stages, Hooks::SpelledOut)))
    }
}

/// How text shows a hook.
#[derive(Clone, Copy)]
enum Hooks {
    Named,
    SpelledOut,
}

fn list_text(stages: &[Stage], hooks: Hooks) -> String {
    let shown: Vec<&Stage> = match hooks {
        Hooks::Named => stages.iter().collect(),
        Hooks::SpelledOut => Stage::unhooked(stages).collect(),
    };
    shown.into_iter().map(|stage| stage_text(stage, hooks)).collect::<Vec<_>>().join(",")
}

/// Options that have their default are left out.
fn stage_text(stage: &Stage, hooks: Hooks) -> String {
    match stage {
        Stage::Hook(hook, _) => hook.name().into(),
        Stage::Repeat(inner, DEFAULT_ROUNDS) => format!("repeat({})", list_text(inner, hooks)),
        Stage::Repeat(inner, most) => format!("repeat<max={most}>({})", list_text(inner, hooks)),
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
