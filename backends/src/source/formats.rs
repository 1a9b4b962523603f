//! The formats of storage images, in SPIR-V and in naga.

use super::lacks;
use naga::StorageFormat;
use planish_ir::Result;
use planish_ir::spirv::ImageFormat;

macro_rules! formats {
    ($($ours:ident $theirs:ident),*) => {
        const FORMATS: &[(ImageFormat, StorageFormat)] = &[$((ImageFormat::$ours, StorageFormat::$theirs)),*];
    };
}

formats! {
    R8 R8Unorm, R8Snorm R8Snorm, R8ui R8Uint, R8i R8Sint, Rg8 Rg8Unorm, Rg8Snorm Rg8Snorm, Rg8ui Rg8Uint, Rg8i Rg8Sint,
    Rgba8 Rgba8Unorm, Rgba8Snorm Rgba8Snorm, Rgba8ui Rgba8Uint, Rgba8i Rgba8Sint,
    R16 R16Unorm, R16Snorm R16Snorm, R16ui R16Uint, R16i R16Sint, R16f R16Float,
    Rg16 Rg16Unorm, Rg16Snorm Rg16Snorm, Rg16ui Rg16Uint, Rg16i Rg16Sint, Rg16f Rg16Float,
    Rgba16 Rgba16Unorm, Rgba16Snorm Rgba16Snorm, Rgba16ui Rgba16Uint, Rgba16i Rgba16Sint, Rgba16f Rgba16Float,
    R32ui R32Uint, R32i R32Sint, R32f R32Float, Rg32ui Rg32Uint, Rg32i Rg32Sint, Rg32f Rg32Float,
    Rgba32ui Rgba32Uint, Rgba32i Rgba32Sint, Rgba32f Rgba32Float,
    Rgb10A2 Rgb10a2Unorm, Rgb10a2ui Rgb10a2Uint, R11fG11fB10f Rg11b10Ufloat
}

pub fn storage_format(format: ImageFormat) -> Result<StorageFormat> {
    let found = FORMATS.iter().find(|&&(ours, _)| ours == format).map(|&(_, theirs)| theirs);
    found.ok_or_else(|| lacks(format_args!("a storage image of the format {format:?}")))
}

/// SPIR-V's name for a format.
pub fn format_name(format: StorageFormat) -> String {
    let found = FORMATS.iter().find(|&&(_, theirs)| theirs == format);
    format!("{:?}", found.map_or(ImageFormat::Unknown, |&(ours, _)| ours))
}
