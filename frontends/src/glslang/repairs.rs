//! Corrects what glslang 16.6 makes of some of HLSL's methods, once it is in the IR.

use crate::clike::declarations::Declarations;
use crate::clike::names_of;
use planish_ir::spirv::{Decoration, ImageOperands};
use planish_ir::{Builder, HashSet, Module, Op, Subject, Value};

/// Says whether anything changed.
pub fn repair(m: &mut Module, declarations: &Declarations) -> bool {
    let is_byte_buffer =
        |&global: &Value| names_of(m, global).any(|name| declarations.byte_buffers.contains(&name));
    let byte_buffers: HashSet<Value> = m.globals().iter().copied().filter(is_byte_buffer).collect();
    let mut has_changed = lay_out_counters(m);
    m.rewrite(|m, inst| {
        has_changed |= match (m.op(inst), m.args(inst)) {
            (Op::GatherDref, _) => remove_bias(m, inst),
            (Op::ArrayLength, [buffer, ..]) if byte_buffers.contains(buffer) => {
                count_bytes(m, inst)
            }
            (op, _) if (Op::AtomicExchange..=Op::AtomicCompareExchange).contains(&op) => {
                retype_operands(m, inst)
            }
            _ => false,
        };
    });
    has_changed
}

/// The counter of a buffer that is passed to a function gets no offset in its block.
fn lay_out_counters(m: &mut Module) -> bool {
    let counters = m
        .globals()
        .iter()
        .filter(|&&global| m.name(global).is_some_and(|name| name.ends_with("@count")));
    let members = counters
        .filter(|&&counter| m.class_of(counter).is_some())
        .map(|&counter| Subject::Member(m.pointee_of(counter), 0));
    let unplaced: Vec<Subject> =
        members.filter(|&member| !m.has_decoration(member, Decoration::Offset)).collect();
    for &member in &unplaced {
        m.set_decoration_word(member, Decoration::Offset, 0);
    }
    !unplaced.is_empty()
}

/// `GatherCmp` gets its reference a second time, as a bias, which no gather may have.
fn remove_bias(m: &mut Module, gather: Value) -> bool {
    let &[image, coordinate, reference, mask, _bias, ref others @ ..] = m.args(gather) else {
        return false;
    };
    let operands = ImageOperands::from_bits_retain(m.word(mask));
    if !operands.contains(ImageOperands::BIAS) {
        return false;
    }
    let others = others.to_vec();
    let mut args = vec![image, coordinate, reference];
    if operands != ImageOperands::BIAS {
        args.push(m.literal((operands - ImageOperands::BIAS).bits()));
        args.extend(others);
    }
    m.set_args(gather, &args);
    true
}

/// `GetDimensions` of a `ByteAddressBuffer` gets the count of its words, and should that of its bytes.
fn count_bytes(m: &mut Module, length: Value) -> bool {
    let ty = m.ty(length);
    let args = m.copy_args(length);
    let words = Builder::before(m, length).inst(Op::ArrayLength, ty, &args);
    let word_size = m.scalar(ty, 4);
    m.set_op(length, Op::IMul);
    m.set_args(length, &[words, word_size]);
    true
}

/// An `Interlocked` method of a `ByteAddressBuffer` keeps signed operands and results, on memory that is unsigned.
fn retype_operands(m: &mut Module, atomic: Value) -> bool {
    let mut args = m.copy_args(atomic);
    let ty = match m.pointer_operand(atomic) {
        Some(pointer) if m.class_of(pointer).is_some() => m.pointee_of(pointer),
        _ => return false,
    };
    let op = m.op(atomic);
    let value_count = if op == Op::AtomicCompareExchange { 2 } else { 1 };
    for value in args.iter_mut().rev().take(value_count) {
        if m.ty(*value) != ty {
            *value = Builder::before(m, atomic).inst(Op::Bitcast, ty, &[*value]);
        }
    }
    if args[..] == *m.args(atomic) && m.ty(atomic) == ty {
        return false;
    }
    if m.ty(atomic) == ty {
        m.set_args(atomic, &args);
    } else {
        let old = Builder::before(m, atomic).inst(op, ty, &args);
        m.set_op(atomic, Op::Bitcast);
        m.set_args(atomic, &[old]);
    }
    true
}
