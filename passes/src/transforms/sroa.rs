//! Scalar replacement of aggregates (SROA): gives each part of a local struct or array a variable of
//! its own. Unlike LLVM's pass of that name it builds no SSA form, which is left to `promote`.
//!
//! Each round finds the variables that can be split, and takes one level off their types. An access
//! chain then starts at the part that its first index picked. A load or a store of the whole becomes
//! one for each part. Rounds go on until nothing is left to split.
//!
//! A variable is split only if every use is a plain load, a plain store, or an access chain whose
//! first index is a constant in range. No pointer can then lead from one part into another.

use super::private_to_local::{PRIVATES, private_to_local};
use crate::analysis::{Analyses, memory};
use crate::manager::{Context, Pass, PassOption};
use crate::utils::bodies;
use planish_ir::debug::Record;
use planish_ir::spirv::Decoration;
use planish_ir::views::Access;
use planish_ir::{
    Block, Builder, Flags, HashMap, HashSet, Module, Op, Result, Type, TypeKind, Value, Values,
};

const MAX: PassOption =
    PassOption::number("max", 100, "the most parts of a variable that is split");

pub static SROA: Pass =
    Pass::new("sroa", "splits local structs and arrays into one variable for each part", run)
        .knowing_cascades()
        .with_options(&[MAX, PRIVATES.option])
        .preserving(Analyses::CALL_GRAPH.union(Analyses::LOOPS))
        .idempotent();

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    let changed = private_to_local(m, cx);
    if !m.may_hold(Op::Var) {
        return Ok(changed);
    }
    let most_parts = cx.option(&MAX);
    Ok(split_variables(m, |_, _| most_parts) || changed)
}

/// Splits each variable that has no more parts than `most_parts` gives for its type. It says whether
/// there was any.
pub fn split_variables(m: &mut Module, most_parts: impl Fn(&Module, Type) -> u32) -> bool {
    let mut changed = false;
    for body in bodies(m) {
        loop {
            let variables = variables_to_split(m, body, &most_parts);
            if variables.is_empty() {
                break;
            }
            split(m, body, &variables);
            changed = true;
        }
    }
    changed
}

/// The variables that can be split and gain by it. One that is only used whole gains nothing, unless
/// it holds a handle, which `promote` can take only on its own.
fn variables_to_split(
    m: &Module,
    body: Block,
    most_parts: impl Fn(&Module, Type) -> u32,
) -> HashSet<Value> {
    // The candidates that have not escaped so far, each with whether it gains.
    let mut gains = HashMap::<Value, bool>::default();
    m.walk(body, &mut |inst| {
        if m.op(inst) == Op::Var && is_candidate(m, inst, most_parts(m, m.pointee_of(inst))) {
            gains.insert(inst, !m.is_plain(m.pointee_of(inst)));
            return;
        }
        if gains.is_empty() || m.op(inst).is_arithmetic() {
            return;
        }
        let mut escaping = m.args(inst);
        if let Some((pointer, others)) = m.split_pointer_operand(inst)
            && m.op(pointer) == Op::Var
        {
            if memory::is_plain_access(m, inst) {
                escaping = others;
            } else if part_picked_by(m, inst).is_some() {
                escaping = others;
                gains.entry(pointer).and_modify(|gains| *gains = true);
            }
        }
        for operand in escaping {
            if m.op(*operand) == Op::Var {
                gains.remove(operand);
            }
        }
    });
    gains.into_iter().filter(|&(_, gains)| gains).map(|(variable, _)| variable).collect()
}

fn is_candidate(m: &Module, variable: Value, most_parts: u32) -> bool {
    let ty = m.pointee_of(variable);
    matches!(m.kind(ty), TypeKind::Struct(_) | TypeKind::Array { .. })
        && m.part_count(ty).is_some_and(|count| (1..=most_parts).contains(&count))
        && m.initializer(variable).is_none_or(|initializer| m.is_constant(initializer))
        && !m.has_decoration(variable, Decoration::Volatile)
}

