//! The rules of the ops on images: which image each takes, its coordinate, its result and its image
//! operands.

use super::{
    Check, Rule, float_lanes, has_opaque_type, int_lanes, is_fixed, is_int32, lanes_where, require,
    width_of,
};
use crate::views::ImageOp;
use crate::{ImageAction, ImageType, Module, Op, Type, TypeKind, Value};
use rspirv::spirv::{Capability, Dim, ImageFormat, ImageOperands, MemoryModel, StorageClass};

/// A device with `maintenance8` has no such rule.
pub const ONLY_GATHERS_HAVE_OFFSETS: Rule = "can have an offset only if that is a ConstOffset";

pub const WRITES_EACH_CHANNEL: Rule =
    "takes a texel of the image's type, with a lane for each channel";

const WANTS_IMAGE: Rule = "takes an image with no sampler";
const WANTS_SAMPLED: Rule = "takes an image that is combined with a sampler";

pub fn check(m: &Module, inst: Value) -> Check {
    if m.args(inst).iter().chain([&inst]).any(|&value| has_opaque_type(m, value)) {
        return Ok(());
    }
    if let Some(view) = m.as_image_op(inst) {
        return check_texel_access(m, inst, view);
    }
    let ty = m.ty(inst);
    match (m.op(inst), m.args(inst)) {
        (Op::Combine, &[image, sampler]) => require(
            sampled_image(m, ty).map(without_depth)
                == plain_image(m, m.ty(image)).map(without_depth)
                && m.kind(m.ty(sampler)) == TypeKind::Sampler
                && plain_image(m, m.ty(image)).is_some_and(|image| image.sampled != 2),
            "takes a texture and a sampler, and gives that texture as a sampled image",
        ),
        (Op::ImageOf, &[sampled]) => require(
            m.kind(m.ty(sampled)) == TypeKind::SampledImage { image: ty },
            "takes a sampled image, and gives its image",
        ),
        (Op::IsResident, &[code]) => require(
            int_lanes(m, code) == Some(1) && ty == Type::BOOL,
            "takes an integer, and gives a boolean",
        ),
        (Op::TexelPointer, &[image, coordinate, sample]) => {
            check_texel_pointer(m, inst, image, coordinate, sample)
        }
        (Op::ImageLod, &[image, coordinate]) => {
            let image = sampled_image(m, m.ty(image)).ok_or(WANTS_SAMPLED)?;
            require(
                float_lanes(m, coordinate) >= Some(dimensions(image))
                    && float_lanes(m, inst) == Some(2),
                "takes a float for each dimension of the image, and gives two floats",
            )
        }
        (_, &[image, ref level @ ..]) => {
            check_query(m, inst, plain_image(m, m.ty(image)).ok_or(WANTS_IMAGE)?, level)
        }
        _ => Ok(()),
    }
}

/// Vulkan ignores whether a type is that of a depth image.
fn without_depth(image: ImageType) -> ImageType {
    ImageType { depth: 0, ..image }
}

pub fn plain_image(m: &Module, ty: Type) -> Option<ImageType> {
    match m.kind(ty) {
        TypeKind::Image(image) => Some(image),
        _ => None,
    }
}

pub fn sampled_image(m: &Module, ty: Type) -> Option<ImageType> {
    match m.kind(ty) {
        TypeKind::SampledImage { image } => plain_image(m, image),
        _ => None,
    }
}

/// How many numbers name a place in one layer.
fn dimensions(image: ImageType) -> u8 {
    match image.dim {
        Dim::Dim1D | Dim::DimBuffer => 1,
        Dim::Dim3D | Dim::DimCube => 3,
        _ => 2,
    }
}

/// The same with the layer, for a storage image. A cube's face and layer share one number.
fn storage_dimensions(image: ImageType) -> u8 {
    dimensions(image) + u8::from(image.arrayed && image.dim != Dim::DimCube)
}

fn has_levels(image: ImageType) -> bool {
    matches!(image.dim, Dim::Dim1D | Dim::Dim2D | Dim::Dim3D | Dim::DimCube) && !image.multisampled
}

fn check_query(m: &Module, inst: Value, image: ImageType, level: &[Value]) -> Check {
    let op = m.op(inst);
    let has_mipmaps = has_levels(image) && image.sampled != 2;
    let sides = dimensions(image) - u8::from(image.dim == Dim::DimCube) + u8::from(image.arrayed);
    let (takes_image, lanes) = match op {
        Op::ImageSize => (!has_levels(image) || image.sampled != 1, sides),
        Op::ImageSizeLod => (has_mipmaps, sides),
        Op::ImageLevels => (has_mipmaps, 1),
        _ => (image.multisampled, 1),
    };
    require(takes_image, "cannot ask this of such an image")?;
    require(level.iter().all(|&it| int_lanes(m, it) == Some(1)), "takes an integer as its level")?;
    require(int_lanes(m, inst) == Some(lanes), "gives an integer for each number that it asks for")
}

