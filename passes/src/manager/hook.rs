//! The points of a pipeline where plugins run their passes, and the passes that run only once.

use super::{Pass, Pipeline, Stage};
use planish_ir::{Error, ErrorKind};

/// A point of the built-in pipelines where an added pass can run. Each is a named pipeline, which
/// is empty until a pass is hooked to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Hook {
    /// Before the first pass.
    Start,
    /// Just after calls have been inlined.
    Inlined,
    /// After the last optimization, and before what the target lacks is spelled out.
    End,
}

impl Hook {
    /// Every hook, in the order that they run.
    pub const ALL: &[Hook] = &[Hook::Start, Hook::Inlined, Hook::End];

    /// Its name in pipeline text.
    pub fn name(self) -> &'static str {
        match self {
            Hook::Start => "hook-start",
            Hook::Inlined => "hook-inlined",
            Hook::End => "hook-end",
        }
    }
}

/// One place where a pipeline has a pass that runs once.
struct Mention {
    pass: &'static Pass,
    options: Vec<u32>,
    /// The hook that has put it there, unless the text names it.
    hook: Option<Hook>,
}

impl Pipeline {
    /// The pipeline with each pass that [runs once](Pass::once) in one place. One that is hooked, and
    /// whose hook the pipeline lacks, is added where that hook would be. An empty pipeline stays empty.
    #[doc(hidden)]
    pub fn with_single_runs(&self) -> Option<Pipeline> {
        if self.pass_count() == 0 || self.single_runs.is_empty() {
            return self.without_repeated_runs();
        }
        let mut pipeline = self.clone();
        for (hook, stage) in &self.single_runs {
            if !pipeline.contains(stage.name()) {
                let place = place_of(*hook, &pipeline.stages);
                pipeline.stages.insert(place, stage.clone());
            }
        }
        Some(pipeline.without_repeated_runs().unwrap_or(pipeline))
    }

    /// Keeps one mention of each pass that runs once, unless there are none. That is the first in the
    /// text; or else the first by a hook, and the last if that hook is the one at the end.
    pub(super) fn without_repeated_runs(&self) -> Option<Pipeline> {
        let mut mentions = Vec::new();
        gather(&self.stages, None, &mut mentions);
        if mentions.is_empty() {
            return None;
        }
        let mut pipeline = self.clone();
        let mut is_kept = Vec::new();
        for (index, mention) in mentions.iter().enumerate() {
            let mut all =
                mentions.iter().enumerate().filter(|(_, it)| std::ptr::eq(it.pass, mention.pass));
            let named = all.clone().find(|(_, it)| it.hook.is_none());
            let early = all.clone().find(|(_, it)| it.hook != Some(Hook::End));
            let kept = named.or(early).or(all.next_back());
            is_kept.push(kept.is_some_and(|(position, _)| position == index));
            if mention.hook.is_none() && named.is_some_and(|(_, it)| it.options != mention.options)
            {
                let name = mention.pass.name();
                let message =
                    format!("`{name}` runs once, and the pipeline has it with two sets of options");
                pipeline.parse_error = Some(Error::new(ErrorKind::Pipeline, message).into());
            }
        }
        retain(&mut pipeline.stages, &mut is_kept.into_iter());
        Some(pipeline)
    }
}

fn gather(stages: &[Stage], hook: Option<Hook>, mentions: &mut Vec<Mention>) {
    for stage in stages {
        match stage {
            Stage::Pass(pass, options) if pass.runs_once() => {
                mentions.push(Mention { pass, options: options.clone(), hook })
            }
            Stage::Pass(..) => {}
            Stage::Repeat(inner, _) => gather(inner, hook, mentions),
            Stage::Hook(hook, inner) => gather(inner, Some(*hook), mentions),
        }
    }
}

/// `is_kept` has an entry for each mention, in order.
fn retain(stages: &mut Vec<Stage>, is_kept: &mut impl Iterator<Item = bool>) {
    stages.retain_mut(|stage| match stage {
        Stage::Pass(pass, _) => !pass.runs_once() || is_kept.next() == Some(true),
        Stage::Repeat(inner, _) | Stage::Hook(_, inner) => {
            retain(inner, is_kept);
            true
        }
    });
}

/// Where a hook would be among stages that lack it.
fn place_of(hook: Hook, stages: &[Stage]) -> usize {
    let is_named = |name| move |stage: &Stage| stage.name() == name;
    let is_check = |stage: &Stage| matches!(stage, Stage::Pass(pass, _) if pass.is_check());
    match hook {
        Hook::Start => 0,
        Hook::Inlined => stages.iter().position(is_named("inline")).map_or(0, |at| at + 1),
        Hook::End => stages.iter().rposition(is_named("expand")).unwrap_or_else(|| {
            stages.iter().rposition(|stage| !is_check(stage)).map_or(0, |at| at + 1)
        }),
    }
}
