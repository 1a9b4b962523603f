//! Says in an older version's terms what only a newer version has, where that means the same.

use planish_ir::spirv::{self, BuiltIn, Capability, ImageOperands, Op as Spv, StorageClass};
use planish_ir::views::Opaque;
use planish_ir::{Decoration, Module, Op, ScalarKind, Type, TypeKind, Value, Version};

pub(super) fn downgrade(m: &mut Module, version: Version) {
    let mut values = m.globals().to_vec();
    for &function in m.functions() {
        m.walk(m.body(function), &mut |inst| values.push(inst));
    }
    let demotes = m.has_capability(Capability::DemoteToHelperInvocation);
    let reads_helper_variable = demotes && m.header.version >= Version::V1_6;
    for value in values {
        drop_image_operands(m, value, version);
        if reads_helper_variable {
            ask_for_helper(m, value);
        }
        if version < Version::V1_4 {
            drop_promises(m, value);
            if m.op(value) == Op::SpecOp {
                specialize_as_before(m, value);
            }
        }
    }
    if version < Version::V1_5 {
        use_viewport_extension(m);
    }
    // Before 1.6 the decoration `Uniform` comes with the capability `Shader`.
    m.header.capabilities.retain(|&capability| capability != Capability::UniformDecoration);
}

/// These only tell the driver what it may assume.
fn drop_promises(m: &mut Module, value: Value) {
    if let Some(StorageClass::Function | StorageClass::Private) = m.class_of(value) {
        m.undecorate(value, spirv::Decoration::NonWritable);
    }
    if m.op(value) == Op::Loop {
        m.undecorate(value, Decoration::LOOP_CONTROL);
    }
    m.undecorate(value, spirv::Decoration::UniformId);
}

/// `Nontemporal` is a hint. `SignExtend` and `ZeroExtend` say nothing new where the image's texels
/// have that signedness.
fn drop_image_operands(m: &mut Module, inst: Value, version: Version) {
    let Some(position) = m.image_operands_position(inst) else { return };
    let mut needless = ImageOperands::NONTEMPORAL;
    if version < Version::V1_4 {
        let texel = m.args(inst).iter().find_map(|&arg| texel_kind(m, m.ty(arg)));
        needless.set(ImageOperands::SIGN_EXTEND, texel == Some(ScalarKind::Sint));
        needless.set(ImageOperands::ZERO_EXTEND, texel == Some(ScalarKind::Uint));
    }
    let mask = m.word(m.arg(inst, position)) & !needless.bits();
    m.args_mut(inst)[position] = m.literal(mask);
}

fn texel_kind(m: &Module, ty: Type) -> Option<ScalarKind> {
    match m.kind(ty) {
        TypeKind::SampledImage { image } => texel_kind(m, image),
        TypeKind::Image(image) => Some(m.shape(image.texel)?.scalar.kind),
        _ => None,
    }
}

/// Before 1.6 the variable `HelperInvocation` does not follow a demotion, and an instruction does.
fn ask_for_helper(m: &mut Module, inst: Value) {
    if let Some(load) = m.as_load(inst)
        && m.built_in(load.pointer) == Some(BuiltIn::HelperInvocation)
    {
        m.set_op(inst, Op::IsHelper);
        m.set_args(inst, &[]);
    }
}

/// Before 1.5 one capability of an extension does what two do after it.
fn use_viewport_extension(m: &mut Module) {
    let newer = [Capability::ShaderLayer, Capability::ShaderViewportIndex];
    if newer.into_iter().any(|capability| m.header.has(capability)) {
        m.header.capabilities.retain(|code| code.known().is_none_or(|c| !newer.contains(&c)));
        if !m.header.has(Capability::ShaderViewportIndexLayerEXT) {
            m.header.capabilities.push(Capability::ShaderViewportIndexLayerEXT.into());
        }
        m.header.add_extension("SPV_EXT_shader_viewport_index_layer");
    }
}

/// Before 1.4 a specialization has no `OpUConvert`, and selects a vector by a vector of conditions.
fn specialize_as_before(m: &mut Module, global: Value) {
    let ty = m.ty(global);
    let Some(Opaque { opcode, operands, .. }) = m.as_opaque(global) else { return };
    match (Spv::from_u32(m.word(opcode)), operands) {
        (Some(Spv::Select), &[condition, if_true, if_false]) if m.ty(condition) == Type::BOOL => {
            let Some(len) = m.vector_len(ty) else { return };
            let mask_type = m.vector(Type::BOOL, len);
            let mask =
                m.add_global_before(global, Op::SpecComposite, mask_type, &vec![condition; len]);
            m.set_args(global, &[opcode, mask, if_true, if_false]);
        }
        (Some(Spv::UConvert), &[operand]) => {
            let Some((from, to)) = m.shape(m.ty(operand)).zip(m.shape(ty)) else { return };
            let sign_conversion = [m.literal(Spv::SConvert as u32), operand];
            if from.scalar.width < to.scalar.width {
                let extended = m.add_global_before(global, Op::SpecOp, ty, &sign_conversion);
                let low_bits = m.splat(ty, from.scalar.mask());
                let and = m.literal(Spv::BitwiseAnd as u32);
                m.set_args(global, &[and, extended, low_bits]);
            } else {
                m.set_args(global, &sign_conversion);
            }
        }
        _ => {}
    }
}
