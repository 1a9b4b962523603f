//! Encodes frames as a picture or an animation.

use image::codecs::gif::{GifEncoder, Repeat};
use planish_effects::Picture;
use planish_ir::{Error, ErrorKind, Result};

/// The effort of choosing a GIF's palette, from 1 for the best to 30 for the fastest.
const GIF_SPEED: i32 = 10;

/// The kind of file that frames are written as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PictureFormat {
    /// A PNG of one frame.
    Png,
    /// An animated PNG.
    Apng,
    /// An animated GIF.
    Gif,
}

/// Writes frames into a buffer, one at a time.
pub struct FrameEncoder<'e>(Codec<'e>);

enum Codec<'c> {
    Png(png::Writer<&'c mut Vec<u8>>),
    Gif(GifEncoder<&'c mut Vec<u8>>, image::Delay),
}

fn cannot_encode(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Io, format!("cannot encode the picture: {cause}"))
}

impl<'e> FrameEncoder<'e> {
    /// Starts a file in `bytes`. An animation has `frames` frames, and repeats for ever.
    pub fn new(
        format: PictureFormat,
        bytes: &'e mut Vec<u8>,
        [width, height]: [u32; 2],
        frames: u32,
        fps: u16,
    ) -> Result<Self> {
        if format == PictureFormat::Gif {
            let mut encoder = GifEncoder::new_with_speed(bytes, GIF_SPEED);
            encoder.set_repeat(Repeat::Infinite).map_err(cannot_encode)?;
            let delay = image::Delay::from_numer_denom_ms(1000, fps.into());
            return Ok(FrameEncoder(Codec::Gif(encoder, delay)));
        }
        let mut encoder = png::Encoder::new(bytes, width, height);
        encoder.set_color(png::ColorType::Rgba);
        if format == PictureFormat::Apng {
            encoder.set_animated(frames, 0).map_err(cannot_encode)?;
            encoder.set_frame_delay(1, fps).map_err(cannot_encode)?;
        }
        Ok(FrameEncoder(Codec::Png(encoder.write_header().map_err(cannot_encode)?)))
    }

    /// Adds the next frame.
    pub fn add(&mut self, Picture { size: [width, height], bytes, .. }: Picture) -> Result<()> {
        match &mut self.0 {
            Codec::Png(writer) => writer.write_image_data(&bytes).map_err(cannot_encode),
            Codec::Gif(encoder, delay) => {
                let pixels = image::RgbaImage::from_raw(width, height, bytes)
                    .ok_or_else(|| cannot_encode("it has too few pixels"))?;
                let frame = image::Frame::from_parts(pixels, 0, 0, *delay);
                encoder.encode_frame(frame).map_err(cannot_encode)
            }
        }
    }

    /// Ends the file.
    pub fn finish(self) -> Result<()> {
        match self.0 {
            Codec::Png(writer) => writer.finish().map_err(cannot_encode),
            // Its encoder writes the trailer as it is dropped.
            Codec::Gif(..) => Ok(()),
        }
    }
}
