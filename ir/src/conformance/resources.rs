//! The rules of global variables, and of the layout of buffers.
//!
//! A layout is held to Vulkan's loosest rules, those of `scalarBlockLayout`.

use super::images::{plain_image, sampled_image};
use super::memory::{has_runtime_array, may_vary};
use super::ports::check_no_boolean;
use super::{Check, Findings, Rules, has_opaque_type, require};
use crate::{HashSet, ImageType, Module, Op, Subject, Type, TypeKind, Value};
use rspirv::spirv::{Decoration, Dim, StorageClass};

pub fn check_all(findings: &mut Findings, rules: Rules) {
    use StorageClass::*;
    let m = findings.m;
    let mut laid_out = HashSet::default();
    for &global in m.globals().iter().filter(|&&global| m.op(global) == Op::Global) {
        findings.note(global, check_variable(m, global));
        if rules == Rules::Vulkan
            && matches!(m.class_of(global), Some(Uniform | StorageBuffer | PushConstant))
        {
            check_struct(findings, m.innermost_element(m.pointee_of(global)), &mut laid_out);
        }
    }
}

/// The few of these rules that are SPIR-V's own, and so hold in every environment.
pub fn check_core_rules(findings: &mut Findings) {
    let m = findings.m;
    for &global in m.globals().iter().filter(|&&global| m.op(global) == Op::Global) {
        let is_port =
            matches!(m.class_of(global), Some(StorageClass::Input | StorageClass::Output));
        if is_port && !m.has_decoration(global, Decoration::BuiltIn) {
            findings.note(global, check_no_boolean(m, global));
        }
    }
    for &ty in m.defined_types() {
        for (index, &member) in (0..).zip(m.members(ty)) {
            if let TypeKind::Array { element, stride: Some(_), .. } = m.kind(member) {
                findings.note(Subject::Member(ty, index), check_strided_element(m, element));
            }
        }
    }
}

fn check_strided_element(m: &Module, element: Type) -> Check {
    let is_block = |kind| m.has_decoration(element, kind);
    require(
        !is_block(Decoration::Block) && !is_block(Decoration::BufferBlock),
        "is in a buffer, and so cannot be an array of blocks",
    )
}

fn check_variable(m: &Module, variable: Value) -> Check {
    use StorageClass::*;
    let Some((class, held)) = m.pointee(m.ty(variable)) else { return Ok(()) };
    let element = match m.kind(held) {
        TypeKind::Array { element, .. } => element,
        _ => held,
    };
    let is_block = m.has_decoration(element, Decoration::Block);
    let may_start_as = |initializer| match class {
        Private | Output => m.op(initializer) != Op::Global,
        Workgroup => m.is_zero_constant(initializer),
        _ => false,
    };
    require(
        m.initializer(variable).is_none_or(may_start_as),
        "cannot have this initializer in its storage class",
    )?;
    require(
        m.pointee(held).is_none()
            || m.storage_class(held) == Some(PhysicalStorageBuffer)
            || (class == Private && may_vary(m, held)),
        "cannot hold such a pointer",
    )?;
    match class {
        Uniform | StorageBuffer => {
            let is_old_buffer = m.has_decoration(element, Decoration::BufferBlock);
            require(
                is_block || (class == Uniform && is_old_buffer),
                "is a buffer, so it holds a struct that is a `@Block`, or an array of those",
            )?;
            require(
                !is_old_buffer || m.header.version < crate::Version::V1_4,
                "cannot be a `@BufferBlock` from SPIR-V 1.4",
            )?;
            require(
                class == StorageBuffer || is_old_buffer || !has_runtime_array(m, element),
                "is a uniform buffer, so each of its arrays has a length",
            )
        }
        PushConstant => require(
            is_block && element == held && !has_runtime_array(m, held),
            "is in PushConstant, so it holds a struct that is a `@Block` and has a size",
        ),
        UniformConstant => {
            require(
                m.is_handle(held) || has_opaque_type(m, variable),
                "is in UniformConstant, so it holds images, samplers or their like",
            )?;
            require(
                !m.has_decoration(variable, Decoration::Location),
                "is a resource, and so has no `@Location`",
            )?;
            let element = m.innermost_element(held);
            match plain_image(m, element).or(sampled_image(m, element)) {
                Some(image) => check_image_type(m, image),
                None => Ok(()),
            }
        }
        Private | Workgroup | Input | Output => require(
            !has_runtime_array(m, held) && (class == Private || !m.is_handle(held)),
            "cannot hold an image, a sampler or an array with no length in its storage class",
        ),
        PhysicalStorageBuffer | Image | Generic | CrossWorkgroup => {
            Err("cannot be a variable of this storage class")
        }
        _ => Ok(()),
    }
}

