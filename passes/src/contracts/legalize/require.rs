//! Fails on the first thing that legalization should have removed, and says where the source has it.

use super::inline::is_illegal_argument;
use super::offsets::has_illegal_offset;
use super::{holders, is_interpolation, misplaced_operand};
use crate::contracts::{refusal, shown};
use crate::manager::{Context, Pass};
use crate::utils::flow::edge_target;
use crate::utils::instructions;
use crate::utils::types::is_aggregate;
use planish_ir::spirv::StorageClass;
use planish_ir::{Module, Op, Result, Table, Type, Value};

pub static REQUIRE_LEGAL: Pass = Pass::new(
    "require-legal",
    "fails if the module has anything that only HLSL before legalization may",
    run,
)
.knowing_cascades()
.checking()
.contract();

fn run(m: &mut Module, _: &mut Context) -> Result<bool> {
    let holds = holders(m);
    for inst in instructions(m) {
        if let Some(fault) = fault_of(m, inst, &holds) {
            return Err(refusal(m, inst, format!("this cannot be made legal: {fault}")));
        }
    }
    Ok(false)
}

fn fault_of(m: &Module, inst: Value, holds: &Table<Type, bool>) -> Option<String> {
    let op = m.op(inst);
    let is_in_memory = |&pointer: &Value| {
        holds[m.pointee_of(pointer)] && m.class_of(pointer) != Some(StorageClass::UniformConstant)
    };
    if let Some(&pointer) = m.args(inst).iter().find(|&it| is_in_memory(it)) {
        return Some(format!(
            "{} holds a resource, and is no descriptor",
            shown(m, m.root_of(pointer))
        ));
    }
    let is_unassigned = |&it: &Value| holds[m.ty(it)] && m.is_constant(it);
    let is_passed_whole = |&it: &Value| holds[m.ty(it)] && is_aggregate(m, m.ty(it));
    let fault = match op {
        _ if m.args(inst).iter().any(is_unassigned) => "a resource is used that was never assigned",
        _ if m.is_logical_cast(inst) => "a pointer is used as one of another type or storage class",
        _ if has_illegal_offset(m, inst) => "a texel offset is not a constant",
        _ if is_interpolation(op) && misplaced_operand(m, inst).is_some() => {
            "what is interpolated is not an input"
        }
        _ if misplaced_operand(m, inst).is_some() => {
            "the image of an atomic op is not a descriptor"
        }
        Op::Construct | Op::Insert if holds[m.ty(inst)] => {
            "a resource is kept in an array or a struct"
        }
        Op::Select if holds[m.ty(inst)] => "a resource is chosen at run time",
        Op::Return if m.args(inst).iter().any(|&it| holds[m.ty(it)]) => {
            "a function returns a resource"
        }
        Op::Call
            if m.args(inst).iter().any(|it| {
                is_illegal_argument(m, *it) || is_passed_whole(it) || is_buffer(m, *it, holds)
            }) =>
        {
            "a call passes a buffer, a part of a variable, or a struct of resources"
        }
        _ if edge_target(m, inst).is_some()
            && m.edge_args(inst).iter().any(|&it| holds[m.ty(it)]) =>
        {
            "a resource is chosen at run time"
        }
        _ => return None,
    };
    Some(fault.into())
}

/// Whether a value is a pointer into a storage class that no call may pass.
fn is_buffer(m: &Module, value: Value, holds: &Table<Type, bool>) -> bool {
    use StorageClass::*;
    holds[m.ty(value)]
        && matches!(
            m.class_of(value),
            Some(Uniform | StorageBuffer | PushConstant | Input | Output)
        )
}
