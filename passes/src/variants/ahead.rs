//! The part of a pipeline that is worth running before specialization constants and uniforms are known.

use crate::manager::{Pipeline, Settings, Stage};
use planish_ir::{Module, Result};

/// These keep the meaning for every value of the constants, and to run them twice does no harm.
const RUN_AHEAD: [&str; 12] = [
    "copy-propagate-arrays",
    "cse",
    "dce",
    "fold",
    "inline",
    "predicate",
    "promote",
    "promote-arguments",
    "ranges",
    "simplify",
    "simplify-flow",
    "sroa",
];

/// These weigh a cost that the constants change. The passes around them run ahead without them.
const LEFT_FOR_LATER: [&str; 2] = ["hoist", "unroll"];

/// Runs the stages of `pipeline` that come before the first which must see a variant, such as a plugin's.
pub fn run(m: &mut Module, pipeline: &Pipeline, settings: &Settings) -> Result<()> {
    // A step has its number only in a run of the whole pipeline.
    if settings.bisect_limit.is_some() {
        return Ok(());
    }
    let early = Stage::unhooked(&pipeline.stages).map_while(stage_ahead).flatten().collect();
    // A variant may name what nothing uses, and one with baked uniforms keeps every resource.
    let settings = Settings { preserve_bindings: true, ..settings.clone() };
    // Each variant's own run gives the warnings that still hold.
    pipeline.with_stages(early).run(m, &settings).map(drop)
}

/// What stands for a stage in the run ahead, if that run can get past it.
fn stage_ahead(stage: &Stage) -> Option<Vec<Stage>> {
    match stage {
        Stage::Pass(pass, _) if RUN_AHEAD.contains(&pass.name()) => Some(vec![stage.clone()]),
        Stage::Pass(pass, _) if LEFT_FOR_LATER.contains(&pass.name()) => Some(Vec::new()),
        Stage::Repeat(body, most) => {
            let kept: Option<Vec<_>> = Stage::unhooked(body).map(stage_ahead).collect();
            Some(vec![Stage::Repeat(kept?.concat(), *most)])
        }
        _ => None,
    }
}
