//! Inlines the functions that cannot be legal on their own, even those marked `DontInline`.

use super::{holders, misplaced_operand, offsets};
use crate::analysis::callees_first;
use crate::manager::{Context, Pass};
use crate::transforms::inline::inline;
use planish_ir::spirv::StorageClass;
use planish_ir::{Function, HashSet, Module, Op, Result, Value};

pub static INLINE_OPAQUE: Pass = Pass::new(
    "inline-opaque",
    "inlines each function that takes, returns or keeps a handle or a pointer to a buffer",
    run,
)
.knowing_cascades()
.contract();

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    let holds = holders(m);
    let is_illegal_param = |&param: &Value| match m.pointee(m.ty(param)) {
        Some((StorageClass::Function | StorageClass::Private, held)) => holds[held],
        _ => holds[m.ty(param)],
    };
    let is_private_holder =
        |&it: &Value| m.class_of(it) == Some(StorageClass::Private) && holds[m.pointee_of(it)];

    let mut illegal = HashSet::<Function>::default();
    // Those that need something of their callers. When one is inlined, its caller has that need.
    let mut dependent = HashSet::<Function>::default();
    for function in callees_first(m) {
        let body = m.body(function);
        let mut is_dependent = false;
        m.walk(body, &mut |inst| {
            is_dependent |= m.args(inst).iter().any(is_private_holder)
                || misplaced_operand(m, inst).is_some()
                || offsets::has_illegal_offset(m, inst);
            if let Some(call) = m.as_call(inst) {
                is_dependent |= dependent.contains(&call.callee);
                if call.arguments.iter().any(|&argument| is_illegal_argument(m, argument)) {
                    illegal.insert(call.callee);
                }
            }
        });
        if is_dependent {
            dependent.insert(function);
        }
        if is_dependent
            || holds[m.ty(function.value())]
            || m.params(body).iter().any(is_illegal_param)
        {
            illegal.insert(function);
        }
    }
    Ok(inline_all(m, cx, illegal))
}

/// Whether an argument is a pointer that SPIR-V does not let a call pass.
pub(super) fn is_illegal_argument(m: &Module, argument: Value) -> bool {
    let is_part = m.op(argument) == Op::Access
        && m.class_of(argument) != Some(StorageClass::UniformConstant)
        && super::is_fixed_reference(m, m.ty(argument));
    is_part || m.is_logical_cast(argument)
}

/// Inlines these functions, and those that they hand one of their pointers on to. Once it is inlined,
/// such a pointer may be a part or a cast too.
pub(super) fn inline_all(
    m: &mut Module,
    cx: &mut Context,
    mut functions: HashSet<Function>,
) -> bool {
    for caller in callees_first(m).into_iter().rev() {
        if !functions.contains(&caller) {
            continue;
        }
        m.walk(m.body(caller), &mut |inst| {
            let is_handed_on =
                |&it: &Value| m.class_of(it).is_some() && m.op(m.root_of(it)) == Op::Param;
            if let Some(call) = m.as_call(inst)
                && call.arguments.iter().any(is_handed_on)
            {
                functions.insert(call.callee);
            }
        });
    }
    !functions.is_empty() && inline(m, cx, Some(&functions))
}
