//! Images, kept as the bytes that a device would hold, and samplers.

use crate::number::{read_bits, write_bits};
use crate::{MOST_SCALARS, too_large};
use planish_ir::spirv::ImageFormat;
use planish_ir::{Error, Result, Scalar, ScalarKind};
use std::ops::Range;

/// Red, green, blue and alpha. A double holds every value of every format.
pub type Texel = [f64; 4];

/// How the bits of a channel stand for a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encoding {
    /// An IEEE float.
    Float,
    /// An unsigned integer that is scaled to run from 0 to 1.
    Unorm,
    /// A signed integer that is scaled to run from -1 to 1.
    Snorm,
    /// A signed integer.
    Sint,
    /// An unsigned integer.
    Uint,
}

/// One, two or four channels of one size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Format {
    /// How many channels a texel has.
    pub channels: u8,
    /// The width of each channel.
    pub bits: u8,
    /// How each channel is encoded.
    pub encoding: Encoding,
}

impl Format {
    /// That of an image that depths are compared with.
    pub const DEPTH: Format = Format { channels: 1, bits: 32, encoding: Encoding::Float };

    /// Four 32-bit channels for `scalar`s.
    pub fn wide(scalar: Scalar) -> Format {
        let encoding = match scalar.kind {
            ScalarKind::Float => Encoding::Float,
            ScalarKind::Sint => Encoding::Sint,
            _ => Encoding::Uint,
        };
        Format { channels: 4, bits: 32, encoding }
    }

    /// Nothing, for the packed and the 64-bit formats.
    pub(crate) fn of(declared: ImageFormat, texel: Scalar) -> Option<Format> {
        use {Encoding::*, ImageFormat::*};
        let channels = match declared {
            Unknown => return (texel.width <= 32).then(|| Format::wide(texel)),
            Rgba32f | Rgba16f | Rgba16 | Rgba8 | Rgba16Snorm | Rgba8Snorm => 4,
            Rgba32i | Rgba16i | Rgba8i | Rgba32ui | Rgba16ui | Rgba8ui => 4,
            Rg32f | Rg16f | Rg16 | Rg8 | Rg16Snorm | Rg8Snorm => 2,
            Rg32i | Rg16i | Rg8i | Rg32ui | Rg16ui | Rg8ui => 2,
            _ => 1,
        };
        let (bits, encoding) = match declared {
            Rgba32f | Rg32f | R32f => (32, Float),
            Rgba16f | Rg16f | R16f => (16, Float),
            Rgba16 | Rg16 | R16 => (16, Unorm),
            Rgba8 | Rg8 | R8 => (8, Unorm),
            Rgba16Snorm | Rg16Snorm | R16Snorm => (16, Snorm),
            Rgba8Snorm | Rg8Snorm | R8Snorm => (8, Snorm),
            Rgba32i | Rg32i | R32i => (32, Sint),
            Rgba16i | Rg16i | R16i => (16, Sint),
            Rgba8i | Rg8i | R8i => (8, Sint),
            Rgba32ui | Rg32ui | R32ui => (32, Uint),
            Rgba16ui | Rg16ui | R16ui => (16, Uint),
            Rgba8ui | Rg8ui | R8ui => (8, Uint),
            _ => return None,
        };
        Some(Format { channels, bits, encoding })
    }

    /// The bytes of one texel.
    pub fn size(self) -> usize {
        usize::from(self.channels) * usize::from(self.bits / 8)
    }

    /// Whether a shader reads its channels as integers.
    pub fn is_integer(self) -> bool {
        matches!(self.encoding, Encoding::Sint | Encoding::Uint)
    }

    /// What a channel is stored as.
    pub(crate) fn scalar(self) -> Scalar {
        let kind = match self.encoding {
            Encoding::Float => ScalarKind::Float,
            Encoding::Snorm | Encoding::Sint => ScalarKind::Sint,
            Encoding::Unorm | Encoding::Uint => ScalarKind::Uint,
        };
        Scalar { kind, width: self.bits }
    }

    /// The stored number that stands for 1.
    fn unit(self) -> f64 {
        match self.encoding {
            Encoding::Unorm => self.scalar().mask() as f64,
            Encoding::Snorm => (self.scalar().mask() >> 1) as f64,
            _ => 1.0,
        }
    }

    /// The texel that these bytes hold. Missing channels read as 0, and a missing alpha as 1.
    pub fn decode(self, bytes: &[u8]) -> Texel {
        let mut texel = [0.0, 0.0, 0.0, 1.0];
        for (value, bytes) in texel.iter_mut().zip(bytes.chunks((self.bits / 8).into())) {
            let scaled = self.scalar().value_of(read_bits(bytes)) / self.unit();
            *value = if self.encoding == Encoding::Snorm { scaled.max(-1.0) } else { scaled };
        }
        texel
    }

    pub(crate) fn encode(self, texel: Texel, bytes: &mut [u8]) {
        for (value, bytes) in texel.into_iter().zip(bytes.chunks_mut((self.bits / 8).into())) {
            let whole = |least: f64| (value.clamp(least, 1.0) * self.unit()).round_ties_even();
            let bits = match self.encoding {
                Encoding::Float => self.scalar().encode(value),
                Encoding::Unorm => whole(0.0) as u64,
                Encoding::Snorm => whole(-1.0) as i64 as u64,
                Encoding::Sint | Encoding::Uint => value as i64 as u64,
            };
            write_bits(bytes, bits);
        }
    }
}

