//! Builds the preshader's own module.
//!
//! It starts as a clone of the shader, so that types, constants and uniform buffers keep their ids.
//! It gains a compute entry point, and loses all that belongs to the shader's own stage.

use super::results::ResultsBuffer;
use crate::manager::{Pipeline, Settings};
use crate::transforms::dce::DCE;
use bumpalo::Bump;
use planish_ir::spirv::{
    Capability, Decoration, ExecutionMode as Mode, ExecutionModel, StorageClass,
};
use planish_ir::{
    Block, Builder, Cloner, EntryPoint, ExecutionMode, Function, Module, Op, Result, ScratchTable,
    Type, Value,
};

/// The capabilities that arithmetic on uniforms can need.
const ARITHMETIC_CAPABILITIES: [Capability; 20] = {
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

/// The execution modes that change what arithmetic gives.
const FLOAT_CONTROLS: [Mode; 5] = [
    Mode::DenormPreserve,
    Mode::DenormFlushToZero,
    Mode::SignedZeroInfNanPreserve,
    Mode::RoundingModeRTE,
    Mode::RoundingModeRTZ,
];

/// The module that computes and stores `results`. `instructions` are all those of `shader`, in
/// program order.
pub fn build(
    shader: &Module,
    instructions: &[Value],
    results: &ResultsBuffer,
    scratch: &Bump,
) -> Result<Module> {
    let mut m = shader.clone();
    let main = m.add_function(Type::VOID, &[]);
    let body = m.body(main);
    let cloner = copy_backward_slice(&mut m, instructions, results, body, scratch);
    m.retain_globals(|global| is_available_before_draw(shader, global));
    drop_workgroup_size(&mut m);
    results.write_in_preshader(&mut m, body, |value| cloner.get(value));
    Builder::at_end(&mut m, body).effect(Op::Return, &[]);

    // The functions that only the shader's own entry points called are left for `dce`.
    let is_imported = |function| shader.first(shader.body(function)).is_none();
    m.retain_functions(|it| it == main || !shader.is_exported(it) || is_imported(it));
    make_only_entry_point(&mut m, main);
    keep_arithmetic_capabilities(&mut m);
    m.header.sources.clear();
    Pipeline::of(&[&DCE]).run(&mut m, &Settings::default())?;
    Ok(m)
}

/// Copies the values of `results`, and the instructions that they depend on, to the end of `body`.
fn copy_backward_slice(
    m: &mut Module,
    instructions: &[Value],
    results: &ResultsBuffer,
    body: Block,
    scratch: &Bump,
) -> Cloner {
    let mut is_needed: ScratchTable<Value, bool> = m.table_in(scratch);
    for member in &results.members {
        is_needed[member.value] = true;
    }
    for &inst in instructions.iter().rev() {
        if is_needed[inst] {
            for &operand in m.args(inst) {
                is_needed[operand] = true;
            }
        }
    }
    let mut cloner = Cloner::default();
    for &inst in instructions {
        if is_needed[inst] {
            cloner.copy(m, inst, body.value());
        }
    }
    cloner
}

/// Whether a declaration is a uniform buffer, push constants or a constant.
fn is_available_before_draw(m: &Module, global: Value) -> bool {
    let is_uniform =
        matches!(m.class_of(global), Some(StorageClass::Uniform | StorageClass::PushConstant));
    let is_constant = !matches!(m.op(global), Op::Global | Op::Opaque);
    is_uniform || is_constant
}

/// Removes the shader's workgroup size, which would override the preshader's own. It stays as a plain
/// constant if another declaration, such as the length of an array, depends on it.
fn drop_workgroup_size(m: &mut Module) {
    let Some(size) = m.workgroup_size_constant() else { return };
    if m.globals().iter().any(|&global| m.args(global).contains(&size)) {
        m.undecorate(size, Decoration::BuiltIn);
    } else {
        m.retain_globals(|global| global != size);
    }
}

/// Makes `main` a compute shader of one invocation, with the float controls of the first entry point
/// that it replaces.
fn make_only_entry_point(m: &mut Module, main: Function) {
    let replaced = m.entry_points.first().map(|entry| entry.function);
    m.entry_points = vec![EntryPoint::new(ExecutionModel::GLCompute, main, "main")];
    m.set_name(main, b"main");
    m.header.modes.retain(|mode| {
        Some(mode.function) == replaced && FLOAT_CONTROLS.iter().any(|&kept| mode.mode == kept)
    });
    for mode in &mut m.header.modes {
        mode.function = main;
    }
    let one = m.literal(1);
    m.header.modes.push(ExecutionMode {
        function: main,
        mode: Mode::LocalSize.into(),
        operands: vec![one; 3],
    });
}

fn keep_arithmetic_capabilities(m: &mut Module) {
    let kept = ARITHMETIC_CAPABILITIES.into_iter().filter(|&it| m.has_capability(it));
    m.header.capabilities = kept.map(Into::into).collect();
    if !m.header.has(Capability::Shader) {
        m.header.capabilities.push(Capability::Shader.into());
    }
}