fn check_texel_pointer(
    m: &Module,
    inst: Value,
    image: Value,
    coordinate: Value,
    sample: Value,
) -> Check {
    use ImageFormat::*;
    let image = plain_image(m, m.pointee_of(image)).ok_or("takes a pointer to an image")?;
    let is_texel = |(class, held)| class == StorageClass::Image && m.lane_type(held) == image.texel;
    require(
        m.pointee(m.ty(inst)).is_some_and(is_texel)
            || m.has_capability(Capability::AtomicFloat16VectorNV),
        "gives an Image pointer to the type of a texel",
    )?;
    require(
        int_lanes(m, coordinate) == Some(storage_dimensions(image)),
        "needs a coordinate with an integer for each dimension of the image, and for its layer",
    )?;
    require(
        int_lanes(m, sample) == Some(1) && (image.multisampled || m.bits(sample) == Some(0)),
        "takes an integer as its sample, which is 0 unless the image is multisampled",
    )?;
    require(
        matches!(image.format, R32f | R32i | R32ui | R64i | R64ui | Rg16f | Rgba16f),
        "takes an image whose format has atomic ops",
    )
}

fn check_texel_access(m: &Module, inst: Value, view: ImageOp) -> Check {
    let action = view.kind.action;
    let filters = !matches!(action, ImageAction::Fetch | ImageAction::Read | ImageAction::Write);
    let image = if filters {
        sampled_image(m, m.ty(view.image)).ok_or(WANTS_SAMPLED)?
    } else {
        plain_image(m, m.ty(view.image)).ok_or(WANTS_IMAGE)?
    };
    check_image(view, image)?;
    let with_layer = dimensions(image) + u8::from(image.arrayed);
    if filters {
        require(
            float_lanes(m, view.coordinate) >= Some(with_layer + u8::from(view.kind.is_projective)),
            "needs a coordinate with a float for each dimension of the image, and for its layer",
        )?;
    } else {
        require(
            int_lanes(m, view.coordinate) >= Some(storage_dimensions(image)),
            "needs a coordinate with an integer for each dimension of the image, and for its layer",
        )?;
    }
    require(has_usual_width(m, view.coordinate), "takes 32-bit numbers as its coordinate")?;
    require(
        view.depth_reference.is_none_or(|reference| m.ty(reference) == Type::F32),
        "takes an `f32` as its depth reference",
    )?;
    require(
        view.component.is_none_or(|component| is_int32(m, component) && is_fixed(m, component)),
        "takes a 32-bit integer constant as its component",
    )?;
    check_texel(m, inst, view, image)?;
    check_image_operands(m, view, image)
}

fn has_usual_width(m: &Module, value: Value) -> bool {
    width_of(m, value) == 32
        || (width_of(m, value) == 16 && m.has_capability(Capability::Float16ImageAMD))
}

/// How many channels a format has. Nothing is known of the format `Unknown`.
fn channels(format: ImageFormat) -> u8 {
    use ImageFormat::*;
    match format {
        Unknown | R32f | R16f | R16 | R8 | R16Snorm | R8Snorm => 1,
        R32i | R16i | R8i | R32ui | R16ui | R8ui | R64i | R64ui => 1,
        Rg32f | Rg16f | Rg16 | Rg8 | Rg16Snorm | Rg8Snorm => 2,
        Rg32i | Rg16i | Rg8i | Rg32ui | Rg16ui | Rg8ui => 2,
        R11fG11fB10f => 3,
        _ => 4,
    }
}

fn check_image(view: ImageOp, image: ImageType) -> Check {
    let fits = match view.kind.action {
        ImageAction::Fetch => image.sampled == 1 && image.dim != Dim::DimCube,
        ImageAction::Read => image.sampled != 1,
        ImageAction::Write => image.sampled != 1 && image.dim != Dim::DimSubpassData,
        ImageAction::Gather => {
            matches!(image.dim, Dim::Dim2D | Dim::DimCube | Dim::DimRect) && !image.multisampled
        }
        _ => !image.multisampled && image.dim != Dim::DimBuffer,
    };
    let can_project = !image.arrayed && image.dim != Dim::DimCube;
    require(
        fits && (can_project || !view.kind.is_projective)
            && (image.dim != Dim::Dim3D || !view.kind.compares_depth),
        "cannot be used on such an image",
    )
}

