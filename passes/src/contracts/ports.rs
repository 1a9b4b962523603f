//! Makes the inputs and the outputs of a stage fewer or smaller.

use crate::manager::{Choice, Context, Pass, choices};
use crate::utils::{instructions, used_values};
use planish_ir::spirv::{BuiltIn, Decoration, ExecutionModel, StorageClass};
use planish_ir::{HashMap, HashSet, Module, Op, Result, Subject, Type, TypeKind, Value};

choices! {
    /// What becomes of the outputs that nothing writes.
    enum Outputs { Keep = "keep", Remove = "remove" }
}

const OUTPUTS: Choice<Outputs> = Choice::new("outputs", "whether unused outputs go too");

pub static UNUSED_PORTS: Pass =
    Pass::new("remove-unused-ports", "removes the inputs that nothing reads", remove_unused)
        .knowing_cascades()
        .with_options(&[OUTPUTS.option])
        .contract();

pub static UNLIST_UNUSED: Pass = Pass::new(
    "remove-unused-interface-variables",
    "takes off the list of each entry point the variables that it does not use",
    unlist_unused,
)
.knowing_cascades()
.contract();

choices! {
    /// Which ports are cut short. Only a vertex stage's inputs need not match another stage.
    enum Ports { VertexInputs = "vertex-inputs", Inputs = "inputs", Outputs = "outputs" }
}

const PORTS: Choice<Ports> = Choice::new("of", "which ports are cut short");

pub static DEAD_COMPONENTS: Pass = Pass::new(
    "eliminate-dead-components",
    "cuts the unused elements and members off the end of inputs or outputs",
    cut_components,
)
.with_options(&[PORTS.option])
.contract();

/// Whether a port has an effect by being there. Some inputs turn on sample shading, and some ports
/// are handed on or captured with no code.
fn acts_unused(m: &Module, port: Value) -> bool {
    use Decoration::{LinkageAttributes, PassthroughNV, Sample, XfbBuffer};
    let block = m.innermost_element(m.pointee_of(port));
    let members = (0..m.members(block).len() as u32).map(|index| Subject::Member(block, index));
    let is_input = m.class_of(port) == Some(StorageClass::Input);
    let acts = |subject| {
        let has = |kind| m.has_decoration(subject, kind);
        matches!(m.built_in(subject), Some(BuiltIn::SampleId | BuiltIn::SamplePosition))
            || (is_input && has(Sample))
            || has(PassthroughNV)
            || has(XfbBuffer)
            || has(LinkageAttributes)
    };
    m.initializer(port).is_some() || members.chain([port.into()]).any(acts)
}

fn remove_unused(m: &mut Module, cx: &mut Context) -> Result<bool> {
    let mut used = used_values(m);
    for &operand in m.globals().iter().flat_map(|&global| m.args(global)) {
        used[operand] = true;
    }
    let may_go = |&port: &Value| match m.class_of(port) {
        _ if used[port] => false,
        Some(StorageClass::Input) => !acts_unused(m, port),
        Some(StorageClass::Output) => {
            cx.choice(&OUTPUTS) == Outputs::Remove && !acts_unused(m, port)
        }
        _ => false,
    };
    let dead: HashSet<Value> = m.globals().iter().copied().filter(may_go).collect();
    m.retain_globals(|global| !dead.contains(&global));
    Ok(!dead.is_empty())
}

fn unlist_unused(m: &mut Module, _: &mut Context) -> Result<bool> {
    let mut changed = false;
    for index in 0..m.entry_points.len() {
        let used = m.used_by(m.entry_points[index].function);
        let mut listed = m.entry_points[index].interface.clone();
        listed.retain(|&it| {
            let is_port =
                matches!(m.class_of(it), Some(StorageClass::Input | StorageClass::Output));
            used.contains(&it) || (is_port && acts_unused(m, it))
        });
        changed |= listed != m.entry_points[index].interface;
        m.entry_points[index].interface = listed;
    }
    Ok(changed)
}

/// The stage of all entry points, if they have one.
pub(super) fn only_stage(m: &Module) -> Option<ExecutionModel> {
    let stage = m.entry_points.first()?.stage;
    m.entry_points.iter().all(|entry| entry.stage == stage).then_some(stage)
}

fn cut_components(m: &mut Module, cx: &mut Context) -> Result<bool> {
    use ExecutionModel::*;
    let Some(stage) = only_stage(m) else {
        cx.warn("`eliminate-dead-components` leaves a module with several stages as it is");
        return Ok(false);
    };
    let has_ports = matches!(
        stage,
        Vertex | TessellationControl | TessellationEvaluation | Geometry | Fragment
    );
    let class = match cx.choice(&PORTS) {
        Ports::VertexInputs if stage == Vertex => StorageClass::Input,
        Ports::Inputs if has_ports => StorageClass::Input,
        Ports::Outputs if has_ports => StorageClass::Output,
        _ => return Ok(false),
    };
    // The length of an array between two stages is part of what must match.
    let cuts_arrays =
        matches!((stage, class), (Vertex, StorageClass::Input) | (Fragment, StorageClass::Output));

    let mut counts = HashMap::<Value, u32>::default();
    for &port in m.globals() {
        if m.op(port) == Op::Global && m.class_of(port) == Some(class) && !acts_unused(m, port) {
            counts.insert(port, 1);
        }
    }
    for inst in instructions(m) {
        for &port in m.args(inst) {
            let Some(count) = counts.get_mut(&port) else { continue };
            let depth = usize::from(m.is_arrayed_port(port, stage));
            let index =
                m.as_access(inst).and_then(|access| m.index_value(*access.indices.get(depth)?));
            *count = index.map_or(u32::MAX, |index| index.saturating_add(1)).max(*count);
        }
    }
    let mut changed = false;
    for port in m.globals().to_vec() {
        let Some(&count) = counts.get(&port) else { continue };
        let held = m.pointee_of(port);
        let shorter = match m.kind(held) {
            TypeKind::Array { element, len, stride } if m.is_arrayed_port(port, stage) => {
                cut(m, element, count, false)
                    .map(|element| m.intern(TypeKind::Array { element, len, stride }))
            }
            _ => cut(m, held, count, cuts_arrays),
        };
        if let Some(shorter) = shorter {
            let pointer = m.pointer(class, shorter);
            m.set_type(port, pointer);
            changed = true;
        }
    }
    Ok(changed)
}

/// A type with the first `count` parts of `ty`, if that has more.
fn cut(m: &mut Module, ty: Type, count: u32, cuts_arrays: bool) -> Option<Type> {
    if count >= m.part_count(ty)? {
        return None;
    }
    match m.kind(ty) {
        TypeKind::Array { element, stride, .. } if cuts_arrays => {
            let len = Some(m.u32(count));
            Some(m.intern(TypeKind::Array { element, len, stride }))
        }
        TypeKind::Struct(_) => {
            let shorter = m.declare_struct();
            m.define_struct(shorter, m.members(ty)[..count as usize].to_vec());
            let members =
                (0..count).map(|it| (Subject::Member(ty, it), Subject::Member(shorter, it)));
            for (from, to) in members.chain([(ty.into(), shorter.into())]) {
                m.copy_name(from, to);
                for decoration in m.decorations(from).to_vec() {
                    m.decorate(to, decoration);
                }
            }
            Some(shorter)
        }
        _ => None,
    }
}
