//! Small edits of a shader's interface.

use planish_ir::spirv::{BuiltIn, Decoration as Kind, StorageClass};
use planish_ir::{Builder, Function, Module, Op, Type, Value};

/// The instructions of all functions, in program order.
pub fn instructions(m: &Module) -> Vec<Value> {
    let mut all = Vec::new();
    for &function in m.functions() {
        m.walk(m.body(function), &mut |inst| all.push(inst));
    }
    all
}

/// The global variables of one storage class.
pub fn variables(m: &Module, wanted: StorageClass) -> Vec<Value> {
    m.globals()
        .iter()
        .copied()
        .filter(|&global| m.op(global) == Op::Global && m.class_of(global) == Some(wanted))
        .collect()
}

/// The function of a kernel's only entry point.
pub fn entry(m: &Module) -> Function {
    m.entry_points[0].function
}

/// A builder at the start of the entry point.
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
    let is_position = |&global: &Value| m.built_in(global) == Some(BuiltIn::FragCoord);
    if let Some(variable) = m.globals().iter().copied().find(is_position) {
        return variable;
    }
    let vec4 = m.vector(Type::F32, 4);
    let variable = add_variable(m, StorageClass::Input, vec4);
    m.set_decoration_word(variable, Kind::BuiltIn, BuiltIn::FragCoord as u32);
    variable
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
    for decoration in m.decorations(variable).to_vec() {
        m.undecorate(variable, decoration.kind);
    }
    m.entry_points[0].interface.retain(|&listed| listed != variable);
    let mut pointers = instructions(m);
    pointers.retain(|&inst| m.class_of(inst).is_some() && m.variable_behind(inst) == variable);
    pointers.push(variable);
    for pointer in pointers {
        let ty = m.pointer(StorageClass::Private, m.pointee_of(pointer));
        m.set_type(pointer, ty);
    }
}

/// The constant vector of these 32-bit floats.
pub fn floats(m: &mut Module, lanes: &[f32]) -> Value {
    let ty = m.vector(Type::F32, lanes.len());
    m.from_lanes(ty, &lanes.iter().map(|lane| lane.to_bits().into()).collect::<Vec<_>>())
}