/// Checks the texel that is given or written.
fn check_texel(m: &Module, inst: Value, view: ImageOp, image: ImageType) -> Check {
    let texel = match (view.texel, m.members(m.ty(inst))) {
        (Some(written), _) => m.ty(written),
        (None, &[Type::U32 | Type::I32, texel]) if view.kind.is_sparse => texel,
        _ if view.kind.is_sparse => return Err("gives a struct of a residency code and a texel"),
        _ => m.ty(inst),
    };
    let lanes = lanes_where(m, texel, |scalar| scalar.is_int() || scalar.is_float());
    let is_of_image = image.texel == Type::VOID || m.lane_type(texel) == image.texel;
    match view.kind.action {
        ImageAction::Write => {
            require(lanes.is_some() && is_of_image, "takes a texel of the image's type")?;
            require(lanes >= Some(channels(image.format)), WRITES_EACH_CHANNEL)
        }
        action if view.kind.compares_depth && action != ImageAction::Gather => {
            require(lanes == Some(1) && is_of_image, "gives a scalar of the image's type")
        }
        _ => require(lanes == Some(4) && is_of_image, "gives four lanes of the image's type"),
    }
}

fn check_image_operands(m: &Module, view: ImageOp, image: ImageType) -> Check {
    let action = view.kind.action;
    let (word, mut rest) = match view.image_operands {
        &[mask, ref rest @ ..] => (m.word(mask), rest),
        [] => (0, &[][..]),
    };
    let mask = ImageOperands::from_bits(word).ok_or("has an image operand that SPIR-V lacks")?;
    let level = mask & (ImageOperands::LOD | ImageOperands::GRAD);
    require(
        action != ImageAction::SampleExplicitLod || level.bits().count_ones() == 1,
        "needs one of the image operands Lod and Grad",
    )?;
    require(
        mask.contains(ImageOperands::SAMPLE) == image.multisampled,
        "has the image operand Sample exactly if its image is multisampled",
    )?;
    require(
        !mask.contains(ImageOperands::NON_PRIVATE_TEXEL)
            || m.header.memory_model == MemoryModel::Vulkan,
        "has an image operand that needs the Vulkan memory model",
    )?;
    // The grammar has been matched, so each of these has its operands, in the order of the bits.
    for operand in mask.iter().take_while(|operand| operand.bits() <= ImageOperands::MIN_LOD.bits())
    {
        let count = if operand == ImageOperands::GRAD { 2 } else { 1 };
        for &value in rest.split_off(..count).unwrap_or_default() {
            check_image_operand(m, action, image, operand, value)?;
        }
    }
    Ok(())
}

fn check_image_operand(
    m: &Module,
    action: ImageAction,
    image: ImageType,
    operand: ImageOperands,
    value: Value,
) -> Check {
    use ImageAction::*;
    const MISPLACED: Rule = "has an image operand that is not for this op or this image";
    const MISTYPED: Rule = "has an image operand of the wrong type";
    let gathers_at_level = action == Gather && m.has_capability(Capability::ImageGatherBiasLodAMD);
    let is_float = float_lanes(m, value) == Some(1) && has_usual_width(m, value);
    let is_integer = int_lanes(m, value) == Some(1) && has_usual_width(m, value);
    match operand {
        ImageOperands::BIAS => {
            require(
                (action == SampleImplicitLod || gathers_at_level) && has_levels(image),
                MISPLACED,
            )?;
            require(is_float, MISTYPED)
        }
        ImageOperands::LOD => {
            let is_allowed = match action {
                SampleExplicitLod | Fetch => true,
                Read | Write => m.has_capability(Capability::ImageReadWriteLodAMD),
                _ => gathers_at_level,
            };
            require(is_allowed && (has_levels(image) || image.dim == Dim::DimRect), MISPLACED)?;
            require(
                if matches!(action, Fetch | Read | Write) { is_integer } else { is_float },
                MISTYPED,
            )
        }
        ImageOperands::GRAD => {
            require(action == SampleExplicitLod, MISPLACED)?;
            require(
                float_lanes(m, value) == Some(dimensions(image)) && has_usual_width(m, value),
                MISTYPED,
            )
        }
        ImageOperands::CONST_OFFSET | ImageOperands::OFFSET => {
            require(image.dim != Dim::DimCube, MISPLACED)?;
            require(
                int_lanes(m, value) == Some(dimensions(image)) && width_of(m, value) == 32,
                MISTYPED,
            )?;
            if operand == ImageOperands::OFFSET {
                require(action == Gather, ONLY_GATHERS_HAVE_OFFSETS)
            } else {
                require(is_fixed(m, value), "takes a constant as its ConstOffset")
            }
        }
        ImageOperands::CONST_OFFSETS => {
            require(action == Gather && image.dim != Dim::DimCube, MISPLACED)?;
            require(is_fixed(m, value) && m.part_count(m.ty(value)) == Some(4), MISTYPED)
        }
        ImageOperands::SAMPLE => require(is_integer, MISTYPED),
        _ => require(is_float, MISTYPED),
    }
}
