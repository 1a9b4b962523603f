//! What textures and passes must keep to. These hold on common desktop devices, so a plan needs no
//! device; the one that runs it checks its own limits again.

use super::Image;
use crate::expansion::{Pass, Texture};
use crate::{Code, Result};
use planish_runtime::{Encoding, Format};

const LONGEST_SIDE: i64 = 16_384;
const MOST_TEXTURES: usize = 16;
const MOST_TARGETS: usize = 8;
const MOST_INVOCATIONS: u64 = 1024;
const DEEPEST_WORKGROUP: u32 = 64;
const MOST_GROUPS: u32 = 65_535;

fn format(name: &str) -> Option<Format> {
    let (letters, size) = name.split_at(name.find(|c: char| c.is_ascii_digit())?);
    let mut format = Format::DEPTH;
    format.channels = [("r", 1), ("rg", 2), ("rgba", 4), ("bgra", 4)]
        .into_iter()
        .find(|known| known.0 == letters)?
        .1;
    (format.bits, format.encoding) = match size {
        "8" | "8unorm" => (8, Encoding::Unorm),
        "16f" | "16float" => (16, Encoding::Float),
        "32f" | "32float" => (32, Encoding::Float),
        _ => return None,
    };
    Some(format)
}

pub fn format_name(format: Format) -> String {
    format!(
        "{}{}{}",
        &"rgba"[..format.channels.into()],
        format.bits,
        if format.encoding == Encoding::Float { "f" } else { "" }
    )
}

pub fn image(texture: &Texture) -> Result<Image> {
    let (blame, id) = (
        |error| texture.effect.iter().fold(error, |error, effect| effect.blame(error)),
        &texture.id,
    );
    let [Some(width @ 1..=LONGEST_SIDE), Some(height @ 1..=LONGEST_SIDE)] = texture.size else {
        let what = texture.size[0]
            .zip(texture.size[1])
            .map_or("has a width or a height that is no size".into(), |(width, height)| {
                format!("is {width} by {height}")
            });
        let error = Code::DimensionInvalid.error(format!("the texture `{id}` {what}"));
        return Err(blame(error.help(format!(
            "a side is 1 to {LONGEST_SIDE} pixels, \"screen\", or a share such as \"50%\""
        ))));
    };
    let name = texture.format.as_deref().unwrap_or("rgba16f");
    let unknown = || {
        blame(
            Code::FormatUnsupported
                .error(format!("the texture `{id}` has the format `{name}`"))
                .help("a format is r, rg or rgba, and then 8, 16f or 32f"),
        )
    };
    Ok(Image {
        size: [width as u32, height as u32],
        format: format(name).ok_or_else(unknown)?,
        clear: texture.clear,
        is_implicit: texture.format.is_none(),
    })
}

pub fn check_textures(count: usize, pass: &Pass) -> Result<()> {
    let error = || {
        Code::TooManyTextures.error(format!(
            "the pass `{}` reads {count} textures, and the most is {MOST_TEXTURES}",
            pass.id
        ))
    };
    if count > MOST_TEXTURES { Err(pass.effect.blame(error())) } else { Ok(()) }
}

/// What a pass draws of its outputs, which have these sizes.
pub fn area(pass: &Pass, sizes: &[[u32; 2]]) -> Result<[u32; 4]> {
    let ([width, height], id) = (sizes[0], &pass.id);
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
    match fits(view.x, view.w, width) && fits(view.y, view.h, height) {
        true => Ok([view.x, view.y, view.w, view.h].map(|number| number as u32)),
        false => Err(Code::ViewportBounds.error(format!(
            "the viewport of the pass `{id}` is not inside its target of {width} by {height}"
        ))),
    }
}

/// How many workgroups a pass runs, for an output of `size`.
pub fn groups(pass: &Pass, workgroup: [u32; 3], size: [u32; 2]) -> Result<[u32; 3]> {
    let covering = [size[0].div_ceil(workgroup[0]), size[1].div_ceil(workgroup[1]), 1];
    let groups = pass
        .definition()?
        .workgroups
        .as_ref()
        .map_or(covering, |given| [0, 1, 2].map(|axis| given.get(axis).copied().unwrap_or(1)));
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
