//! A backend has its own leaf functions. Here the source's stand in for them.

use crate::format::Lanes;
use anyhow::{Context, Result};
use planish::ir::eval::Operand;
use planish::ir::spirv::{Decoration as Kind, ExecutionModel, StorageClass};
use planish::ir::{Builder, Decoration, EntryPoint, Op, Shape, Type};
use planish::runtime::{Interpreter, Job, Lane, Place, Program};

/// Runs the overload of `name` that fits, in a vertex shader that does nothing else.
pub fn call(
    program: &Program,
    job: &Job,
    name: &str,
    shape: Shape,
    operands: &[Operand],
) -> Result<Lanes> {
    let mut m = program.module().clone();
    let held = |ty| program.module().pointee(ty).map_or(ty, |(_, held)| held);
    let function = m.functions().iter().copied().find(|&function| {
        let wanted = m.params(m.body(function)).iter().map(|&param| m.shape(held(m.ty(param))));
        m.function_name(function).as_deref() == Some(name)
            && wanted.eq(operands.iter().map(|operand| Some(operand.shape)))
    });
    let function =
        function.with_context(|| format!("the source has no function `{name}` that fits"))?;
    let main = m.add_function(Type::VOID, &[]);
    let returns = m.ty(function.value());
    let body = m.body(main);
    let mut args = vec![function.value()];
    for (param, operand) in m.copy_params(m.body(function)).into_iter().zip(operands) {
        let ty = m.ty(param);
        let value = m.from_lanes(held(m.ty(param)), operand.lanes);
        args.push(if ty == held(ty) {
            value
        } else {
            Builder::at_end(&mut m, body).var(held(ty), Some(value))
        });
    }
    let pointer = m.pointer(StorageClass::Output, returns);
    let location = m.literal(0);
    let output = m.add_global(Op::Global, pointer, &[]);
    m.decorate(output, Decoration::new(Kind::Location, &[location]));
    let mut b = Builder::at_end(&mut m, body);
    let result = b.inst(Op::Call, returns, &args);
    b.effect(Op::Store, &[output, result]);
    b.effect(Op::Return, &[]);

    let program = Program::new(
        &m,
        &EntryPoint::new(ExecutionModel::Vertex, main, "leaf"),
        program.specialization(),
    )?;
    let mut job = job.clone();
    job.vertices = 1;
    let results = Interpreter::new().run(&program, &job)?;
    Ok(std::array::from_fn(|lane| {
        let values =
            results.outputs.get(&Lane { place: Place::Location(0), component: lane as u32 });
        values.filter(|_| lane < shape.lanes()).and_then(|values| values[0]).unwrap_or(0)
    }))
}
