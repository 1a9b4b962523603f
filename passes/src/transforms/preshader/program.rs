//! Builds the preshader's own module.
//!
//! It starts as a clone of the shader, so that types, constants and uniform buffers keep their ids.
//! It gains a compute entry point, and loses all that belongs to the shader's own stage.

use super::guards::{guard, needs_guard};
use super::results::ResultsBuffer;
use crate::analysis::Uniformity;
use crate::manager::{Pipeline, Settings};
use crate::transforms::dce::DCE;
use planish_ir::spirv::{
    AddressingModel, Capability, Decoration, ExecutionMode as Mode, ExecutionModel, MemoryModel,
    StorageClass,
};
use planish_ir::{
    Block, Builder, Cloner, EntryPoint, ExecutionMode, Function, Module, Op, Props, Result, Table,
    Type, Value,
};

/// The execution modes that change what arithmetic gives.
const FLOAT_CONTROLS: [Mode; 5] = [
    Mode::DenormPreserve,
    Mode::DenormFlushToZero,
    Mode::SignedZeroInfNanPreserve,
    Mode::RoundingModeRTE,
    Mode::RoundingModeRTZ,
];

/// The module that computes and stores `results`.
pub fn build(shader: &Module, uniformity: &Uniformity, results: &ResultsBuffer) -> Result<Module> {
    let mut m = shader.clone();
    let main = m.add_function(Type::VOID, &[]);
    let body = m.body(main);
    let cloner = copy_backward_slice(&mut m, uniformity, results, body);
    m.retain_globals(|global| is_available_before_draw(shader, global));
    drop_workgroup_size(&mut m);
    results.write_in_preshader(&mut m, body, |value| cloner.get(value));
    Builder::at_end(&mut m, body).effect(Op::Return, &[]);

    // The functions that only the shader's own entry points called are left for `dce`.
    let is_imported = |function| shader.first(shader.body(function)).is_none();
    m.retain_functions(|it| it == main || !shader.is_exported(it) || is_imported(it));
    make_only_entry_point(&mut m, main);
    m.header.sources.clear();
    Pipeline::of(&[&DCE]).run(&mut m, &Settings::default())?;
    declare_only_what_is_used(&mut m);
    Ok(m)
}

/// Copies the values of `results`, and the instructions that they depend on, to the end of `body`.
fn copy_backward_slice(
    m: &mut Module,
    uniformity: &Uniformity,
    results: &ResultsBuffer,
    body: Block,
) -> Cloner {
    let mut uniform = Vec::new();
    for &function in m.functions() {
        list_uniform(m, uniformity, m.body(function), &mut uniform);
    }
    let mut is_needed: Table<Value, bool> = m.table();
    for member in &results.members {
        is_needed[member.value] = true;
    }
    for &inst in uniform.iter().rev() {
        if m.op(inst).is(Props::CONSTRUCT) {
            is_needed[inst] = m.results(inst).iter().any(|&result| is_needed[result]);
        }
        if is_needed[inst] {
            for part in with_contents(m, inst) {
                for &operand in m.args(part) {
                    is_needed[operand] = true;
                }
            }
        }
    }
    let mut cloner = Cloner::default();
    let mut speculates = false;
    for inst in uniform.into_iter().filter(|&inst| is_needed[inst]) {
        speculates |= !uniformity.is_certain(inst) && needs_guard(m, inst);
        cloner.copy(m, inst, body.value());
    }
    // All of it is guarded then, since a guard cannot test an operand that is undefined or poison.
    if speculates {
        m.walk_mut(body, &mut guard);
    }
    cloner
}

/// The uniform instructions in program order, without the contents of a uniform construct.
fn list_uniform(m: &Module, uniformity: &Uniformity, block: Block, found: &mut Vec<Value>) {
    for inst in m.insts(block) {
        if uniformity.contains(m, inst) {
            found.push(inst);
        } else {
            for inner in m.blocks(inst) {
                list_uniform(m, uniformity, inner, found);
            }
        }
    }
}

/// An instruction, and all that are nested in it.
fn with_contents(m: &Module, inst: Value) -> Vec<Value> {
    let mut all = vec![inst];
    for block in m.blocks(inst) {
        m.walk(block, &mut |inner| all.push(inner));
    }
    all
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

/// Works the capabilities and the extensions out afresh. Uniforms need no memory model.
fn declare_only_what_is_used(m: &mut Module) {
    let extensions = std::mem::take(&mut m.header.extensions);
    m.header.capabilities = vec![Capability::Shader.into()];
    m.header.addressing = AddressingModel::Logical;
    m.header.memory_model = MemoryModel::GLSL450;
    m.mark_features_stale();
    m.declare_features();
    for needed in m.requirements() {
        if let Some(name) = needed.extension
            && needed.version > m.header.version
            && extensions.iter().any(|declared| declared == name)
        {
            m.header.add_extension(name);
        }
    }
    m.mark_features_declared();
}
