//! Generates the vertex stage that covers the frame and feeds a fragment shader's inputs.

use planish_ir::spirv::{BuiltIn, Decoration as Kind, ExecutionModel, StorageClass};
use planish_ir::{Builder, Decoration, EntryPoint, Function, Module, Op, Result, Type, Value};
use planish_runtime::{Job, Place, Port, Program, unsupported};

/// `u` and `v` at the corners of one triangle that holds the whole frame.
const CORNERS: [[f64; 2]; 3] = [[0.0, 0.0], [2.0, 0.0], [0.0, 2.0]];

/// A module with the types of `source` and an entry point with an empty body. A port that is made in it
/// can have the very type of the one that it meets in `source`.
pub fn empty_stage(source: &Module, stage: ExecutionModel) -> (Module, Function) {
    let mut m = source.clone();
    m.entry_points.clear();
    m.header.modes.clear();
    m.retain_functions(|_| false);
    m.retain_globals(|global| source.op(global) != Op::Global);
    let main = m.add_function(Type::VOID, &[]);
    m.entry_points.push(EntryPoint::new(stage, main, "main"));
    (m, main)
}

pub fn generate(program: &Program, job: &Job) -> Result<Vec<u32>> {
    let (mut m, main) = empty_stage(program.module(), ExecutionModel::Vertex);
    let vec4 = m.vector(Type::F32, 4);
    let index = built_in(&mut m, StorageClass::Input, Type::U32, BuiltIn::VertexIndex);
    let position = built_in(&mut m, StorageClass::Output, vec4, BuiltIn::Position);
    let mut stores = CORNERS.map(|[u, v]| {
        let lanes =
            [2.0 * u - 1.0, 2.0 * v - 1.0, 0.5, 1.0].map(|lane| (lane as f32).to_bits().into());
        vec![[position, m.from_lanes(vec4, &lanes)]]
    });
    let variables = program.interface().inputs.chunk_by(|a, b| a.variable == b.variable);
    for ports in variables.filter(|ports| matches!(ports[0].lane.place, Place::Location(_))) {
        let ty = m.pointee_of(ports[0].variable);
        let output = twin(&mut m, ports[0].variable, StorageClass::Output, ty);
        for (stores, corner) in stores.iter_mut().zip(CORNERS) {
            let bits =
                |port: &Port| job.inputs.get(&port.lane).map_or(0, |ramp| ramp.at(port, corner));
            stores.push([output, constant(&mut m, ty, &mut ports.iter().map(bits))?]);
        }
    }

    let body = m.body(main);
    let index = Builder::at_end(&mut m, body).op(Op::Load, &[index]);
    for (corner, stores) in (0..).zip(stores) {
        let corner = m.u32(corner);
        let mut b = Builder::at_end(&mut m, body);
        let is_here = b.op(Op::IEq, &[index, corner]);
        let (branch, arms) = b.if_else(is_here);
        for store in stores {
            Builder::at_end(&mut m, arms[0]).effect(Op::Store, &store);
        }
        for arm in arms {
            Builder::at_end(&mut m, arm).exit(branch, &[]);
        }
    }
    Builder::at_end(&mut m, body).effect(Op::Return, &[]);
    planish_spirv::write(m)
}

pub fn built_in(m: &mut Module, class: StorageClass, ty: Type, which: BuiltIn) -> Value {
    let pointer = m.pointer(class, ty);
    let word = m.literal(which as u32);
    let variable = m.add_global(Op::Global, pointer, &[]);
    m.decorate(variable, Decoration::new(Kind::BuiltIn, &[word]));
    variable
}

/// A port of the other stage that matches `port`, and holds a `ty`.
pub fn twin(m: &mut Module, port: Value, class: StorageClass, ty: Type) -> Value {
    let pointer = m.pointer(class, ty);
    let twin = m.add_global(Op::Global, pointer, &[]);
    m.copy_metadata(port, twin);
    m.add_flags(twin, m.flags(port) & planish_ir::Flags::RELAXED);
    twin
}

fn constant(m: &mut Module, ty: Type, scalars: &mut impl Iterator<Item = u64>) -> Result<Value> {
    let cannot = || unsupported("the Vulkan runner cannot feed an input of this type");
    if !m.is_data(ty) {
        return Err(cannot());
    }
    if m.shape(ty).is_some_and(|shape| shape.lanes() == 1) {
        return Ok(m.scalar(ty, scalars.next().unwrap_or(0)));
    }
    let count = m.part_count(ty).ok_or_else(cannot)?;
    let parts =
        (0..count).map(|index| constant(m, m.part_type(ty, index).ok_or_else(cannot)?, scalars));
    let parts = parts.collect::<Result<Vec<_>>>()?;
    Ok(m.composite(ty, &parts))
}
