//! Encodes frames as a picture or an animation.

use crate::report::Stop;
use image::codecs::gif::{GifEncoder, Repeat};
use planish::effects::Picture;
use planish::{Error, ErrorKind, Result};
use std::path::Path;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Still,
    Apng,
    Gif,
}

impl Kind {
    pub fn of(path: &Path) -> Result<Kind, Stop> {
        match path.extension().map(|suffix| suffix.to_string_lossy().to_lowercase()).as_deref() {
            None | Some("png") => Ok(Kind::Still),
            Some("apng") => Ok(Kind::Apng),
            Some("gif") => Ok(Kind::Gif),
            Some(other) => Err(Stop::usage(
                &format!("a picture cannot be written as `.{other}`"),
                "end its name in .png, .apng or .gif",
            )),
        }
    }
}

pub enum Film<'f> {
    Png(png::Writer<&'f mut Vec<u8>>),
    Gif(GifEncoder<&'f mut Vec<u8>>, image::Delay),
}

fn failed(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Io, format!("cannot encode the picture: {cause}"))
}

impl<'f> Film<'f> {
    pub fn new(
        kind: Kind,
        bytes: &'f mut Vec<u8>,
        [width, height]: [u32; 2],
        frames: u32,
        fps: u16,
    ) -> Result<Self> {
        if kind == Kind::Gif {
            let mut encoder = GifEncoder::new_with_speed(bytes, 10);
            encoder.set_repeat(Repeat::Infinite).map_err(failed)?;
            return Ok(Film::Gif(encoder, image::Delay::from_numer_denom_ms(1000, fps.into())));
        }
        let mut encoder = png::Encoder::new(bytes, width, height);
        encoder.set_color(png::ColorType::Rgba);
        if kind == Kind::Apng {
            encoder
                .set_animated(frames, 0)
                .and_then(|()| encoder.set_frame_delay(1, fps))
                .map_err(failed)?;
        }
        encoder.write_header().map(Film::Png).map_err(failed)
    }

    pub fn add(&mut self, Picture { size: [width, height], bytes, .. }: Picture) -> Result<()> {
        match self {
            Film::Png(writer) => writer.write_image_data(&bytes).map_err(failed),
            Film::Gif(encoder, delay) => {
                let pixels = image::RgbaImage::from_raw(width, height, bytes)
                    .ok_or_else(|| failed("it has too few pixels"))?;
                encoder.encode_frame(image::Frame::from_parts(pixels, 0, 0, *delay)).map_err(failed)
            }
        }
    }

    pub fn finish(self) -> Result<()> {
        if let Film::Png(writer) = self { writer.finish().map_err(failed) } else { Ok(()) }
    }
}
