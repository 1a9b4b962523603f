//! Two rewrites of access chains: a chain of a chain becomes one, and a constant chain into a local
//! variable becomes an `extract` or an `insert` on the whole.

use crate::analysis::memory;
use crate::manager::{Context, Pass};
use crate::utils::used_values;
use planish_ir::views::Access;
use planish_ir::{Builder, Flags, HashSet, Module, Op, Result, Value, Values};

pub static COMBINE_ACCESS_CHAINS: Pass =
    Pass::new("combine-access-chains", "makes one access chain of a chain of a chain", combine)
        .knowing_cascades()
        .keeping_calls()
        .single_step();

pub static CONVERT_LOCAL_ACCESS_CHAINS: Pass = Pass::new(
    "convert-local-access-chains",
    "loads and stores a local variable whole, where all its indices are constants",
    convert,
)
.knowing_cascades()
.keeping_calls()
.single_step();

/// The most indices that SPIR-V lets a chain have.
const MOST_INDICES: usize = 255;

fn combine(m: &mut Module, _: &mut Context) -> Result<bool> {
    let mut changed = false;
    m.rewrite(|m, inst| {
        if let Some(Access { base, indices, .. }) = m.as_access(inst)
            && let Some(inner) = m.as_access(base)
            && inner.indices.len() + indices.len() <= MOST_INDICES
            && !m.flags(base).contains(Flags::DECORATED)
        {
            let operands = [&[inner.base], inner.indices, indices].concat();
            m.set_args(inst, &operands);
            m.add_flags(inst, m.flags(base) & Flags::NON_UNIFORM);
            changed = true;
        }
    });
    Ok(changed)
}

fn convert(m: &mut Module, _: &mut Context) -> Result<bool> {
    let variables = convertible_variables(m);
    let mut chains = Values::new();
    m.rewrite(|m, inst| {
        let Some(pointer) = m.pointer_operand(inst) else { return };
        let variable = m.root_of(pointer);
        if !variables.contains(&variable) {
            return;
        }
        if m.op(inst) == Op::Access {
            return chains.push(inst);
        }
        let path = m.access_path(pointer);
        let path: Vec<u32> = path.iter().filter_map(|&index| m.index_value(index)).collect();
        if path.is_empty() {
            return;
        }
        let stored = m.as_store(inst).map(|store| store.value);
        let mut b = Builder::replacing(m, inst);
        let whole = b.op(Op::Load, &[variable]);
        if let Some(part) = stored {
            let changed = b.insert(part, whole, &path);
            m.set_args(inst, &[variable, changed]);
        } else {
            let part = b.extract(whole, &path);
            m.replace(inst, part);
        }
    });
    let mut changed = false;
    let used = used_values(m);
    for chain in chains.into_iter().filter(|&chain| !used[chain]) {
        m.remove(chain);
        changed = true;
    }
    Ok(changed)
}

/// The local variables that are only loaded, stored and indexed by constants.
fn convertible_variables(m: &Module) -> HashSet<Value> {
    let mut variables = HashSet::default();
    for &function in m.functions() {
        m.walk(m.body(function), &mut |inst| {
            if m.op(inst) == Op::Var && m.is_data(m.pointee_of(inst)) && m.flags(inst).is_empty() {
                variables.insert(inst);
            }
            let is_direct = memory::is_plain_access(m, inst) || memory::is_constant_path(m, inst);
            let escaping = match m.split_pointer_operand(inst) {
                Some((_, others)) if is_direct => others,
                _ => m.args(inst),
            };
            for &operand in escaping {
                variables.remove(&m.root_of(operand));
            }
        });
    }
    variables
}
