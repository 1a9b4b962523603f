//! Scalar replacement of aggregates: gives each part of a local struct or array its own variable.

use crate::analysis::Analyses;
use crate::analysis::{bodies, memory};
use crate::manager::{Context, Pass, PassOption};
use crate::transforms::private_to_local::localize;
use planish_ir::spirv::Decoration;
use planish_ir::{Block, Builder, Flags, HashMap, Module, Op, Result, TypeKind, Value, Values};

const MAX: PassOption =
    PassOption::number("max", 100, "the most parts of a variable that is split");

pub static SROA: Pass =
    Pass::new("sroa", "splits local structs and arrays into one variable for each part", run)
        .knowing_cascades()
        .with_options(&[MAX])
        .preserving(Analyses::CALL_GRAPH.union(Analyses::LOOPS))
        .idempotent();

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    let mut changed = localize(m, cx);
    if !m.may_hold(Op::Var) {
        return Ok(changed);
    }
    for body in bodies(m) {
        // Each round takes off one level of nesting.
        while let Some(parts) = splittable(m, body, cx.option(&MAX)) {
            split(m, body, parts);
            changed = true;
        }
    }
    Ok(changed)
}

/// The variables to split, each with no parts yet. One that is only used whole stays whole.
fn splittable(m: &Module, body: Block, most: u32) -> Option<HashMap<Value, Values>> {
    let mut used_in_part = HashMap::<Value, bool>::default();
    m.walk(body, &mut |inst| {
        if m.op(inst) == Op::Var && is_candidate(m, inst, most) {
            used_in_part.insert(inst, !m.is_plain(m.pointee_of(inst)));
        } else if !used_in_part.is_empty() {
            for (position, &arg) in
                m.args(inst).iter().enumerate().filter(|(_, a)| m.op(**a) == Op::Var)
            {
                match (m.op(inst), position) {
                    (Op::Load | Op::Store, 0) if memory::is_plain_access(m, inst) => {}
                    (Op::Access, 0) if first_index(m, inst).is_some() => {
                        used_in_part.entry(arg).and_modify(|in_part| *in_part = true);
                    }
                    _ => drop(used_in_part.remove(&arg)),
                }
            }
        }
    });
    let chosen = used_in_part.into_iter().filter(|&(_, in_part)| in_part);
    Some(chosen.map(|(variable, _)| (variable, Values::new())).collect::<HashMap<_, _>>())
        .filter(|c| !c.is_empty())
}

fn is_candidate(m: &Module, variable: Value, most: u32) -> bool {
    let held = m.pointee_of(variable);
    matches!(m.kind(held), TypeKind::Struct(_) | TypeKind::Array { .. })
        && m.part_count(held).is_some_and(|count| (1..=most).contains(&count))
        && m.args(variable).iter().all(|&initializer| m.is_constant(initializer))
        && !m.has_decoration(variable, Decoration::Volatile)
}

fn first_index(m: &Module, access: Value) -> Option<usize> {
    let index = m.index_value(*m.args(access).get(1)?)?;
    (index < m.part_count(m.pointee_of(m.arg(access, 0)))?).then_some(index as usize)
}

fn split(m: &mut Module, body: Block, mut parts: HashMap<Value, Values>) {
    m.walk_mut(body, &mut |m, inst| match m.op(inst) {
        Op::Var => {
            parts.get_mut(&inst).into_iter().for_each(|parts| *parts = declare_parts(m, inst))
        }
        Op::Load | Op::Store | Op::Access => {
            parts.get(&m.arg(inst, 0)).into_iter().for_each(|parts| redirect(m, inst, parts));
        }
        _ => {}
    });
    m.resolve_aliases();
}

fn declare_parts(m: &mut Module, variable: Value) -> Values {
    let held = m.pointee_of(variable);
    let mut parts = Values::new();
    for index in 0..m.part_count(held).unwrap_or(0) {
        let initializer =
            m.args(variable).first().copied().and_then(|whole| m.constant_part(whole, index));
        let initializer = initializer.filter(|&part| m.op(part) != Op::Undef);
        let ty = m.part_type(held, index).unwrap_or(held);
        parts.push(Builder::replacing(m, variable).var(ty, initializer));
    }
    m.remove(variable);
    parts
}

fn redirect(m: &mut Module, inst: Value, parts: &[Value]) {
    let (ty, mut args) = (m.ty(inst), m.copy_args(inst));
    match (m.op(inst), first_index(m, inst)) {
        (Op::Load, _) => {
            let mut b = Builder::replacing(m, inst);
            let values: Values = parts.iter().map(|&part| b.op(Op::Load, &[part])).collect();
            let whole = b.inst(Op::Construct, ty, &values);
            m.replace(inst, whole);
        }
        (Op::Access, Some(index))
            if args.len() == 2
                && m.ty(parts[index]) == ty
                && !m.flags(inst).contains(Flags::DECORATED) =>
        {
            m.replace(inst, parts[index]);
        }
        (Op::Access, Some(index)) => {
            args[1] = parts[index];
            m.set_args(inst, &args[1..]);
        }
        _ => {
            for (index, &part) in (0..).zip(parts) {
                let constant = m.constant_part(args[1], index);
                let mut b = Builder::before(m, inst);
                let value = constant.unwrap_or_else(|| b.extract(args[1], &[index]));
                b.effect(Op::Store, &[part, value]);
            }
            m.remove(inst);
        }
    }
}
