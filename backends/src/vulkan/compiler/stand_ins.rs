//! The other stage of a pipeline, for a vertex or a fragment shader that comes alone.
//!
//! A driver links the stages. It would fold a constant or a repeated output into the fragment shader,
//! and would remove an output that nothing reads. So the vertex stand-in gives each scalar a value of its
//! own that depends on the vertex, and the fragment stand-in adds up all that it is given.

use super::StageCode;
use crate::vulkan::vertex_stage::{built_in, empty_stage, twin};
use planish_ir::spirv::{self, BuiltIn, ExecutionModel, StorageClass};
use planish_ir::{
    Builder, Decoration, ExecutionMode, Module, Op, PortVector, Result, Scalar, Type, Value, Values,
};
use planish_runtime::unsupported;

/// Each vector of the inputs or the outputs that the entry point lists, with its variable.
pub fn vectors_of(m: &Module, class: StorageClass) -> Result<Vec<(Value, PortVector)>> {
    let entry = &m.entry_points[0];
    let mut all = Vec::new();
    for port in m.user_ports(class).into_iter().filter(|port| entry.interface.contains(port)) {
        let vectors = m.port_vectors(port, entry.stage);
        let vectors = vectors.ok_or_else(|| unsupported("a stage's variable has no location"))?;
        all.extend(vectors.into_iter().map(|vector| (port, vector)));
    }
    Ok(all)
}

/// A vertex stage that feeds `fragment`.
pub fn before(fragment: &StageCode) -> Result<StageCode> {
    let source = &fragment.module;
    let (mut m, main) = empty_stage(source, ExecutionModel::Vertex);
    let vec4 = m.vector(Type::F32, 4);
    let index = built_in(&mut m, StorageClass::Input, Type::U32, BuiltIn::VertexIndex);
    let position = built_in(&mut m, StorageClass::Output, vec4, BuiltIn::Position);
    let body = m.body(main);
    let b = &mut Builder::at_end(&mut m, body);
    let mut state = b.op(Op::Load, &[index]);
    let corner = scrambled(b, &mut state, vec4);
    b.effect(Op::Store, &[position, corner]);
    for vectors in vectors_of(source, StorageClass::Input)?.chunk_by(|a, b| a.0 == b.0) {
        let input = vectors[0].0;
        let ty = source.port_type(input, ExecutionModel::Fragment);
        let output = twin(b.module, input, StorageClass::Output, ty);
        b.module.undecorate(output, spirv::Decoration::PerVertexKHR);
        for (_, vector) in vectors {
            let value = scrambled(b, &mut state, vector.ty);
            let pointer = pointer_to(b, output, vector);
            b.effect(Op::Store, &[pointer, value]);
        }
    }
    b.effect(Op::Return, &[]);
    finish(m)
}

/// A fragment stage that reads all the outputs of `vertex`.
pub fn after(vertex: &StageCode) -> Result<StageCode> {
    use spirv::Decoration::{Flat, Location, Offset, XfbBuffer, XfbStride};
    let source = &vertex.module;
    let (mut m, function) = empty_stage(source, ExecutionModel::Fragment);
    let mode = spirv::ExecutionMode::OriginUpperLeft.into();
    m.header.modes.push(ExecutionMode { function, mode, operands: Vec::new() });
    let pointer = m.pointer(StorageClass::Output, Type::F32);
    let colour = m.add_global(Op::Global, pointer, &[]);
    m.set_decoration_word(colour, Location, 0);
    let mut sum = m.f32(0.0);
    let body = m.body(function);
    let b = &mut Builder::at_end(&mut m, body);
    for vectors in vectors_of(source, StorageClass::Output)?.chunk_by(|a, b| a.0 == b.0) {
        let output = vectors[0].0;
        let input = twin(b.module, output, StorageClass::Input, source.pointee_of(output));
        for feedback in [XfbBuffer, XfbStride, Offset] {
            b.module.undecorate(input, feedback);
        }
        for (_, vector) in vectors {
            let scalar = scalar_of(source, vector.ty);
            if !scalar.is_float() || scalar.width == 64 {
                b.module.decorate(input, Decoration::new(Flat, &[]));
            }
            let pointer = pointer_to(b, input, vector);
            let loaded = b.op(Op::Load, &[pointer]);
            sum = add_lanes(b, sum, loaded);
        }
    }
    b.effect(Op::Store, &[colour, sum]);
    b.effect(Op::Return, &[]);
    finish(m)
}

fn finish(mut m: Module) -> Result<StageCode> {
    m.mark_features_stale();
    m.declare_features();
    let words = planish_spirv::write(m)?;
    StageCode::new(&words, planish_spirv::read_with(&words, None)?.module, 0)
}

fn scalar_of(m: &Module, ty: Type) -> Scalar {
    m.shape(ty).map_or(Scalar::BOOL, |shape| shape.scalar)
}

fn pointer_to(b: &mut Builder, port: Value, vector: &PortVector) -> Value {
    let mut operands = Values::from_slice(&[port]);
    operands.extend(vector.path.iter().map(|&index| b.module.u32(index)));
    b.op(Op::Access, &operands)
}

/// A scalar or a vector whose lanes are the next values of `state`, which is squared and stepped.
fn scrambled(b: &mut Builder, state: &mut Value, ty: Type) -> Value {
    let lane_type = b.module.lane_type(ty);
    let conversion = match scalar_of(b.module, ty) {
        scalar if scalar.is_float() => Op::UToF,
        scalar if scalar.width == 32 => Op::Bitcast,
        _ => Op::SConvert,
    };
    let step = b.module.u32(12_345);
    let mut lanes = Values::new();
    for _ in 0..b.module.vector_len(ty).unwrap_or(1) {
        let square = b.op(Op::IMul, &[*state, *state]);
        *state = b.op(Op::IAdd, &[square, step]);
        lanes.push(b.inst(conversion, lane_type, &[*state]));
    }
    if let [only] = lanes[..] { only } else { b.inst(Op::Construct, ty, &lanes) }
}

fn add_lanes(b: &mut Builder, mut sum: Value, vector: Value) -> Value {
    let ty = b.module.ty(vector);
    let conversion = match scalar_of(b.module, ty) {
        scalar if !scalar.is_float() => Op::SToF,
        scalar if scalar.width == 32 => Op::Copy,
        _ => Op::FConvert,
    };
    let len = b.module.vector_len(ty);
    for index in 0..len.unwrap_or(1) as u32 {
        let lane = if len.is_some() { b.extract(vector, &[index]) } else { vector };
        let float = b.inst(conversion, Type::F32, &[lane]);
        sum = b.op(Op::FAdd, &[sum, float]);
    }
    sum
}
