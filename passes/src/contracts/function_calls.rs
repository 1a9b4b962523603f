//! Two small changes to how functions may be called.

use crate::manager::{Context, Pass};
use crate::utils::instructions;
use planish_ir::spirv::StorageClass;
use planish_ir::{Builder, Flags, Module, Op, Result, Value};

pub static REMOVE_DONT_INLINE: Pass =
    Pass::new("remove-dont-inline", "takes the mark `DontInline` off every function", unmark)
        .knowing_cascades()
        .contract();

pub static FIX_CALL_PARAMS: Pass = Pass::new(
    "fix-func-call-param",
    "passes a part of a variable to a function through a variable of its own",
    pass_whole_variables,
)
.knowing_cascades()
.contract();

fn unmark(m: &mut Module, _: &mut Context) -> Result<bool> {
    let mut changed = false;
    for function in m.functions().to_vec() {
        changed |= m.flags(function.value()).contains(Flags::KEEP);
        m.remove_flags(function.value(), Flags::KEEP);
    }
    Ok(changed)
}

/// SPIR-V wants a pointer argument to be a whole variable. The part is copied in before the call and
/// out after it, which is what an `inout` parameter means in HLSL. Memory that other invocations share
/// cannot be copied, and is passed as it is.
fn pass_whole_variables(m: &mut Module, _: &mut Context) -> Result<bool> {
    let mut changed = false;
    for call in instructions(m) {
        let (Some(view), Some(after)) = (m.as_call(call), m.after(call)) else { continue };
        let arguments: Vec<Value> = view.arguments.to_vec();
        for (index, part) in arguments.into_iter().enumerate() {
            let held = m.pointee_of(part);
            let copy = match m.class_of(part) {
                _ if m.op(part) != Op::Access || !m.is_data(held) => continue,
                Some(StorageClass::Function) => Builder::before(m, call).var(held, None),
                Some(StorageClass::Private) => m.add_global(Op::Global, m.ty(part), &[]),
                _ => continue,
            };
            copy_memory(&mut Builder::before(m, call), copy, part);
            copy_memory(&mut Builder::before(m, after), part, copy);
            m.call_arguments_mut(call)[index] = copy;
            changed = true;
        }
    }
    Ok(changed)
}

fn copy_memory(b: &mut Builder, to: Value, from: Value) {
    let value = b.op(Op::Load, &[from]);
    b.effect(Op::Store, &[to, value]);
}
