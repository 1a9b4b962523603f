//! Gives a stage new ports. Each old one becomes a private variable, which is filled as the stage starts, or
//! copied out as each vertex is finished. So the code that uses it stays as it is, whatever it does.

use super::plan::{Carrier, Plan, Source};
use super::ports::{Lane, Side, Slot};
use crate::utils::build::pointer_to_part;
use crate::utils::instructions;
use planish_ir::spirv::{self, ExecutionModel, StorageClass};
use planish_ir::{
    Builder, Decoration, Flags, HashMap, Module, Op, Subject, Type, TypeKind, Value, Values,
};

/// Makes a port a private variable.
pub fn make_private(m: &mut Module, port: Value) {
    let pointers = instructions(m).into_iter().filter(|&inst| m.root_of(inst) == port);
    for pointer in pointers.chain([port]).collect::<Vec<_>>() {
        let ty = m.pointer(StorageClass::Private, m.pointee_of(pointer));
        m.set_type(pointer, ty);
    }
    for entry in &mut m.entry_points {
        entry.interface.retain(|&listed| listed != port);
    }
    remove_decorations(m, port.into());
    m.remove_flags(port, Flags::DECORATED);

    // The decorations of a block are those of its port, unless another variable has the type too.
    let block = m.innermost_element(m.pointee_of(port));
    let needs_them = |&other: &Value| {
        m.class_of(other) != Some(StorageClass::Private)
            && m.innermost_element(m.pointee_of(other)) == block
    };
    if !m.globals().iter().any(needs_them) {
        remove_decorations(m, block.into());
        for index in 0..m.members(block).len() as u32 {
            remove_decorations(m, Subject::Member(block, index));
        }
    }
}

/// The layout stays, since a buffer may hold the same struct.
fn remove_decorations(m: &mut Module, subject: Subject) {
    use spirv::Decoration::{ColMajor, MatrixStride, Offset, RowMajor};
    for Decoration { kind, .. } in m.decorations(subject).to_vec() {
        let is_layout = [Offset, MatrixStride, RowMajor, ColMajor].iter().any(|&it| kind == it);
        if !is_layout || matches!(subject, Subject::Value(_)) {
            m.undecorate(subject, kind);
        }
    }
}

/// Returns the new port of each carrier.
pub fn inputs(m: &mut Module, old: &Side, plan: &Plan) -> Vec<Value> {
    let lanes = old.lanes(m);
    let ports = replace_ports(m, old, plan, StorageClass::Input);
    let Some(first) = m.first(m.body(m.entry_points[0].function)) else { return ports };
    let b = &mut Builder::before(m, first);
    let mut carried = HashMap::<Slot, Value>::default();
    for (carrier, &port) in plan.carriers.iter().zip(&ports) {
        let loaded = b.op(Op::Load, &[port]);
        for (index, lane) in (0..).zip(&carrier.lanes) {
            let scalar = if carrier.lanes.len() > 1 { b.extract(loaded, &[index]) } else { loaded };
            carried.insert(lane.slot, scalar);
        }
    }
    for lane in &lanes {
        let ty = lane_type(b.module, lane);
        let value = match plan.sources.get(&lane.slot) {
            Some(&Source::Constant(bits)) => b.module.scalar(ty, bits),
            Some(Source::Output(slot)) if let Some(&scalar) = carried.get(slot) => scalar,
            _ => b.module.scalar(ty, 0),
        };
        let pointer = pointer_to(b, lane);
        b.effect(Op::Store, &[pointer, value]);
    }
    ports
}

/// Returns the new port of each carrier.
pub fn outputs(m: &mut Module, old: &Side, plan: &Plan) -> Vec<Value> {
    let lanes: HashMap<Slot, Lane> =
        old.lanes(m).into_iter().map(|lane| (lane.slot, lane)).collect();
    let ports = replace_ports(m, old, plan, StorageClass::Output);
    for end in ends_of_vertices(m) {
        let b = &mut Builder::before(m, end);
        for (carrier, &port) in plan.carriers.iter().zip(&ports) {
            let mut scalars = Values::new();
            for wanted in &carrier.lanes {
                let pointer = pointer_to(b, &lanes[&wanted.slot]);
                let loaded = b.op(Op::Load, &[pointer]);
                // The two stages may differ over the sign of an integer.
                let ty = lane_type(b.module, wanted);
                let is_alike = b.module.ty(loaded) == ty;
                scalars.push(if is_alike { loaded } else { b.inst(Op::Bitcast, ty, &[loaded]) });
            }
            let value = match scalars[..] {
                [only] => only,
                _ => b.inst(Op::Construct, b.module.pointee_of(port), &scalars),
            };
            b.effect(Op::Store, &[port, value]);
        }
    }
    ports
}

/// The instructions at which a stage's outputs are taken.
fn ends_of_vertices(m: &Module) -> Vec<Value> {
    let entry = &m.entry_points[0];
    if entry.stage == ExecutionModel::Geometry {
        let emits = |&inst: &Value| {
            matches!(
                m.opaque_opcode(inst),
                Some(spirv::Op::EmitVertex | spirv::Op::EmitStreamVertex)
            )
        };
        return instructions(m).into_iter().filter(emits).collect();
    }
    let mut returns = Vec::new();
    m.walk(m.body(entry.function), &mut |inst| {
        if m.op(inst) == Op::Return {
            returns.push(inst);
        }
    });
    returns
}

fn replace_ports(m: &mut Module, old: &Side, plan: &Plan, class: StorageClass) -> Vec<Value> {
    for port in &old.ports {
        make_private(m, port.variable);
    }
    plan.carriers.iter().map(|carrier| declare(m, carrier, class)).collect()
}

fn declare(m: &mut Module, carrier: &Carrier, class: StorageClass) -> Value {
    use spirv::Decoration::{Centroid, Component, Flat, Location, NoPerspective};
    let scalar = lane_type(m, &carrier.lanes[0]);
    let ty = m.vector(scalar, carrier.lanes.len());
    let pointer = m.pointer(class, ty);
    let port = m.add_global(Op::Global, pointer, &[]);
    m.entry_points[0].interface.push(port);
    m.set_decoration_word(port, Location, carrier.start.location);
    if carrier.start.component > 0 {
        m.set_decoration_word(port, Component, carrier.start.component);
    }
    let how = carrier.interpolation();
    for (holds, kind) in
        [(how.is_flat, Flat), (how.is_linear, NoPerspective), (how.is_centroid, Centroid)]
    {
        if holds {
            m.decorate(port, Decoration::new(kind, &[]));
        }
    }
    if carrier.lanes.iter().all(|lane| lane.is_relaxed) {
        m.add_flags(port, Flags::RELAXED);
    }
    let mut names: Vec<&str> =
        carrier.lanes.iter().filter_map(|lane| lane.name.as_deref()).collect();
    names.dedup();
    if !names.is_empty() {
        m.set_name(port, names.join("_").as_bytes());
    }
    port
}

fn lane_type(m: &mut Module, lane: &Lane) -> Type {
    m.intern(TypeKind::Scalar(lane.interpolation.scalar))
}

fn pointer_to(b: &mut Builder, lane: &Lane) -> Value {
    let indices: Values = lane.path.iter().map(|&index| b.module.u32(index)).collect();
    pointer_to_part(b, lane.variable, &indices)
}