fn check_image_type(m: &Module, image: ImageType) -> Check {
    let has_texels = m.shape(image.texel).is_some_and(|shape| {
        let scalar = shape.scalar;
        scalar.width == 32 || (scalar.is_int() && scalar.width == 64) || scalar.width == 16
    });
    require(has_texels, "holds an image, whose texels are 32-bit numbers or 64-bit integers")?;
    require(image.sampled != 0, "holds an image, which is either a texture or a storage image")?;
    require(
        image.dim != Dim::DimSubpassData || (image.sampled == 2 && !image.arrayed),
        "holds an input attachment, which is a storage image with no layers",
    )
}

/// Checks the layout of a struct in a buffer, and of those in it. `seen` have been checked.
fn check_struct(findings: &mut Findings, ty: Type, seen: &mut HashSet<Type>) {
    let m = findings.m;
    if !seen.insert(ty) {
        return;
    }
    let mut extents = Vec::new();
    for (index, &member) in (0..).zip(m.members(ty)) {
        let subject = Subject::Member(ty, index);
        findings.note(subject, check_member(m, ty, index));
        check_struct(findings, m.innermost_element(member), seen);
        if let Some(offset) = m.decoration_word(subject, Decoration::Offset) {
            extents.push((u64::from(offset), least_size(m, member), subject));
        }
    }
    extents.sort_unstable();
    for (&(offset, size, _), &(next_offset, _, next)) in extents.iter().zip(extents.iter().skip(1))
    {
        findings.note(next, require(offset + size <= next_offset, "overlaps another member"));
    }
}

fn check_member(m: &Module, ty: Type, index: u32) -> Check {
    let subject = Subject::Member(ty, index);
    let members = m.members(ty);
    let mut member = members[index as usize];
    let inner = m.innermost_element(member);
    let alignment = m.shape(inner).map_or(1, |shape| u32::from(shape.scalar.width).div_ceil(8));
    require(m.lane_type(inner) != Type::BOOL, "is in a buffer, and so cannot be a boolean")?;
    let is_of_ports = |kind| m.has_decoration(subject, kind);
    require(
        ![Decoration::BuiltIn, Decoration::Invariant, Decoration::Component]
            .into_iter()
            .any(is_of_ports),
        "is in a buffer, and has a decoration of an input or an output",
    )?;
    require(!m.is_handle(inner), "is in a buffer, and so cannot be an image or a sampler")?;
    require(
        index as usize + 1 == members.len() || !has_runtime_array(m, member),
        "is an array with no length, and so must be the last",
    )?;
    if m.has_decoration(subject, Decoration::OffsetIdEXT) {
        return Ok(());
    }
    let offset = m.decoration_word(subject, Decoration::Offset);
    let offset = offset.ok_or("is in a buffer, and so needs an `@Offset`")?;
    require(offset.is_multiple_of(alignment), "has an offset that its scalars are not aligned to")?;
    while let TypeKind::Array { element, stride, .. } = m.kind(member) {
        let stride = stride.ok_or("is an array in a buffer, and so needs a stride")?;
        check_strided_element(m, element)?;
        require(
            stride.is_multiple_of(alignment) && u64::from(stride) >= least_size(m, element).max(1),
            "has a stride that is not aligned, or is less than the size of an element",
        )?;
        member = element;
    }
    let has = |kind| m.has_decoration(subject, kind);
    require(
        !matches!(m.kind(inner), TypeKind::Matrix { .. })
            || (has(Decoration::MatrixStride)
                && (has(Decoration::RowMajor) || has(Decoration::ColMajor))),
        "is a matrix in a buffer, and so needs `@MatrixStride`, and `@RowMajor` or `@ColMajor`",
    )
}

/// The bytes that a value of `ty` covers at the least.
fn least_size(m: &Module, ty: Type) -> u64 {
    if let Some(shape) = m.shape(ty) {
        return shape.lanes() as u64 * u64::from(shape.scalar.width / 8);
    }
    match m.kind(ty) {
        TypeKind::Array { element, stride, .. } => {
            let steps = m.part_count(ty).unwrap_or(1).saturating_sub(1);
            let before_last = u64::from(steps) * u64::from(stride.unwrap_or(0));
            before_last.saturating_add(least_size(m, element)).min(u32::MAX.into())
        }
        TypeKind::Pointer { .. } => 8,
        _ => {
            let Some(&last) = m.members(ty).last() else { return 0 };
            let subject = Subject::Member(ty, m.members(ty).len() as u32 - 1);
            let offset = m.decoration_word(subject, Decoration::Offset).unwrap_or(0);
            u64::from(offset) + least_size(m, last)
        }
    }
}
