//! Builds the preshader's own module.

use super::block::{self, Slot};
use crate::manager::{Pipeline, Settings};
use planish_ir::spirv::{
    Capability, Decoration, ExecutionMode as Mode, ExecutionModel, StorageClass,
};
use planish_ir::{
    Builder, Cloner, EntryPoint, ExecutionMode, Module, Op, Result, Table, Type, Value,
};

/// The capabilities that arithmetic on uniforms can need.
const ARITHMETIC: [Capability; 20] = {
    use Capability::*;
    [
        Shader,
        Linkage,
        Float16,
        Float64,
        Int8,
        Int16,
        Int64,
        StorageBuffer16BitAccess,
        UniformAndStorageBuffer16BitAccess,
        StoragePushConstant16,
        StorageBuffer8BitAccess,
        UniformAndStorageBuffer8BitAccess,
        StoragePushConstant8,
        VulkanMemoryModel,
        PhysicalStorageBufferAddresses,
        DenormPreserve,
        DenormFlushToZero,
        SignedZeroInfNanPreserve,
        RoundingModeRTE,
        RoundingModeRTZ,
    ]
};

/// `order` has every instruction of `shader`, each after its operands.
pub fn build(shader: &Module, order: &[Value], slots: &[Slot], place: [u32; 2]) -> Result<Module> {
    let mut m = shader.clone();
    let main = m.add_function(Type::VOID, &[]);
    let (body, mut cloner) = (m.body(main), Cloner::default());
    let mut is_needed: Table<Value, bool> = m.table();
    slots.iter().for_each(|slot| is_needed[slot.value] = true);
    for &inst in order.iter().rev() {
        if is_needed[inst] {
            shader.args(inst).iter().for_each(|&arg| is_needed[arg] = true);
        }
    }
    order
        .iter()
        .filter(|&&inst| is_needed[inst])
        .for_each(|&inst| _ = cloner.copy(&mut m, inst, body.value()));
    let is_uniform = |global| {
        matches!(shader.class_of(global), Some(StorageClass::Uniform | StorageClass::PushConstant))
    };
    let is_constant = |global| {
        !matches!(shader.op(global), Op::Global | Op::Opaque)
            && !shader.has_decoration(global, Decoration::BuiltIn)
    };
    m.retain_globals(|global| is_uniform(global) || is_constant(global));
    if !slots.is_empty() {
        let variable = block::declare(&mut m, slots, place, true);
        (0..).zip(slots).for_each(|(index, slot)| {
            block::write(&mut m, body, variable, index, cloner.get(slot.value))
        });
    }
    Builder::at_end(&mut m, body).effect(Op::Return, &[]);

    m.retain_functions(|function| {
        function == main
            || !shader.is_exported(function)
            || shader.first(shader.body(function)).is_none()
    });
    m.entry_points = vec![EntryPoint::new(ExecutionModel::GLCompute, main, "main")];
    m.set_name(main, b"main");
    let (one, first) = (m.literal(1), shader.entry_points.first().map(|entry| entry.function));
    let float_controls = [
        Mode::DenormPreserve,
        Mode::DenormFlushToZero,
        Mode::SignedZeroInfNanPreserve,
        Mode::RoundingModeRTE,
        Mode::RoundingModeRTZ,
    ];
    m.header.modes.retain(|mode| {
        Some(mode.function) == first && float_controls.iter().any(|&kept| mode.mode == kept)
    });
    m.header.modes.iter_mut().for_each(|mode| mode.function = main);
    m.header.modes.push(ExecutionMode {
        function: main,
        mode: Mode::LocalSize.into(),
        operands: vec![one; 3],
    });
    let kept = ARITHMETIC.iter().filter(|&&capability| m.has_capability(capability));
    m.header.capabilities = kept.map(|&capability| capability.into()).collect();
    m.header.capabilities.extend(
        (!m.header.has(Capability::Shader)).then_some(planish_ir::Code::from(Capability::Shader)),
    );
    m.header.sources.clear();
    Pipeline::of(&[&crate::transforms::dce::DCE]).run(&mut m, &Settings::default())?;
    Ok(m)
}
