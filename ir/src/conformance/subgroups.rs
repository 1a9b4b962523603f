//! The rules of subgroup ops.

use super::atomics::scope_of;
use super::{Check, float_lanes, int_lanes, is_fixed, lanes_where, require};
use crate::{Module, Op, ScalarKind, Type, Value};
use rspirv::spirv::{self, GroupOperation};

pub fn check(m: &Module, inst: Value) -> Check {
    use Op::*;
    let op = m.op(inst);
    let ty = m.ty(inst);
    let &[scope, ref operands @ ..] = m.args(inst) else { return Ok(()) };
    require(
        matches!(scope_of(m, scope)?, None | Some(spirv::Scope::Subgroup)),
        "has the scope Subgroup",
    )?;
    let is_number =
        |value| lanes_where(m, m.ty(value), |_| true).is_some() || !is_modelled(m, value);
    match (op, operands) {
        (SubgroupElect, _) => require(ty == Type::BOOL, "gives a boolean"),
        (SubgroupAll | SubgroupAny, &[predicate]) => {
            require(ty == Type::BOOL && m.ty(predicate) == ty, "takes and gives a boolean")
        }
        (SubgroupAllEqual, &[value]) => require(
            ty == Type::BOOL && is_number(value),
            "takes a scalar or a vector, and gives a boolean",
        ),
        (SubgroupBallot, &[predicate]) => require(
            m.ty(predicate) == Type::BOOL
                && m.vector_len(ty) == Some(4)
                && m.lane_type(ty) == Type::U32,
            "takes a boolean, and gives a `vec4<u32>`",
        ),
        (_, &[operation, value, ref cluster_size @ ..]) if op.is_subgroup_reduction() => {
            let is_float = matches!(op, SubgroupFAdd | SubgroupFMul | SubgroupFMin | SubgroupFMax);
            let lanes = if is_float { float_lanes(m, value) } else { int_lanes(m, value) };
            require(
                (lanes.is_some() || !is_modelled(m, value)) && m.ty(value) == ty,
                "takes a number of its kind, and gives that type",
            )?;
            check_operation(m, operation, cluster_size)
        }
        (_, &[value, ref lane @ ..]) => {
            require(
                is_number(value) && m.ty(value) == ty,
                "takes a scalar or a vector, and gives that type",
            )?;
            lane.iter().try_for_each(|&lane| check_lane(m, op, lane))
        }
        _ => Ok(()),
    }
}

fn is_modelled(m: &Module, value: Value) -> bool {
    !super::has_opaque_type(m, value)
}

fn check_lane(m: &Module, op: Op, lane: Value) -> Check {
    let lanes = lanes_where(m, m.ty(lane), |scalar| scalar.kind == ScalarKind::Uint);
    require(lanes == Some(1), "picks a lane by an unsigned integer")?;
    require(
        op != Op::SubgroupQuadSwap || (is_fixed(m, lane) && m.bits(lane).is_none_or(|it| it < 3)),
        "takes the constant 0, 1 or 2 as its direction",
    )
}

fn check_operation(m: &Module, operation: Value, cluster_size: &[Value]) -> Check {
    use GroupOperation::*;
    let operation =
        GroupOperation::from_u32(m.word(operation)).ok_or("has an operation that SPIR-V lacks")?;
    match (operation, cluster_size) {
        (Reduce | InclusiveScan | ExclusiveScan, []) => Ok(()),
        (Reduce | InclusiveScan | ExclusiveScan, _) => Err("has too many operands"),
        (ClusteredReduce, &[size]) => require(
            int_lanes(m, size) == Some(1)
                && is_fixed(m, size)
                && m.bits(size).is_none_or(u64::is_power_of_two),
            "takes a constant power of two as the size of a cluster",
        ),
        (_, sizes) => require(!sizes.is_empty(), "has too few operands"),
    }
}
