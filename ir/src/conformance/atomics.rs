//! The rules of atomic ops and barriers: their types, scopes and memory semantics.

use super::memory::check_writable;
use super::{Check, Rule, is_fixed, is_int32, require};
use crate::{Module, Op, Type, Value};
use rspirv::spirv::{Capability, MemoryModel, MemorySemantics, Scope, StorageClass};

const ORDERS: MemorySemantics = MemorySemantics::ACQUIRE
    .union(MemorySemantics::RELEASE)
    .union(MemorySemantics::ACQUIRE_RELEASE)
    .union(MemorySemantics::SEQUENTIALLY_CONSISTENT);

const MEMORIES: MemorySemantics = MemorySemantics::UNIFORM_MEMORY
    .union(MemorySemantics::WORKGROUP_MEMORY)
    .union(MemorySemantics::IMAGE_MEMORY)
    .union(MemorySemantics::OUTPUT_MEMORY);

pub fn check(m: &Module, inst: Value) -> Check {
    match (m.op(inst), m.args(inst)) {
        (Op::ControlBarrier, &[execution, memory, semantics]) => {
            require(
                matches!(scope_of(m, execution)?, None | Some(Scope::Workgroup | Scope::Subgroup)),
                "has the execution scope Workgroup or Subgroup",
            )?;
            check_ordering(m, inst, memory, semantics)
        }
        (Op::MemoryBarrier, &[memory, semantics]) => check_ordering(m, inst, memory, semantics),
        (Op::AtomicCompareExchange, &[pointer, scope, equal, unequal, ref values @ ..]) => {
            check_types(m, inst, pointer, values)?;
            check_ordering(m, inst, scope, equal)?;
            check_ordering(m, inst, scope, unequal)?;
            let bits = |semantics| MemorySemantics::from_bits_retain(word_of(m, semantics));
            require(
                !releases(bits(unequal)) && (!acquires(bits(unequal)) || acquires(bits(equal))),
                "cannot release where it fails, or order more there than where it succeeds",
            )
        }
        (_, &[pointer, scope, semantics, ref values @ ..]) => {
            check_types(m, inst, pointer, values)?;
            check_ordering(m, inst, scope, semantics)
        }
        _ => Ok(()),
    }
}

fn word_of(m: &Module, constant: Value) -> u32 {
    m.bits(constant).unwrap_or(0) as u32
}

fn acquires(semantics: MemorySemantics) -> bool {
    semantics.intersects(MemorySemantics::ACQUIRE | MemorySemantics::ACQUIRE_RELEASE)
}

fn releases(semantics: MemorySemantics) -> bool {
    semantics.intersects(MemorySemantics::RELEASE | MemorySemantics::ACQUIRE_RELEASE)
}

/// Whether `operand` is a constant of 32 bits. With cooperative matrices it may be specialized.
fn is_word(m: &Module, operand: Value) -> bool {
    let may_specialize = || {
        m.has_capability(Capability::CooperativeMatrixKHR)
            || m.has_capability(Capability::CooperativeMatrixNV)
    };
    is_int32(m, operand)
        && (m.bits(operand).is_some() || (is_fixed(m, operand) && may_specialize()))
}

/// The scope that an operand names, unless that waits for specialization.
pub fn scope_of(m: &Module, operand: Value) -> Result<Option<Scope>, Rule> {
    require(is_word(m, operand), "takes a 32-bit integer constant as its scope")?;
    let Some(bits) = m.bits(operand) else { return Ok(None) };
    Scope::from_u32(bits as u32).map(Some).ok_or("has a scope that SPIR-V lacks")
}

fn check_types(m: &Module, inst: Value, pointer: Value, values: &[Value]) -> Check {
    use StorageClass::*;
    let op = m.op(inst);
    require(
        matches!(
            m.class_of(pointer),
            Some(Uniform | StorageBuffer | PhysicalStorageBuffer | Workgroup | Image)
                | Some(TaskPayloadWorkgroupEXT | AtomicCounter)
        ),
        "takes a pointer into a buffer, an image or workgroup memory",
    )?;
    let held = match m.pointee(m.ty(pointer)) {
        Some((_, held)) => held,
        None => values.first().map_or(m.ty(inst), |&value| m.ty(value)),
    };
    let only_moves = matches!(op, Op::AtomicLoad | Op::AtomicStore | Op::AtomicExchange);
    let fits = m.shape(held).is_some_and(|shape| {
        let is_integer = shape.scalar.is_int() && shape.lanes() == 1 && shape.scalar.width >= 32;
        let is_float = shape.scalar.is_float() && (shape.lanes() == 1 || shape.scalar.width == 16);
        is_integer || (is_float && only_moves)
    });
    require(fits, "takes a pointer to an integer of 32 or 64 bits")?;
    let result = if op == Op::AtomicStore { Type::VOID } else { held };
    require(m.ty(inst) == result, "gives the type that its pointer points to")?;
    require(
        values.iter().all(|&value| m.ty(value) == held),
        "takes a value of the type that its pointer points to",
    )?;
    if op == Op::AtomicLoad { Ok(()) } else { check_writable(m, pointer) }
}

fn check_ordering(m: &Module, inst: Value, scope: Value, semantics: Value) -> Check {
    let op = m.op(inst);
    let scope = scope_of(m, scope)?;
    let has_model = m.header.memory_model == MemoryModel::Vulkan;
    require(scope != Some(Scope::CrossDevice), "cannot have the scope CrossDevice in Vulkan")?;
    require(
        scope != Some(Scope::QueueFamily) || has_model,
        "has the scope QueueFamily, which needs the Vulkan memory model",
    )?;
    require(is_word(m, semantics), "takes a 32-bit integer constant as its memory semantics")?;
    if m.bits(semantics).is_none() {
        return Ok(());
    }
    let semantics = MemorySemantics::from_bits(word_of(m, semantics))
        .ok_or("has memory semantics that SPIR-V lacks")?;
    check_order(op, scope, semantics)?;
    let of_model = MemorySemantics::MAKE_AVAILABLE
        | MemorySemantics::MAKE_VISIBLE
        | MemorySemantics::OUTPUT_MEMORY
        | MemorySemantics::VOLATILE;
    require(
        has_model || !semantics.intersects(of_model),
        "has memory semantics that need the Vulkan memory model",
    )?;
    require(
        (releases(semantics) || !semantics.contains(MemorySemantics::MAKE_AVAILABLE))
            && (acquires(semantics) || !semantics.contains(MemorySemantics::MAKE_VISIBLE)),
        "needs Release for MakeAvailable, and Acquire for MakeVisible",
    )
}

fn check_order(op: Op, scope: Option<Scope>, semantics: MemorySemantics) -> Check {
    let order = semantics & ORDERS;
    let names_memory = semantics.intersects(MEMORIES);
    require(order.bits().count_ones() <= 1, "has one memory order at most")?;
    require(
        order != MemorySemantics::SEQUENTIALLY_CONSISTENT,
        "cannot be SequentiallyConsistent in Vulkan",
    )?;
    require(op != Op::AtomicLoad || !releases(order), "cannot release")?;
    require(op != Op::AtomicStore || !acquires(order), "cannot acquire")?;
    if order.is_empty() {
        require(op != Op::MemoryBarrier, "needs Acquire, Release or AcquireRelease")?;
        require(!names_memory, "names a kind of memory, and so needs a memory order")
    } else {
        require(scope != Some(Scope::Invocation), "has no memory order in the scope Invocation")?;
        require(names_memory, "has a memory order, and so must name a kind of memory")
    }
}