/// For an access chain whose first index is a constant in range: that index, and the later ones.
fn part_picked_by(m: &Module, inst: Value) -> Option<(usize, &[Value])> {
    let Access { base, indices, .. } = m.as_access(inst)?;
    let (&first, later) = indices.split_first()?;
    let part = m.index_value(first)?;
    (part < m.part_count(m.pointee_of(base))?).then_some((part as usize, later))
}

/// Replaces each of `variables` with its parts.
fn split(m: &mut Module, body: Block, variables: &HashSet<Value>) {
    let mut parts_of = HashMap::<Value, Values>::default();
    m.walk_mut(body, &mut |m, inst| {
        if m.op(inst) == Op::Var && variables.contains(&inst) {
            parts_of.insert(inst, split_variable(m, inst));
        } else if let Some(pointer) = m.pointer_operand(inst)
            && let Some(parts) = parts_of.get(&pointer)
        {
            match m.op(inst) {
                Op::Load => split_load(m, inst, parts),
                Op::Store => split_store(m, inst, parts),
                _ => rebase_access(m, inst, parts),
            }
        }
    });
    m.resolve_aliases();
    m.edit_records(body, |_, records| split_declares(records, &parts_of));
}

/// Tells a debugger which part of a source variable each new variable is.
fn split_declares(records: &mut Vec<Record>, parts_of: &HashMap<Value, Values>) {
    for record in std::mem::take(records) {
        let Some(parts) = record.value.and_then(|variable| parts_of.get(&variable)) else {
            records.push(record);
            continue;
        };
        for (index, &part) in (0..).zip(parts) {
            let mut declare = Record { value: Some(part), ..record.clone() };
            declare.indices.push(index);
            records.push(declare);
        }
    }
}

/// Declares a variable for each part of `variable`, in its place.
fn split_variable(m: &mut Module, variable: Value) -> Values {
    let ty = m.pointee_of(variable);
    let whole_initializer = m.initializer(variable);
    let mut parts = Values::new();
    for index in 0..m.part_count(ty).unwrap_or(0) {
        let initializer = whole_initializer.and_then(|whole| m.constant_part(whole, index));
        let initializer = initializer.filter(|&part| m.op(part) != Op::Undef);
        let part_type = m.part_type(ty, index).unwrap_or(ty);
        parts.push(Builder::replacing(m, variable).var(part_type, initializer));
    }
    m.remove(variable);
    parts
}

fn split_load(m: &mut Module, load: Value, parts: &[Value]) {
    let ty = m.ty(load);
    let mut b = Builder::replacing(m, load);
    let values: Values = parts.iter().map(|&part| b.op(Op::Load, &[part])).collect();
    let whole = b.inst(Op::Construct, ty, &values);
    m.replace(load, whole);
}

fn split_store(m: &mut Module, store: Value, parts: &[Value]) {
    let Some(whole) = m.as_store(store).map(|store| store.value) else { return };
    for (index, &part) in (0..).zip(parts) {
        let constant = m.constant_part(whole, index);
        let mut b = Builder::before(m, store);
        let value = constant.unwrap_or_else(|| b.extract(whole, &[index]));
        b.effect(Op::Store, &[part, value]);
    }
    m.remove(store);
}

/// Makes an access chain start at the part that its first index picks.
fn rebase_access(m: &mut Module, access: Value, parts: &[Value]) {
    let Some((index, later_indices)) = part_picked_by(m, access) else { return };
    let part = parts[index];
    let is_decorated = m.flags(access).contains(Flags::DECORATED);
    if later_indices.is_empty() && m.ty(part) == m.ty(access) && !is_decorated {
        m.replace(access, part);
    } else {
        let mut operands = Values::from_slice(&[part]);
        operands.extend_from_slice(later_indices);
        m.set_args(access, &operands);
    }
}
