//! Clamps each index of each access chain, so that no pointer leaves its variable. That gives what
//! Vulkan's `robustBufferAccess` does, on a device that lacks it.
//!
//! An index is a signed number, so a negative one becomes zero. The walk is in program order, so the
//! pointer that an array's length is asked of has been clamped already.

use super::refusal;
use crate::manager::{Context, Pass};
use crate::utils::build::{index_as, pointer_to_part};
use crate::utils::instructions;
use crate::utils::types::{indexed_type, lane_width};
use planish_ir::spirv::StorageClass;
use planish_ir::{Builder, Flags, Module, Op, Result, Type, TypeKind, Value};

pub static ROBUST_ACCESS: Pass =
    Pass::new("graphics-robust-access", "clamps every index of an access chain to its array", run)
        .knowing_cascades()
        .idempotent()
        .contract();

fn run(m: &mut Module, _: &mut Context) -> Result<bool> {
    let mut changed = false;
    for inst in instructions(m) {
        if m.class_of(inst) == Some(StorageClass::PhysicalStorageBuffer) {
            return Err(refusal(m, inst, "the bounds of a buffer address are not known"));
        }
        if m.op(inst) == Op::Opaque && m.op_name(inst).ends_with("AccessChain") {
            let message = format!("the bounds of this `{}` are not known", m.op_name(inst));
            return Err(refusal(m, inst, message));
        }
        if m.op(inst) == Op::Access {
            changed |= clamp_chain(m, inst)?;
        }
    }
    Ok(changed)
}

fn clamp_chain(m: &mut Module, chain: Value) -> Result<bool> {
    let original = m.copy_args(chain);
    let Some((&base, indices)) = original.split_first() else { return Ok(false) };
    let root = m.root_of(base);
    let mut path = m.access_path(base);
    let mut operands = vec![base];
    let mut ty = m.pointee_of(base);
    for &index in indices {
        let mut b = Builder::before(m, chain);
        let clamped = match (b.module.kind(ty), b.module.part_count(ty)) {
            (TypeKind::Struct(_), _) => index,
            (_, Some(count)) => clamp_to_constant(&mut b, index, count),
            (TypeKind::Array { len: Some(len), .. }, _) => clamp_to_value(&mut b, index, len),
            _ => match runtime_length(&mut b, root, &path) {
                Some(len) => clamp_to_value(&mut b, index, len),
                None => {
                    return Err(refusal(
                        m,
                        chain,
                        "the length of this array is not known to the shader",
                    ));
                }
            },
        };
        if !m.is_constant(clamped) {
            m.add_flags(clamped, m.flags(index) & Flags::NON_UNIFORM);
        }
        path.push(clamped);
        operands.push(clamped);
        ty = indexed_type(m, ty, index).unwrap_or(Type::VOID);
    }
    m.set_args(chain, &operands);
    Ok(operands[..] != original[..])
}

/// The length of the array with no size that `path` leads to, if it is a member of a block.
fn runtime_length(b: &mut Builder, root: Value, path: &[Value]) -> Option<Value> {
    let (&member, to_block) = path.split_last()?;
    let member = b.module.index_value(member)?;
    let member = b.module.literal(member);
    let block = pointer_to_part(b, root, to_block);
    for &index in to_block {
        b.module.add_flags(block, b.module.flags(index) & Flags::NON_UNIFORM);
    }
    Some(b.inst(Op::ArrayLength, Type::U32, &[block, member]))
}

fn clamp_to_constant(b: &mut Builder, index: Value, count: u32) -> Value {
    let m = &mut *b.module;
    let ty = m.ty(index);
    let Some(scalar) = m.shape(ty).map(|shape| shape.scalar) else { return index };
    let last = u64::from(count - 1).min(scalar.mask() >> 1);
    if let Some(bits) = m.bits(index) {
        return m.scalar(ty, scalar.signed(bits).clamp(0, last as i64) as u64);
    }
    let [low, high] = [0, last].map(|bits| m.scalar(ty, bits));
    b.op(Op::SClamp, &[index, low, high])
}

/// An empty array has no index that is right, and gets zero.
fn clamp_to_value(b: &mut Builder, index: Value, len: Value) -> Value {
    let types = [index, len].map(|value| b.module.ty(value));
    let ty = types.into_iter().find(|&ty| lane_width(b.module, ty) == 64).unwrap_or(Type::U32);
    let index = index_as(b, index, ty);
    let len = index_as(b, len, ty);
    let [zero, one] = [0, 1].map(|bits| b.module.scalar(ty, bits));
    let nonzero_len = b.op(Op::UMax, &[len, one]);
    let last = b.op(Op::ISub, &[nonzero_len, one]);
    let not_negative = b.op(Op::SMax, &[index, zero]);
    b.op(Op::UMin, &[not_negative, last])
}
