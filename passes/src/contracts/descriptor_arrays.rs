//! Two rewrites of arrays of resources: constant indices for devices that need them, and one
//! dimension, which is all that Vulkan has.

use super::cases::{VariableIndices, remove_unused_references, split_uses};
use super::{refusal, shown};
use crate::manager::{Context, Pass};
use crate::utils::build::{access_chain, index_as};
use crate::utils::instructions;
use planish_ir::{Builder, Flags, HashMap, Module, Op, Result, Type, TypeKind, Value, Values};

pub static REPLACE_VARIABLE_INDEX: Pass = Pass::new(
    "replace-desc-array-access-using-var-index",
    "turns a variable index into an array of resources into a switch over constant ones",
    replace_variable_indices,
)
.contract();

pub static FLATTEN_ARRAYS: Pass = Pass::new(
    "legalize-multidim-array",
    "turns an array of arrays of resources into one array",
    flatten_arrays,
)
.contract();

fn replace_variable_indices(m: &mut Module, _: &mut Context) -> Result<bool> {
    let is_outermost = |m: &Module, root, _, depth| depth == 0 && m.descriptor_slot(root).is_some();
    let changed = split_uses(m, &VariableIndices(&is_outermost))?;
    remove_unused_references(m);
    for inst in instructions(m) {
        if let Some(access) = m.as_access(inst)
            && m.descriptor_slot(access.base).is_some()
            && matches!(m.kind(m.pointee_of(access.base)), TypeKind::Array { len: Some(_), .. })
            && access.indices.first().is_some_and(|&index| m.bits(index).is_none())
        {
            let array = shown(m, access.base);
            let error =
                refusal(m, inst, format!("the length of {array} is a specialization constant"));
            return Err(error.with_help("freeze and fold the specialization constants first"));
        }
    }
    Ok(changed)
}

/// The lengths of the arrays around a type, from the outermost. One that is not known is `None`.
fn dimensions(m: &Module, mut ty: Type) -> Vec<Option<u32>> {
    let mut lengths = Vec::new();
    while let TypeKind::Array { element, .. } = m.kind(ty) {
        lengths.push(m.part_count(ty));
        ty = element;
    }
    lengths
}

fn flatten_arrays(m: &mut Module, _: &mut Context) -> Result<bool> {
    // For each variable, the lengths of its inner arrays.
    let mut inner_lengths = HashMap::<Value, Vec<u32>>::default();
    for global in m.globals().to_vec() {
        let lengths = dimensions(m, m.pointee_of(global));
        if lengths.len() > 1 && m.descriptor_slot(global).is_some() {
            inner_lengths.insert(global, flatten_type(m, global, &lengths)?);
        }
    }
    if inner_lengths.is_empty() {
        return Ok(false);
    }

    let mut flat_chains = planish_ir::HashSet::default();
    for inst in instructions(m) {
        let variable = m.root_of(inst);
        let Some(lengths) = inner_lengths.get(&variable) else { continue };
        let path = m.access_path(inst);
        let depth_of_base = m.pointer_operand(inst).map(|base| m.access_path(base).len());
        // This is the chain that comes to an element. Later ones start from it.
        if path.len() > lengths.len() && depth_of_base.is_some_and(|it| it <= lengths.len()) {
            let flat = flat_chain(&mut Builder::replacing(m, inst), variable, lengths, &path);
            m.replace(inst, flat);
            flat_chains.insert(flat);
        }
    }
    remove_unused_references(m);
    for inst in instructions(m).into_iter().filter(|inst| !flat_chains.contains(inst)) {
        if let Some(&array) = m.args(inst).iter().find(|&arg| inner_lengths.contains_key(arg)) {
            let message = format!(
                "{} is an array of arrays, and is used other than by element",
                shown(m, array)
            );
            return Err(refusal(m, inst, message));
        }
    }
    Ok(true)
}

/// Gives a variable the type of one array, and gives the lengths of the inner ones that it had.
fn flatten_type(m: &mut Module, variable: Value, lengths: &[Option<u32>]) -> Result<Vec<u32>> {
    let unsized_error = || {
        let array = shown(m, variable);
        refusal(
            m,
            variable,
            format!("{array} is an array of arrays whose size is not a plain constant"),
        )
    };
    let Some((class, held)) = m.pointee(m.ty(variable)) else { return Err(unsized_error()) };
    let inner: Vec<u32> =
        lengths[1..].iter().copied().collect::<Option<_>>().ok_or_else(unsized_error)?;
    let len = match m.kind(held) {
        TypeKind::Array { len: None, .. } => None,
        _ => {
            let total = lengths.iter().try_fold(1u32, |total, &len| total.checked_mul(len?));
            let total = total.ok_or_else(unsized_error)?;
            Some(m.u32(total))
        }
    };
    let flat = m.intern(TypeKind::Array { element: m.innermost_element(held), len, stride: None });
    let pointer = m.pointer(class, flat);
    m.set_type(variable, pointer);
    Ok(inner)
}

/// A chain into the flattened `variable` for a `path` into the old one.
fn flat_chain(b: &mut Builder, variable: Value, inner_lengths: &[u32], path: &[Value]) -> Value {
    let (outer, within) = path.split_at(inner_lengths.len() + 1);
    let mut flat = index_as(b, outer[0], Type::U32);
    for (&index, &len) in outer[1..].iter().zip(inner_lengths) {
        let len = b.module.u32(len);
        let start = b.op(Op::IMul, &[flat, len]);
        let index = index_as(b, index, Type::U32);
        flat = b.op(Op::IAdd, &[start, index]);
    }
    let indices: Values = [flat].iter().chain(within).copied().collect();
    let chain = access_chain(b, variable, &indices);
    for &index in outer {
        b.module.add_flags(chain, b.module.flags(index) & Flags::NON_UNIFORM);
    }
    chain
}
