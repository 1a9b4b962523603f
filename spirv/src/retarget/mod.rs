//! Moves a module to another version of SPIR-V, or to a version of Vulkan.

mod downgrade;
mod vulkan;
mod workgroup;

use planish_ir::{
    Decoration, Environment, Error, ErrorKind, Module, Op, Result, Type, TypeKind, Version,
};
use rspirv::spirv::{self, Dim, StorageClass};

/// Makes `module` one that is valid in `environment`. The error names a feature that cannot be had
/// there.
pub fn retarget_for(module: &mut Module, environment: Environment) -> Result<()> {
    retarget(module, environment.version())?;
    let Some(minor) = environment.vulkan_minor() else { return Ok(()) };
    let takes_ids =
        module.header.modes.iter().any(|mode| mode.mode == spirv::ExecutionMode::LocalSizeId);
    if minor < 3 && takes_ids {
        let message = format!(
            "execution mode LocalSizeId, with other sizes for other entry points, needs Vulkan 1.3, and the target is {environment}"
        );
        return Err(Error::new(ErrorKind::Target, message).with_help("choose a later --target-env"));
    }
    match vulkan::missing_feature(module, minor) {
        Some(feature) => {
            Err(Error::new(ErrorKind::Target, format!("{environment} has no {feature}")))
        }
        None => Ok(()),
    }
}

/// Makes `module` one of `version`. Going down, a feature is rewritten or comes from its extension;
/// the error names a feature that has neither way.
pub fn retarget(module: &mut Module, version: Version) -> Result<()> {
    module.resolve_aliases();
    module.declare_features();
    if version < Version::V1_6 {
        workgroup::avoid_local_size_id(module);
    }
    if version < module.header.version {
        downgrade::downgrade(module, version);
        module.require_version(version)?;
    }
    if version >= Version::V1_4 && module.header.version < Version::V1_4 {
        use_storage_buffer_class(module);
    }
    if version >= Version::V1_6 && module.header.version < Version::V1_6 {
        drop_texel_buffer_samplers(module);
    }
    module.header.version = version;
    Ok(())
}

/// Gives every global and every instruction the type that `change` picks for it, in program order.
fn retype(m: &mut Module, change: impl Fn(&mut Module, planish_ir::Value) -> Option<Type>) {
    let mut values = m.globals().to_vec();
    for &function in m.functions() {
        values.extend(m.params(m.body(function)));
        m.walk(m.body(function), &mut |inst| values.push(inst));
    }
    for value in values {
        if let Some(ty) = change(m, value) {
            m.set_type(value, ty);
        }
    }
}

/// SPIR-V 1.4 has no `BufferBlock`: such a buffer is a `Block` in the storage buffer class.
fn use_storage_buffer_class(m: &mut Module) {
    let is_buffer = |m: &Module, ty| m.has_decoration(ty, spirv::Decoration::BufferBlock);
    retype(m, |m, value| {
        let (StorageClass::Uniform, pointee) = m.pointee(m.ty(value))? else { return None };
        let base = m.args(value).iter().find_map(|&arg| m.pointee(m.ty(arg)));
        let moves = base.is_some_and(|(class, _)| class == StorageClass::StorageBuffer);
        (moves || is_buffer(m, m.innermost_element(pointee)))
            .then(|| m.pointer(StorageClass::StorageBuffer, pointee))
    });
    for ty in m.defined_types().to_vec() {
        if is_buffer(m, ty) {
            m.undecorate(ty, spirv::Decoration::BufferBlock);
            m.decorate(ty, Decoration::new(spirv::Decoration::Block, &[]));
        }
    }
}

/// In SPIR-V 1.6 a texel buffer is a plain image, never a sampled one.
fn drop_texel_buffer_samplers(m: &mut Module) {
    fn plain(m: &mut Module, ty: Type) -> Option<Type> {
        let kind = match m.kind(ty) {
            TypeKind::SampledImage { image } => match m.kind(image) {
                kind @ TypeKind::Image(image) if image.dim == Dim::DimBuffer => kind,
                _ => return None,
            },
            TypeKind::Array { element, len, stride } => {
                TypeKind::Array { element: plain(m, element)?, len, stride }
            }
            TypeKind::Pointer { class, pointee, stride } => {
                TypeKind::Pointer { class, pointee: plain(m, pointee)?, stride }
            }
            _ => return None,
        };
        Some(m.intern(kind))
    }
    retype(m, |m, value| {
        let ty = plain(m, m.ty(value));
        let image = m
            .args(value)
            .first()
            .copied()
            .filter(|&image| m.ty(image) == ty.unwrap_or(m.ty(value)));
        if let (Op::Combine | Op::ImageOf, Some(image)) = (m.op(value), image) {
            m.set_op(value, Op::Copy);
            m.set_args(value, &[image]);
        }
        ty
    });
}
