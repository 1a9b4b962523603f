//! Reflects buffers, images and samplers.

use crate::interface::MOST_ADDRESSED;
use crate::operation::Operation;
use crate::{
    Format, ImageKind, Layout, Program, Resource, ResourceKind, Slot, too_large, unsupported,
};
use planish_ir::spirv::{AddressingModel, Decoration, Dim, StorageClass};
use planish_ir::{
    Function, HashSet, ImageType, Module, Op, Props, Result, Subject, Type, TypeKind, Value,
};

const MOST_DESCRIPTORS: u32 = 4096;

/// The resources that the entry point uses, and then the others that have a slot to themselves.
pub(crate) fn reflect(program: &Program) -> Result<Vec<Resource>> {
    use StorageClass::*;
    let m = program.module();
    let compared = compared(program);
    let is_resource = |&&global: &&Value| {
        m.op(global) == Op::Global
            && matches!(
                m.class_of(global),
                Some(Uniform | StorageBuffer | PushConstant | UniformConstant)
            )
    };
    let (used, declared): (Vec<Value>, Vec<Value>) =
        m.globals().iter().filter(is_resource).partition(|&global| program.used.contains(global));
    let of = |global| resource(program, global, compared.contains(&global));
    let mut resources = used.into_iter().map(of).collect::<Result<Vec<_>>>()?;
    let mut taken: HashSet<Slot> = resources.iter().map(|resource| resource.slot).collect();
    resources.extend(declared.into_iter().flat_map(of).filter(|other| taken.insert(other.slot)));
    for (number, &pointee) in (0..).zip(&program.pointees) {
        resources.push(addressed(program, Slot::Addressed(number), pointee)?);
    }
    Ok(resources)
}

/// The types that the entry point's buffer addresses point to, apart from the parts of those. There
/// are none if it only computes with addresses, as a preshader may.
pub(crate) fn pointees(m: &Module, functions: &[Function]) -> Result<Vec<Type>> {
    let mut pointees = Vec::new();
    if m.header.addressing != AddressingModel::PhysicalStorageBuffer64 {
        return Ok(pointees);
    }
    let mut seen = HashSet::default();
    let mut reaches_memory = false;
    let is_address =
        |&value: &Value| m.class_of(value) == Some(StorageClass::PhysicalStorageBuffer);
    for &function in functions {
        m.walk(m.body(function), &mut |inst| {
            let Operation { op, args, .. } = Operation::of(m, inst);
            let only_computes =
                op.is(Props::PURE) || matches!(op, Op::Access | Op::Call | Op::Return);
            reaches_memory |= !only_computes && args.iter().any(is_address);
            if op != Op::Access
                && let Some((StorageClass::PhysicalStorageBuffer, pointee)) = m.pointee(m.ty(inst))
                && seen.insert(pointee)
            {
                pointees.push(pointee);
            }
        });
    }
    if !reaches_memory {
        pointees.clear();
    }
    if pointees.len() > MOST_ADDRESSED as usize {
        return Err(too_large("the number of types that addresses point to"));
    }
    Ok(pointees)
}

/// The buffer for addresses of one type. A shader may step such an address, so a type of fixed size
/// is repeated.
fn addressed(program: &Program, slot: Slot, pointee: Type) -> Result<Resource> {
    let mut layout = Layout::of(program, pointee)?;
    if !layout.is_open_ended() {
        let stride = layout.size(0).max(1).next_multiple_of(layout.alignment());
        let stride = u32::try_from(stride).map_err(|_| too_large("a buffer"))?;
        layout = Layout::List { element: layout, len: None, stride }.into();
    }
    Ok(Resource {
        name: program.module().name(pointee).map_or_else(|| slot.to_string(), Into::into),
        slot,
        count: 1,
        kind: ResourceKind::Storage(layout),
        is_used: true,
        is_writable: true,
        is_compared: false,
        variable: program.entry().function.value(),
    })
}

