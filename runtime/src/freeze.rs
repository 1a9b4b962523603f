//! Fixes specialization constants for good, so that passes can fold what depends on them.

use crate::specialize::{Constant, resolve};
use planish_ir::spirv::Decoration;
use planish_ir::{ErrorKind, HashSet, Module, Op, Result};

/// Gives the constant that has this id or name the value that `text` spells, and takes its id away.
/// It says whether the module has one.
pub fn freeze(m: &mut Module, name: &str, text: &str) -> Result<bool> {
    let is_meant = |constant: &Constant| {
        name.parse() == Ok(constant.id.0) || constant.name.as_deref() == Some(name)
    };
    let found: Vec<_> = m
        .globals()
        .iter()
        .filter_map(|&global| Some((global, Constant::of(m, global).filter(is_meant)?)))
        .collect();
    for (global, constant) in &found {
        let bits = crate::parse_number(constant.scalar, text).map_err(|error| {
            error.within(ErrorKind::Input, format_args!("for the specialization constant `{name}`"))
        })?;
        m.args_mut(*global)[0] = m.scalar(m.ty(*global), bits);
        m.undecorate(*global, Decoration::SpecId);
    }
    if !found.is_empty() {
        spread(m)?;
    }
    Ok(!found.is_empty())
}

/// Types and execution modes go on naming the declarations, so only the functions get the values.
fn spread(m: &mut Module) -> Result<()> {
    let (mut known, mut open) = (resolve(m, &Default::default())?, HashSet::default());
    for &global in m.globals() {
        if m.has_decoration(global, Decoration::SpecId)
            || m.args(global).iter().any(|arg| open.contains(arg))
        {
            open.insert(global);
        }
    }
    known.retain(|&global, _| !open.contains(&global) && m.shape(m.ty(global)).is_some());
    let mut lengths = m.all_types().filter_map(|ty| {
        if let planish_ir::TypeKind::Array { len, .. } = m.kind(ty) { len } else { None }
    });
    if lengths.any(|len| {
        m.op(len) != Op::Constant
            && known.get(&len).is_some_and(|&len| m.index_value(len).is_none_or(|len| len == 0))
    }) {
        return Err(planish_ir::Error::input(
            "with these specialization constants, the length of an array is not above zero",
        ));
    }
    drop(lengths);
    for function in m.functions().to_vec() {
        m.walk_mut(m.body(function), &mut |m, inst| {
            m.args_mut(inst).iter_mut().for_each(|arg| *arg = *known.get(arg).unwrap_or(arg))
        });
    }
    Ok(())
}
