//! Removes the casts that the reader has put where a front end let two pointer types differ.
//!
//! A cast moves down through each access chain, until it meets a load or a store, which can as well use
//! the pointer that was cast. A function that is passed a cast is inlined first.

use super::inline::inline_all;
use super::is_interpolation;
use crate::analysis::memory::is_plain_access;
use crate::contracts::cases::remove_unused_references;
use crate::contracts::refusal;
use crate::manager::{Context, Pass};
use crate::utils::build::with_layout_of;
use crate::utils::{instructions, used_values};
use planish_ir::{Builder, Module, Op, Result, Value};

pub static FIX_STORAGE_CLASS: Pass = Pass::new(
    "fix-storage-class",
    "gives each pointer the storage class and the layout of the variable that it points into",
    run,
)
.knowing_cascades()
.contract();

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    if !m.may_hold(Op::Bitcast) || !instructions(m).into_iter().any(|inst| m.is_logical_cast(inst))
    {
        return Ok(false);
    }
    let mut changed = sink_casts(m)?;
    let calls = instructions(m).into_iter().filter_map(|inst| m.as_call(inst));
    let calls = calls.filter(|call| call.arguments.iter().any(|&it| m.is_logical_cast(it)));
    let callees = calls.map(|call| call.callee).collect();
    if inline_all(m, cx, callees) {
        m.resolve_aliases();
        sink_casts(m)?;
        changed = true;
    }
    changed |= remove_unused_puns(m);
    remove_unused_references(m);
    Ok(changed)
}

/// Whether an instruction loads a number as another type, which no change of layout can do.
fn is_pun(m: &Module, inst: Value) -> bool {
    let Some(load) = m.as_load(inst).filter(|it| m.is_logical_cast(it.pointer)) else {
        return false;
    };
    let &[pointer] = m.args(load.pointer) else { return false };
    let held = m.pointee_of(pointer);
    held != m.ty(inst) && m.shape(held).is_some()
}

/// `dce` keeps every load through a cast, since it cannot tell what memory that reads.
fn remove_unused_puns(m: &mut Module) -> bool {
    let is_used = used_values(m);
    let mut changed = false;
    for inst in instructions(m) {
        if !is_used[inst] && is_pun(m, inst) && is_plain_access(m, inst) {
            m.remove(inst);
            changed = true;
        }
    }
    changed
}

fn sink_casts(m: &mut Module) -> Result<bool> {
    let mut changed = false;
    for inst in instructions(m) {
        m.resolve_operands(inst);
        changed |= sink_into(m, inst)?;
    }
    m.resolve_aliases();
    Ok(changed)
}

/// Makes an instruction use the pointer behind a cast, and says whether it could.
fn sink_into(m: &mut Module, inst: Value) -> Result<bool> {
    // A pun is left in place, since it may yet turn out to be unused.
    if is_pun(m, inst) {
        return Ok(false);
    }
    let op = m.op(inst);
    let ty = m.ty(inst);
    let mut operands = m.copy_args(inst);
    let place = usize::from(m.as_out_pointer_op(inst).is_some() || op == Op::Opaque);
    let Some(&cast) = operands.get(place).filter(|&&it| m.is_logical_cast(it)) else {
        return Ok(false);
    };
    let &[pointer] = m.args(cast) else { return Ok(false) };
    operands[place] = pointer;
    let held = m.pointee_of(pointer);

    let mut b = Builder::replacing(m, inst);
    let replacement = match op {
        Op::Copy | Op::Bitcast => cast_to(&mut b, pointer, ty),
        Op::Access => {
            let part = b.op(op, &operands);
            cast_to(&mut b, part, ty)
        }
        Op::Load => {
            let loaded = b.op(op, &operands);
            with_layout_of(&mut b, loaded, ty)
        }
        Op::Store => {
            if let [_, value, ..] = &mut operands[..] {
                *value = with_layout_of(&mut b, *value, held);
            }
            b.effect(op, &operands)
        }
        Op::ArrayLength | Op::TexelPointer | Op::ModfStore | Op::FrexpStore => {
            b.inst(op, ty, &operands)
        }
        _ if op.is_atomic() || is_interpolation(op) => b.inst(op, ty, &operands),
        Op::Opaque if b.module.class_of(inst).is_none() => b.inst(op, ty, &operands),
        _ => return Ok(false),
    };
    let is_sound =
        |m: &Module, value: Value| !m.is_placed(value) || m.check_signature(value).is_ok();
    if !is_sound(m, replacement)
        || !m.args(replacement).iter().all(|&it| m.is_module_level(it) || is_sound(m, it))
    {
        return Err(refusal(m, inst, "a pointer is used as one to another type"));
    }
    m.replace(inst, replacement);
    Ok(true)
}

fn cast_to(b: &mut Builder, pointer: Value, ty: planish_ir::Type) -> Value {
    if b.module.ty(pointer) == ty { pointer } else { b.inst(Op::Bitcast, ty, &[pointer]) }
}