fn resource(program: &Program, variable: Value, is_compared: bool) -> Result<Resource> {
    let m = program.module();
    let class = m.class_of(variable).unwrap_or(StorageClass::Private);
    let held = m.pointee_of(variable);
    let (count, ty) = match m.kind(held) {
        TypeKind::Array { element, .. } => (program.part_count(held)?, element),
        _ => (1, held),
    };
    if count > MOST_DESCRIPTORS {
        return Err(too_large("an array of descriptors"));
    }
    let slot = match (class, m.descriptor_slot(variable)) {
        (StorageClass::PushConstant, _) => Slot::PushConstants,
        (_, Some((set, binding))) => Slot::Descriptor { set, binding },
        (_, None) => return Err(unsupported("a resource has no binding")),
    };
    let is_storage =
        class == StorageClass::StorageBuffer || m.has_decoration(ty, Decoration::BufferBlock);
    let kind = match (class == StorageClass::UniformConstant, m.kind(ty)) {
        (false, TypeKind::Struct(_)) if is_storage => {
            ResourceKind::Storage(Layout::of(program, ty)?)
        }
        (false, TypeKind::Struct(_)) => ResourceKind::Uniforms(Layout::of(program, ty)?),
        (true, TypeKind::Sampler) => ResourceKind::Sampler,
        (true, TypeKind::Image(image))
            if image.sampled == 2 && image.dim != Dim::DimSubpassData =>
        {
            ResourceKind::StorageImage(image_kind(m, image, false)?)
        }
        (true, TypeKind::Image(image)) => ResourceKind::Texture(image_kind(m, image, is_compared)?),
        (true, TypeKind::SampledImage { image }) if let TypeKind::Image(image) = m.kind(image) => {
            ResourceKind::TextureWithSampler(image_kind(m, image, is_compared)?)
        }
        _ => return Err(unsupported("a resource is no buffer, image or sampler")),
    };
    let is_read_only = |subject: Subject| m.has_decoration(subject, Decoration::NonWritable);
    let mut members = (0..m.members(ty).len() as u32).map(|index| Subject::Member(ty, index));
    let is_writable = !is_read_only(variable.into())
        && match kind {
            ResourceKind::Storage(_) => !members.all(is_read_only),
            ResourceKind::StorageImage(_) => true,
            _ => false,
        };
    let name = m.name(variable).or(m.name(ty)).map_or_else(|| slot.to_string(), Into::into);
    let is_used = program.used.contains(&variable);
    Ok(Resource { name, slot, count, kind, is_used, is_writable, is_compared, variable })
}

fn image_kind(m: &Module, image: ImageType, is_compared: bool) -> Result<ImageKind> {
    let format = m.shape(image.texel).and_then(|texel| Format::of(image.format, texel.scalar));
    let format = format.ok_or_else(|| {
        unsupported(format!("images of format {:?} cannot be executed", image.format))
    })?;
    let format = if is_compared { Format::DEPTH } else { format };
    Ok(ImageKind {
        dim: image.dim,
        arrayed: image.arrayed,
        multisampled: image.multisampled,
        format,
    })
}

/// The values that the images and samplers of depth comparisons are made from.
fn compared(program: &Program) -> HashSet<Value> {
    let m = program.module();
    let mut pending = Vec::new();
    let mut calls = Vec::new();
    for &function in &program.functions {
        m.walk(m.body(function), &mut |inst| {
            if let Some(call) = m.as_call(inst) {
                calls.push(call);
            } else if let Some(op) = m.as_image_op(inst)
                && op.kind.compares_depth
            {
                pending.push(op.image);
            }
        });
    }
    let mut sources = HashSet::default();
    while let Some(value) = pending.pop() {
        if !sources.insert(value) {
            continue;
        }
        match (m.op(value), m.args(value)) {
            (Op::Combine, image_and_sampler) => pending.extend(image_and_sampler),
            (Op::Load | Op::Access | Op::Copy | Op::ImageOf, &[source, ..]) => pending.push(source),
            (Op::Param, _) => {
                let block = m.param_block(value);
                let index = m.params(block).iter().position(|&param| param == value).unwrap_or(0);
                for call in calls.iter().filter(|call| call.callee.value() == m.owner(block)) {
                    pending.push(call.arguments[index]);
                }
            }
            _ => {}
        }
    }
    sources
}
