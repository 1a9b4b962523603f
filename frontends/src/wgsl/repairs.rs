//! Corrects what naga's SPIR-V gets wrong, once it is in the IR.

use super::statements::DISCARD;
use planish_ir::spirv::{self, BuiltIn, Capability, MemorySemantics};
use planish_ir::{Builder, HashMap, HashSet, Module, Op, Type, TypeKind, Value};

/// Says whether anything changed.
pub fn repair(m: &mut Module) -> bool {
    [
        demote_discards(m),
        make_sample_masks_arrays(m),
        order_subgroup_barriers(m),
        allow_open_arrays(m),
        retype_clamp_bounds(m),
    ]
    .contains(&true)
}

/// Makes a demotion of each call that stands for `discard`.
fn demote_discards(m: &mut Module) -> bool {
    let is_marker = |function| m.name(function).is_some_and(|name| name == DISCARD);
    let Some(marker) = m.functions().iter().copied().find(|&function| is_marker(function)) else {
        return false;
    };
    m.rewrite(|m, inst| {
        if m.op(inst) == Op::Call && m.callee(inst) == marker {
            m.set_op(inst, Op::Demote);
            m.set_args(inst, &[]);
        }
    });
    m.retain_functions(|function| function != marker);
    crate::discard::keep_observed_demotions(m);
    true
}

/// Vulkan's `SampleMask` is an array, and naga declares one integer.
fn make_sample_masks_arrays(m: &mut Module) -> bool {
    let mut masks = HashSet::<Value>::default();
    for global in m.globals().to_vec() {
        if m.built_in(global) == Some(BuiltIn::SampleMask)
            && m.pointee_of(global) == Type::U32
            && let Some(class) = m.class_of(global)
        {
            let len = Some(m.u32(1));
            let array = m.intern(TypeKind::Array { element: Type::U32, len, stride: None });
            let pointer = m.pointer(class, array);
            m.set_type(global, pointer);
            masks.insert(global);
        }
    }
    if masks.is_empty() {
        return false;
    }
    let zero = m.u32(0);
    m.rewrite(|m, inst| {
        if let Op::Load | Op::Store = m.op(inst)
            && let &[pointer, ..] = m.args(inst)
            && masks.contains(&pointer)
        {
            let element = Builder::before(m, inst).op(Op::Access, &[pointer, zero]);
            m.set_pointer_operand(inst, element);
        }
    });
    true
}

/// naga has `subgroupBarrier` order subgroup memory, which Vulkan does not have. It gets the classes
/// that GLSL's function of that name orders.
fn order_subgroup_barriers(m: &mut Module) -> bool {
    if !m.may_hold(Op::ControlBarrier) {
        return false;
    }
    let all_memory = MemorySemantics::UNIFORM_MEMORY
        | MemorySemantics::WORKGROUP_MEMORY
        | MemorySemantics::IMAGE_MEMORY;
    let mut has_changed = false;
    m.rewrite(|m, inst| {
        if m.op(inst) == Op::ControlBarrier
            && let &[execution, memory, semantics] = m.args(inst)
            && let Some(semantics) = m.index_value(semantics).map(MemorySemantics::from_bits_retain)
            && semantics.contains(MemorySemantics::SUBGROUP_MEMORY)
        {
            let semantics =
                m.u32(((semantics - MemorySemantics::SUBGROUP_MEMORY) | all_memory).bits());
            m.set_args(inst, &[execution, memory, semantics]);
            has_changed = true;
        }
    });
    if has_changed && !m.has_capability(Capability::GroupNonUniform) {
        m.header.capabilities.push(Capability::GroupNonUniform.into());
    }
    has_changed
}

/// naga leaves out the capability for an array of resources that has no length.
fn allow_open_arrays(m: &mut Module) -> bool {
    let is_open =
        |&global: &Value| matches!(m.kind(m.pointee_of(global)), TypeKind::Array { len: None, .. });
    if !m.globals().iter().any(is_open) || m.has_capability(Capability::RuntimeDescriptorArray) {
        return false;
    }
    m.header.capabilities.push(Capability::RuntimeDescriptorArray.into());
    m.header.add_extension("SPV_EXT_descriptor_indexing");
    true
}

/// To clamp a texel's unsigned coordinate, naga subtracts an unsigned vector that it makes of signed ones.
fn retype_clamp_bounds(m: &mut Module) -> bool {
    let mut retyped = HashMap::default();
    for global in m.globals().to_vec() {
        // The reader keeps a composite whose parts do not fit its type as an opaque declaration.
        if m.opaque_opcode(global) == Some(spirv::Op::ConstantComposite)
            && let [_opcode, parts @ ..] = m.args(global)
            && let Some(lanes) = parts.iter().map(|&part| m.bits(part)).collect::<Option<Vec<_>>>()
        {
            retyped.insert(global, m.from_lanes(m.ty(global), &lanes));
        }
    }
    if !retyped.is_empty() {
        m.substitute_constants(&retyped);
    }
    !retyped.is_empty()
}
