//! Adds the test and the counter of each site.

use crate::sites::{Site, from_root};
use planish_sdk::spirv::{MemoryModel, MemorySemantics, Scope};
use planish_sdk::{Builder, Module, Op, Type, TypeKind, Value};
use std::collections::HashMap;

pub fn apply(m: &Module, sites: &[Site], counters: Value) {
    let originals = m.find(&[]);
    // Under the Vulkan memory model, the scope `Device` is a feature that a device may lack.
    let is_vulkan_model = m.header().memory_model == MemoryModel::Vulkan as u32;
    let scope = m.u32(if is_vulkan_model { Scope::QueueFamily } else { Scope::Device } as u32);
    let relaxed = m.u32(MemorySemantics::RELAXED.bits());
    let mut conditions = HashMap::<Value, Vec<Value>>::new();
    for (number, site) in (0..).zip(sites) {
        let b = m.before(site.inst);
        let mut operands = m.operands(site.inst);
        let index = operands[site.position];
        let len = site.len.unwrap_or_else(|| runtime_length(m, b, &operands[..site.position]));
        let is_in_range = is_below(m, b, index, len);

        let on_fault = b.when(b.not(is_in_range));
        let counter = on_fault.access(counters, &[m.u32(0), m.u32(number)]);
        on_fault.atomic_add(counter, scope, relaxed, m.u32(1));

        operands[site.position] = b.select(is_in_range, index, m.zero(m.type_of(index)));
        m.set_operands(site.inst, &operands);
        if m.op(site.inst) == Op::Access {
            conditions.entry(site.inst).or_default().push(is_in_range);
        }
    }
    for &inst in originals {
        let pointer = m.operands(inst).first().copied();
        let Some(held) = pointer.and_then(|pointer| conditions.get(&pointer)).cloned() else {
            continue;
        };
        match m.op(inst) {
            Op::Access => conditions.entry(inst).or_default().extend(held),
            Op::Load | Op::Store => skip_unless(m, inst, &held),
            op if op.name().starts_with("atomic_") => skip_unless(m, inst, &held),
            _ => {}
        }
    }
}

fn runtime_length(m: &Module, b: Builder, chain: &[Value]) -> Value {
    let word = |member| m.bits(member) as u32;
    match from_root(m, chain)[..] {
        [block, member] => b.array_length(block, word(member)),
        [all, ref which @ .., member] => b.array_length(b.access(all, which), word(member)),
        _ => unreachable!("a site's runtime array is a member of a block"),
    }
}

/// `0 <= index < len`. An index is signed, whatever its type says.
fn is_below(m: &Module, b: Builder, mut index: Value, mut len: Value) -> Value {
    let width = |value| match m.kind(m.type_of(value)) {
        TypeKind::Sint(width) | TypeKind::Uint(width) => width,
        _ => 32,
    };
    let wider = width(index).max(width(len));
    if width(index) < wider {
        index = b.sconvert(m.make_type(TypeKind::Sint(wider)), index);
    }
    if width(len) < wider {
        len = b.uconvert(m.make_type(TypeKind::Uint(wider)), len);
    }
    b.ult(index, len)
}

fn skip_unless(m: &Module, inst: Value, conditions: &[Value]) {
    let ty = m.type_of(inst);
    let has_result = m.kind(ty) != TypeKind::Void;
    if has_result && !can_merge(m, ty) {
        return;
    }
    let b = m.before(inst);
    let all = conditions[1..].iter().fold(conditions[0], |so_far, &next| b.and(so_far, next));
    m.make_conditional(inst, all, has_result.then(|| m.zero(ty)));
}

/// Whether a branch can give a `ty`. A handle cannot be merged, and a narrow number only with a
/// feature that the device may lack. A load of those reads element 0.
fn can_merge(m: &Module, ty: Type) -> bool {
    match m.kind(ty) {
        TypeKind::Bool => true,
        TypeKind::Sint(width) | TypeKind::Uint(width) | TypeKind::Float(width) => width >= 32,
        TypeKind::Vector { lane: part, .. }
        | TypeKind::Matrix { column: part, .. }
        | TypeKind::Array { element: part, .. } => can_merge(m, part),
        TypeKind::Struct(members) => members.iter().all(|&member| can_merge(m, member)),
        _ => false,
    }
}
