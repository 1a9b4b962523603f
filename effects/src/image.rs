//! The size and the format of a texture, once they have been checked.

use crate::expansion::Texture;
use crate::limits::LONGEST_SIDE;
use crate::{Code, Error, Result};
use planish_runtime::{Encoding, Format};

/// What a texture of the render graph needs of the device.
#[derive(Clone, Copy, Debug)]
pub struct Image {
    pub size: [u32; 2],
    pub format: Format,
    pub clear: [f32; 4],
    /// Whether no definition gives its format, so that a shader may.
    pub is_implicit: bool,
}

impl Image {
    /// Fails if the texture has a size out of range or an unknown format.
    pub fn of(texture: &Texture) -> Result<Image> {
        let id = &texture.id;
        let blame = |error: Error| match &texture.effect {
            Some(effect) => effect.blame(error),
            None => error,
        };
        let [Some(width @ 1..=LONGEST_SIDE), Some(height @ 1..=LONGEST_SIDE)] = texture.size else {
            let what = match texture.size {
                [Some(width), Some(height)] => format!("is {width} by {height}"),
                _ => "has a width or a height that is no size".into(),
            };
            let error = Code::DimensionInvalid.error(format!("the texture `{id}` {what}"));
            return Err(blame(error.help(format!(
                "a side is 1 to {LONGEST_SIDE} pixels, \"screen\", or a share such as \"50%\""
            ))));
        };
        let name = texture.format.as_deref().unwrap_or("rgba16f");
        let Some(format) = parse_format(name) else {
            let error = Code::FormatUnsupported
                .error(format!("the texture `{id}` has the format `{name}`"));
            return Err(blame(error.help("a format is r, rg or rgba, and then 8, 16f or 32f")));
        };
        Ok(Image {
            size: [width as u32, height as u32],
            format,
            clear: texture.clear,
            is_implicit: texture.format.is_none(),
        })
    }

    /// Its format as a definition spells it, such as `rgba16f`.
    pub fn format_name(&self) -> String {
        let letters = &"rgba"[..self.format.channels.into()];
        let suffix = if self.format.encoding == Encoding::Float { "f" } else { "" };
        format!("{letters}{}{suffix}", self.format.bits)
    }
}

fn parse_format(name: &str) -> Option<Format> {
    let (letters, size) = name.split_at(name.find(|c: char| c.is_ascii_digit())?);
    let mut format = Format::DEPTH;
    format.channels = match letters {
        "r" => 1,
        "rg" => 2,
        "rgba" | "bgra" => 4,
        _ => return None,
    };
    (format.bits, format.encoding) = match size {
        "8" | "8unorm" => (8, Encoding::Unorm),
        "16f" | "16float" => (16, Encoding::Float),
        "32f" | "32float" => (32, Encoding::Float),
        _ => return None,
    };
    Some(format)
}
