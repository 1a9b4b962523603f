//! Turns picture files into textures, and frames into PNG.

use image::{ImageFormat, ImageReader, RgbaImage};
use planish_ir::spirv::Dim;
use planish_ir::{Error, ErrorKind, Result};
use planish_runtime::{Image, ImageKind, Texel};
use std::io::Cursor;

/// What an integer channel holds for full brightness.
const WHITE: f64 = 255.0;

/// The picture in a file as one level of an image. Its values are kept as they are, with no
/// conversion from sRGB. Layers, faces and slices are squares, stacked from the top down.
pub fn decode(bytes: &[u8], kind: ImageKind) -> Result<Image> {
    let reader =
        ImageReader::new(Cursor::new(bytes)).with_guessed_format().map_err(image::ImageError::from);
    let picture = reader
        .and_then(ImageReader::decode)
        .map_err(|error| Error::input(format!("this is no PNG or JPEG picture: {error}")))?;
    let picture = picture.into_rgba32f();
    let (width, height) = picture.dimensions();
    let is_stack = kind.arrayed || matches!(kind.dim, Dim::Dim3D | Dim::DimCube);
    let (rows, count) = match kind.dim {
        Dim::Dim1D | Dim::DimBuffer => (1, if kind.arrayed { height } else { 1 }),
        _ if is_stack && height.is_multiple_of(width) => (width, height / width),
        _ => (height, 1),
    };
    if kind.dim == Dim::DimCube && (rows != width || !count.is_multiple_of(6)) {
        return Err(Error::input("a cube takes six squares, stacked: +x, -x, +y, -y, +z, -z"));
    }
    let samples = if kind.multisampled { Image::SAMPLES } else { 1 };
    let (depth, layers) = if kind.dim == Dim::Dim3D { (count, 1) } else { (1, count * samples) };
    Image::new(kind.format, [width, rows, depth], layers, |[x, y, z, layer]| {
        let channels = picture.get_pixel(x, (z + layer / samples) * rows + y).0.map(f64::from);
        if kind.format.is_integer() {
            channels.map(|channel| (channel * WHITE).round())
        } else {
            channels
        }
    })
}

/// Eight bits a channel. Floats run from 0 to 1, and integers from 0 to 255.
pub fn encode(
    [width, height]: [u32; 2],
    is_integer: bool,
    texel: impl Fn(u32, u32) -> Texel,
) -> Result<Vec<u8>> {
    let scale = if is_integer { 1.0 } else { WHITE };
    let picture = RgbaImage::from_fn(width, height, |x, y| {
        texel(x, y).map(|channel| (channel * scale).round() as u8).into()
    });
    let mut bytes = Cursor::new(Vec::new());
    picture
        .write_to(&mut bytes, ImageFormat::Png)
        .map_err(|error| Error::new(ErrorKind::Io, error.to_string()))?;
    Ok(bytes.into_inner())
}

/// What stands for a channel that a picture needs and a shader does not give.
pub fn opaque_black(is_integer: bool) -> Texel {
    [0.0, 0.0, 0.0, if is_integer { WHITE } else { 1.0 }]
}

/// The first level of an image, with its layers and slices stacked.
pub fn encode_image(image: &Image) -> Result<Vec<u8>> {
    let [width, height, depth] = image.extent(0);
    let format = image.format();
    encode([width, height * depth * image.layers()], format.is_integer(), |x, y| {
        let slice = y / height;
        let position = [x, y % height, slice % depth].map(i64::from);
        let stored = image.texel(position, (slice / depth).into(), 0).unwrap_or_default();
        let mut texel = opaque_black(format.is_integer());
        for (channel, value) in texel.iter_mut().zip(stored).take(format.channels.into()) {
            *channel = value;
        }
        texel
    })
}
