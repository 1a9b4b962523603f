//! Mends the types that HLSL front ends let differ before legalization.
//!
//! They pass a pointer into a buffer or into shared memory where a pointer to a local is declared,
//! and store a struct where one of another layout is. A struct gets a `copy_logical`. A pointer gets a
//! `bitcast`, which the IR allows and SPIR-V does not. The pass `fix-storage-class` removes those.

use planish_ir::spirv::StorageClass;
use planish_ir::{Builder, Function, Module, Op, Props, Type, TypeKind, Value};

/// What it cannot mend is left for the verifier to report.
pub(super) fn mend(m: &mut Module) {
    for function in m.functions().to_vec() {
        m.walk_mut(m.body(function), &mut |m, inst| {
            pad_arguments(m, inst);
            fit_operands(m, function, inst);
            quarantine_placeholder(m, inst);
            fit_result(m, inst);
        });
    }
    m.resolve_aliases();
}

/// glslang gives a function a parameter for the counter of each buffer that it takes, and passes no
/// argument for a counter that is never used.
fn pad_arguments(m: &mut Module, inst: Value) {
    let Some(callee) = m.as_call(inst).and_then(|call| m.as_function(call.callee.value())) else {
        return;
    };
    let mut given = m.copy_args(inst).into_iter().peekable();
    let params = m.copy_params(m.body(callee));
    let mut missing = (1 + params.len()).saturating_sub(given.len());
    if missing == 0 {
        return;
    }
    let mut operands: Vec<Value> = given.next().into_iter().collect();
    for param in params {
        let ty = m.ty(param);
        let fits = given.peek().is_some_and(|&argument| m.ty(argument) == ty);
        if missing > 0 && !fits && m.storage_class(ty).is_some() {
            operands.push(m.undef(ty));
            missing -= 1;
        } else {
            operands.extend(given.next());
        }
    }
    m.set_args(inst, &operands);
}

/// The type that each operand of an instruction must have, where its other operands or its result say.
fn wanted_types(m: &Module, function: Function, inst: Value) -> Vec<Option<Type>> {
    let types_of = |values: &[Value]| values.iter().map(|&it| Some(m.ty(it))).collect::<Vec<_>>();
    let ty = m.ty(inst);
    match (m.op(inst), m.args(inst)) {
        (Op::Call, &[callee, ..]) if let Some(callee) = m.as_function(callee) => {
            [vec![None], types_of(m.params(m.body(callee)))].concat()
        }
        (Op::Store, &[pointer, ..]) => vec![None, Some(m.pointee_of(pointer))],
        (Op::Copy, _) => vec![Some(ty)],
        (Op::Select, _) => vec![None, Some(ty), Some(ty)],
        (Op::Construct, parts) => (0..parts.len() as u32).map(|it| m.part_type(ty, it)).collect(),
        (Op::Return, _) => vec![Some(m.ty(function.value()))],
        (Op::Loop, _) if let Some(view) = m.as_loop(inst) => {
            [vec![None, None], types_of(m.params(view.body))].concat()
        }
        (op, _) if op.is(Props::JUMP) => types_of(m.params(m.target(inst))),
        _ => Vec::new(),
    }
}

/// The op that makes a `to` of a `from`, if they differ in a way that legalization allows.
fn conversion(m: &Module, from: Type, to: Type) -> Option<Op> {
    match (m.kind(from), m.kind(to)) {
        _ if from == to => None,
        (TypeKind::Pointer { .. }, TypeKind::Pointer { .. }) => Some(Op::Bitcast),
        (TypeKind::Struct(_), TypeKind::Struct(_))
        | (TypeKind::Array { .. }, TypeKind::Array { .. }) => Some(Op::CopyLogical),
        _ => None,
    }
}

/// glslang fills a struct of integers from a texel as if it were one of floats. To assign a float to an
/// integer means to convert it.
fn truncation(m: &Module, from: Type, to: Type) -> Option<Op> {
    match (m.lane_type(from), m.lane_type(to)) {
        (Type::F32, Type::I32) => Some(Op::FToS),
        (Type::F32, Type::U32) => Some(Op::FToU),
        _ => None,
    }
}

fn fit_operands(m: &mut Module, function: Function, inst: Value) {
    let operands = m.copy_args(inst).into_iter().zip(wanted_types(m, function, inst));
    for (index, (operand, wanted)) in operands.enumerate() {
        let is_store = m.op(inst) == Op::Store;
        if let Some(wanted) = wanted
            && let Some(op) =
                conversion(m, m.ty(operand), wanted)
                    .or(truncation(m, m.ty(operand), wanted).filter(|_| is_store))
        {
            m.args_mut(inst)[index] = Builder::before(m, inst).inst(op, wanted, &[operand]);
        }
    }
}

/// Where glslang lacks a feature, such as reading a swizzle of a matrix, it stores a scalar in place of
/// the vector. That means nothing, so the vector is read from the scalar through a cast that no pass can
/// mend. The module becomes legal only if the value turns out to be unused.
fn quarantine_placeholder(m: &mut Module, inst: Value) {
    let Some(store) = m.as_store(inst) else { return };
    let placeholder = store.value;
    let wanted = m.pointee_of(store.pointer);
    let given = m.ty(placeholder);
    let is_scalar = m.shape(given).is_some() && m.lane_type(given) == given;
    if !is_scalar || !matches!(m.kind(wanted), TypeKind::Vector { .. }) {
        return;
    }
    let pointer_type = m.pointer(StorageClass::Function, wanted);
    let mut b = Builder::before(m, inst);
    let holder = b.var(given, None);
    b.effect(Op::Store, &[holder, placeholder]);
    let cast = b.inst(Op::Bitcast, pointer_type, &[holder]);
    let meaningless = b.inst(Op::Load, wanted, &[cast]);
    if let [_pointer, value, ..] = m.args_mut(inst) {
        *value = meaningless;
    }
}

fn fit_result(m: &mut Module, inst: Value) {
    let op = m.op(inst);
    if !matches!(op, Op::Access | Op::Load) || m.check_signature(inst).is_ok() {
        return;
    }
    let operands = m.copy_args(inst);
    if let Some(implied) = m.result_type(op, &operands)
        && let Some(conversion) = conversion(m, implied, m.ty(inst))
    {
        let right = Builder::replacing(m, inst).inst(op, implied, &operands);
        m.set_op(inst, conversion);
        m.set_args(inst, &[right]);
    }
}
