//! Takes handles and pointers out of local variables and aggregates.
//!
//! This is `sroa` and `promote` with no limit on size, and with phis for references. An aggregate that
//! holds one and meets another at a join first goes through a variable, so that it is split too.

use super::{holders, misplaced_operand, set_first_operand};
use crate::manager::{Context, Pass};
use crate::transforms::private_to_local::private_to_local;
use crate::transforms::promote::{Candidates, promote};
use crate::transforms::sroa::split_variables;
use crate::transforms::steps::narrow_loads::{is_narrowable, load_part};
use crate::utils::flow::{edge_target, remove_params};
use crate::utils::instructions;
use crate::utils::types::is_aggregate;
use planish_ir::spirv::StorageClass;
use planish_ir::views::Extract;
use planish_ir::{Builder, HashMap, Module, Op, Table, Type, Value};

pub static PROMOTE_HANDLES: Pass = Pass::new(
    "promote-handles",
    "turns the local variables that hold handles or pointers into values, whatever their size",
    |m, cx| Ok(promote_handles(m, cx)),
)
.contract();

/// The most parts that one instruction of SPIR-V can put together.
const MOST_PARTS: u32 = 65_532;

/// Says whether it has changed the module.
pub(super) fn promote_handles(m: &mut Module, cx: &mut Context) -> bool {
    let mut changed = load_misplaced_operands(m);
    let holds = holders(m);
    let is_holder = |it: Value| {
        holds[m.pointee_of(it)] && m.class_of(it) != Some(StorageClass::UniformConstant)
    };
    let is_aggregate_holder = |&it: &Value| holds[m.ty(it)] && is_aggregate(m, m.ty(it));
    let insts = instructions(m);
    let has_work = insts.iter().chain(m.globals()).any(|&it| is_holder(it))
        || insts
            .iter()
            .any(|&it| is_aggregate_holder(&it) || m.args(it).iter().any(is_aggregate_holder));
    if has_work {
        changed |= private_to_local(m, cx);
        changed |= demote_aggregates(m, &holds);
        changed |= split_variables(m, |_, ty| if holds[ty] { MOST_PARTS } else { 0 });
        changed |= promote(m, cx.scratch(), Candidates::References);
        m.resolve_aliases();
        changed |= take_out_parts(m, &holds);
    }
    changed
}

/// An interpolation and a `texel_pointer` take a pointer only to name an input or an image. Where that
/// is a copy in a local, they get its value, and `interpolate-fixup` and `resolve-handles` later find
/// where that was loaded.
fn load_misplaced_operands(m: &mut Module) -> bool {
    let mut changed = false;
    m.rewrite(|m, inst| {
        if let Some(pointer) = misplaced_operand(m, inst)
            && m.pointee(m.ty(pointer)).is_some()
        {
            let value = Builder::before(m, inst).op(Op::Load, &[pointer]);
            set_first_operand(m, inst, value);
            changed = true;
        }
    });
    changed
}

/// Sends each phi and each select of an aggregate that holds references through a variable, as LLVM's
/// reg2mem does.
fn demote_aggregates(m: &mut Module, holds: &Table<Type, bool>) -> bool {
    let is_demoted = |m: &Module, value: Value| holds[m.ty(value)] && is_aggregate(m, m.ty(value));
    m.rewrite(|m, inst| {
        if let Some(select) = m.as_select(inst).filter(|_| is_demoted(m, inst)) {
            let (branch, arms) = Builder::before(m, inst).if_else(select.condition);
            for (arm, value) in arms.into_iter().zip([select.if_true, select.if_false]) {
                Builder::at_end(m, arm).exit(branch, &[value]);
            }
            let result = m.add_param_like(m.merge(branch), inst);
            m.replace(inst, result);
        }
    });

    let mut variables = HashMap::<Value, Value>::default();
    for edge in instructions(m) {
        let Some(target) = edge_target(m, edge) else { continue };
        let construct = m.owner(target);
        for (param, passed) in m.copy_params(target).into_iter().zip(m.edge_args(edge).to_vec()) {
            if !is_demoted(m, param) {
                continue;
            }
            let ty = m.ty(param);
            let variable = *variables.entry(param).or_insert_with(|| {
                let variable = Builder::before(m, construct).var(ty, None);
                if let Some(start) = m.first(target).or(m.after(construct)) {
                    let loaded = Builder::before(m, start).op(Op::Load, &[variable]);
                    m.replace(param, loaded);
                }
                variable
            });
            Builder::before(m, edge).effect(Op::Store, &[variable, passed]);
        }
    }
    remove_params(m, &variables.keys().copied().collect());
    !variables.is_empty()
}

/// Replaces each `extract` from an aggregate that holds references with the part that was put in, or
/// with a load of that one descriptor.
fn take_out_parts(m: &mut Module, holds: &Table<Type, bool>) -> bool {
    let mut changed = false;
    m.rewrite(|m, inst| {
        while m.is_placed(inst)
            && m.as_extract(inst).is_some_and(|extract| holds[m.ty(extract.composite)])
            && look_through(m, inst)
        {
            changed = true;
        }
    });
    changed
}

/// Takes an `extract` one step towards its part, and says whether it could.
fn look_through(m: &mut Module, extract: Value) -> bool {
    let Some(Extract { composite, indices: path, .. }) = m.as_extract(extract) else {
        return false;
    };
    let (whole, path) = match (m.op(composite), m.args(composite), path) {
        (Op::Construct, parts, &[index, ref rest @ ..]) => {
            (parts[m.word(index) as usize], rest.to_vec())
        }
        (Op::Copy, &[from], _) => (from, path.to_vec()),
        (Op::Extract, &[outer, ref start @ ..], _) => (outer, [start, path].concat()),
        (Op::Insert, &[part, _, ref at @ ..], _) if let Some(rest) = path.strip_prefix(at) => {
            (part, rest.to_vec())
        }
        (Op::Insert, &[_, rest, ref at @ ..], _) if !at.starts_with(path) => (rest, path.to_vec()),
        (Op::Undef, ..) => (m.undef(m.ty(extract)), Vec::new()),
        _ if is_narrowable(m, composite) => {
            load_part(m, extract);
            return true;
        }
        _ => return false,
    };
    if path.is_empty() {
        m.substitute(extract, whole);
    } else {
        m.set_args(extract, &[&[whole], &path[..]].concat());
    }
    true
}
