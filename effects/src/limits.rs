//! What textures and passes must keep to. These hold on common desktop devices, so a plan needs no
//! device; the one that runs it checks its own limits again.

use crate::expansion::Pass;
use crate::{Code, Result};

pub const LONGEST_SIDE: i64 = 16_384;
const MOST_TEXTURES: usize = 16;
const MOST_TARGETS: usize = 8;
const MOST_INVOCATIONS: u64 = 1024;
const DEEPEST_WORKGROUP: u32 = 64;
const MOST_GROUPS: u32 = 65_535;

pub fn check_textures(count: usize, pass: &Pass) -> Result<()> {
    if count <= MOST_TEXTURES {
        return Ok(());
    }
    Err(pass.effect.blame(Code::TooManyTextures.error(format!(
        "the pass `{}` reads {count} textures, and the most is {MOST_TEXTURES}",
        pass.id
    ))))
}

/// What a pass draws of its outputs, which have these sizes.
pub fn area(pass: &Pass, sizes: &[[u32; 2]]) -> Result<[u32; 4]> {
    let [width, height] = sizes[0];
    let id = &pass.id;
    if sizes.len() > MOST_TARGETS {
        return Err(Code::TooManyTextures.error(format!(
            "the pass `{id}` has {} outputs, and the most is {MOST_TARGETS}",
            sizes.len()
        )));
    } else if sizes.iter().any(|size| *size != sizes[0]) {
        return Err(Code::DimensionInvalid
            .error(format!("the outputs of the pass `{id}` are not of one size")));
    }
    let Some(view) = pass.viewport else { return Ok([0, 0, width, height]) };
    let fits = |start: i64, len: i64, side: u32| {
        start >= 0 && len > 0 && start.saturating_add(len) <= side.into()
    };
    if fits(view.x, view.w, width) && fits(view.y, view.h, height) {
        Ok([view.x, view.y, view.w, view.h].map(|number| number as u32))
    } else {
        Err(Code::ViewportBounds.error(format!(
            "the viewport of the pass `{id}` is not inside its target of {width} by {height}"
        )))
    }
}

/// How many workgroups a pass runs, for an output of `size`.
pub fn groups(pass: &Pass, workgroup: [u32; 3], size: [u32; 2]) -> Result<[u32; 3]> {
    let covering = [size[0].div_ceil(workgroup[0]), size[1].div_ceil(workgroup[1]), 1];
    let groups = match &pass.definition()?.workgroups {
        Some(given) => [0, 1, 2].map(|axis| given.get(axis).copied().unwrap_or(1)),
        None => covering,
    };
    let invocations = workgroup.into_iter().map(u64::from).fold(1, u64::saturating_mul);
    if invocations > MOST_INVOCATIONS
        || workgroup[2] > DEEPEST_WORKGROUP
        || groups.iter().any(|&count| count > MOST_GROUPS)
    {
        let error = Code::WorkgroupLimit
            .error(format!("the pass `{}` runs {groups:?} workgroups of {workgroup:?}", pass.id));
        return Err(error.help(format!("the most are {MOST_GROUPS} along an axis, each of {MOST_INVOCATIONS} invocations and {DEEPEST_WORKGROUP} deep")));
    }
    Ok(groups)
}