/// Texels in rows, slices, layers and then levels. A cube's faces are six layers, and so are the
/// samples of a multisampled image.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Image {
    format: Format,
    extent: [u32; 3],
    layers: u32,
    levels: u32,
    bytes: Vec<u8>,
}

impl Image {
    /// How many samples a multisampled image has.
    pub const SAMPLES: u32 = 4;

    /// An image of one level. `texel` is given x, y, z and the layer.
    pub fn new(
        format: Format,
        extent: [u32; 3],
        layers: u32,
        texel: impl FnMut([u32; 4]) -> Texel,
    ) -> Result<Image> {
        let sides = extent.into_iter().chain([layers, format.channels.into()]);
        match sides.fold(1usize, |count, side| count.saturating_mul(side as usize)) {
            0 => Err(Error::input("an image has no texels")),
            1..=MOST_SCALARS => {
                let mut image = Image { format, extent, layers, levels: 0, bytes: Vec::new() };
                image.add_level(texel);
                Ok(image)
            }
            _ => Err(too_large("an image")),
        }
    }

    /// Adds the next smaller level, unless the last is one texel.
    pub fn add_level(&mut self, mut texel: impl FnMut([u32; 4]) -> Texel) -> bool {
        if self.levels > 0 && self.extent(self.levels - 1) == [1; 3] {
            return false;
        }
        let [width, height, depth] = self.extent(self.levels);
        let start = self.bytes.len();
        self.bytes.resize(start + self.level_size(self.levels), 0);
        for (i, bytes) in (0u32..).zip(self.bytes[start..].chunks_mut(self.format.size())) {
            let row = i / width;
            let slice = i / width / height;
            self.format
                .encode(texel([i % width, row % height, slice % depth, slice / depth]), bytes);
        }
        self.levels += 1;
        true
    }

    /// Adds every smaller level, each texel the mean of the four above it.
    pub fn with_mipmaps(mut self) -> Image {
        loop {
            let above = self.clone();
            let level = self.levels - 1;
            let [width, height, _] = above.extent(level);
            let mean = |[x, y, z, layer]: [u32; 4]| {
                let corners = [(0, 0), (1, 0), (0, 1), (1, 1)].map(|(right, down)| {
                    let at =
                        [(2 * x + right).min(width - 1), (2 * y + down).min(height - 1), 2 * z];
                    above.texel(at.map(i64::from), layer.into(), level.into()).unwrap_or_default()
                });
                [0, 1, 2, 3].map(|channel| corners.iter().map(|texel| texel[channel] / 4.0).sum())
            };
            if !self.add_level(mean) {
                return self;
            }
        }
    }

    /// The same image with other contents, if they are of its size.
    pub fn with_bytes(&self, bytes: &[u8]) -> Option<Image> {
        (bytes.len() == self.bytes.len()).then(|| Image { bytes: bytes.into(), ..*self })
    }

    /// The format of its texels.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The width, height and depth of a mip level.
    pub fn extent(&self, level: u32) -> [u32; 3] {
        self.extent.map(|side| side.checked_shr(level).unwrap_or(0).max(1))
    }

    /// How many layers it has.
    pub fn layers(&self) -> u32 {
        self.layers
    }

    /// How many mip levels it has.
    pub fn levels(&self) -> u32 {
        self.levels
    }

    /// The texels of all levels, as a device would hold them.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    fn level_size(&self, level: u32) -> usize {
        let texels: usize = self.extent(level).iter().map(|&side| side as usize).product();
        texels * self.layers as usize * self.format.size()
    }

    /// Where a level starts among the bytes.
    pub fn level_offset(&self, level: u32) -> usize {
        (0..level).map(|earlier| self.level_size(earlier)).sum()
    }

    /// The bytes of a texel, if it is inside the image.
    pub(crate) fn locate(
        &self,
        [x, y, z]: [i64; 3],
        layer: i64,
        level: i64,
    ) -> Option<Range<usize>> {
        let level = u32::try_from(level).ok().filter(|&level| level < self.levels)?;
        let [width, height, depth] = self.extent(level);
        let axes = [(layer, self.layers), (z, depth), (y, height), (x, width)];
        let mut index = 0;
        for (at, len) in axes {
            if !(0..len.into()).contains(&at) {
                return None;
            }
            index = index * len as usize + at as usize;
        }
        let start = self.level_offset(level) + index * self.format.size();
        Some(start..start + self.format.size())
    }

    /// The texel at an x, y and z, if that is inside the image.
    pub fn texel(&self, at: [i64; 3], layer: i64, level: i64) -> Option<Texel> {
        self.locate(at, layer, level).map(|range| self.format.decode(&self.bytes[range]))
    }
}

/// How texels are blended, within a level and between levels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Filter {
    /// The nearest texel of the nearest level.
    Nearest,
    /// A weighted mean of the neighbouring texels and levels.
    #[default]
    Linear,
}

/// What lies past the edge of a texture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Wrap {
    /// The texel at the edge.
    #[default]
    Clamp,
    /// The texture again.
    Repeat,
    /// The texture again, flipped each time.
    Mirror,
}

/// How a texture is sampled. A depth comparison passes where the reference is at most the texel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sampler {
    /// The filter for magnification, minification and mipmaps alike.
    pub filter: Filter,
    /// The address mode of every axis.
    pub wrap: Wrap,
}
