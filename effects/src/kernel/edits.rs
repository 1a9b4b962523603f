//! Small edits of a shader's interface.

use planish_ir::spirv::{BuiltIn, Decoration as Kind, StorageClass};
use planish_ir::{Builder, Function, Module, Op, Type, Value};

pub fn instructions(m: &Module) -> Vec<Value> {
    let mut all = Vec::new();
    m.functions().iter().for_each(|&function| m.walk(m.body(function), &mut |inst| all.push(inst)));
    all
}

/// The variable that a pointer or a handle comes of.
pub fn root(m: &Module, mut value: Value) -> Value {
    while matches!(m.op(value), Op::Access | Op::Copy | Op::Load | Op::Combine | Op::ImageOf) {
        value = m.arg(value, 0);
    }
    value
}

pub fn class(m: &Module, pointer: Value) -> Option<StorageClass> {
    m.pointee(m.ty(pointer)).map(|pointee| pointee.0)
}

pub fn variables(m: &Module, wanted: StorageClass) -> Vec<Value> {
    m.globals()
        .iter()
        .copied()
        .filter(|&global| m.op(global) == Op::Global && class(m, global) == Some(wanted))
        .collect()
}

/// A kernel has exactly one.
pub fn entry(m: &Module) -> Function {
    m.entry_points[0].function
}

/// Builds what runs before all else.
pub fn prologue(m: &mut Module) -> Builder<'_> {
    let body = m.body(entry(m));
    let first = m.first(body).unwrap_or(body.value());
    Builder::before(m, first)
}

pub fn add_variable(m: &mut Module, class: StorageClass, ty: Type) -> Value {
    let pointer = m.pointer(class, ty);
    m.add_global(Op::Global, pointer, &[])
}

/// The variable of a fragment's position. It is added if there is none.
pub fn position(m: &mut Module) -> Value {
    m.globals()
        .iter()
        .copied()
        .find(|&global| m.built_in(global) == Some(BuiltIn::FragCoord))
        .unwrap_or_else(|| {
            let vec4 = m.vector(Type::F32, 4);
            let variable = add_variable(m, StorageClass::Input, vec4);
            m.set_decoration_word(variable, Kind::BuiltIn, BuiltIn::FragCoord as u32);
            variable
        })
}

/// Builds the fragment's x and y.
pub fn load_position(b: &mut Builder, position: Value) -> Value {
    let whole = b.op(Op::Load, &[position]);
    let lanes = [0, 1].map(|lane| b.extract(whole, &[lane]));
    let vec2 = b.module.vector(Type::F32, 2);
    b.inst(Op::Construct, vec2, &lanes)
}

/// Turns an input or an output into a private variable.
pub fn privatize(m: &mut Module, variable: Value) {
    m.decorations(variable)
        .to_vec()
        .into_iter()
        .for_each(|decoration| m.undecorate(variable, decoration.kind));
    m.entry_points[0].interface.retain(|&listed| listed != variable);
    let derived = instructions(m)
        .into_iter()
        .filter(|&inst| class(m, inst).is_some() && root(m, inst) == variable);
    for pointer in derived.chain([variable]).collect::<Vec<_>>() {
        let ty = m.pointer(StorageClass::Private, m.pointee_of(pointer));
        m.set_type(pointer, ty);
    }
}

pub fn floats(m: &mut Module, lanes: &[f32]) -> Value {
    let ty = m.vector(Type::F32, lanes.len());
    m.from_lanes(ty, &lanes.iter().map(|lane| lane.to_bits().into()).collect::<Vec<_>>())
}
