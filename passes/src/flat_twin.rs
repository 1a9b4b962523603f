//! Flattens a copy of one function, and leaves the rest of its module as it is.

use crate::{Pipeline, Settings};
use planish_ir::spirv::ExecutionModel;
use planish_ir::{Builder, Cloner, EntryPoint, Function, HashMap, Module, Op, Result, Type};

/// Adds a function that computes what `function` does, with no branch, loop or call but to leaves.
/// It is named `NAME_flat`. On an error the module is unchanged.
pub fn add_flat_twin(
    module: &mut Module,
    function: Function,
    settings: &Settings,
) -> Result<Function> {
    let mut work = module.clone();
    work.resolve_aliases();
    let copies = copy_with_callees(&mut work, function);
    let twin = copies[&function];
    let name = module.function_name(function).map(|name| name + "_flat");
    work.set_name(twin, name.unwrap_or_default().as_bytes());

    // The passes see only the copies. The twin is marked as called from outside, by code that may
    // touch any global. With no entry point at all, so would every other function be.
    let (stand_in, stage) =
        (work.add_function(Type::VOID, &[]), module.entry_points.first().map(|entry| entry.stage));
    let body = work.body(stand_in);
    Builder::at_end(&mut work, body).effect(Op::Return, &[]);
    work.entry_points =
        vec![EntryPoint::new(stage.unwrap_or(ExecutionModel::Fragment), stand_in, "")];
    work.retain_functions(|other| !module.functions().contains(&other));
    let linkage = planish_ir::spirv::Decoration::LinkageAttributes;
    let exported = || {
        std::iter::once(twin.value()).chain(
            module
                .globals()
                .iter()
                .copied()
                .filter(|&global| !module.has_decoration(global, linkage)),
        )
    };
    exported().for_each(|value| work.decorate(value, planish_ir::Decoration::new(linkage, &[])));
    "flatten"
        .parse::<Pipeline>()?
        .run(&mut work, &Settings { preshader: None, ..settings.clone() })?;
    exported().for_each(|value| work.undecorate(value, linkage));

    work.retain_functions(|other| other != stand_in);
    work.readmit(module.functions());
    work.entry_points.clone_from(&module.entry_points);
    *module = work;
    Ok(twin)
}

fn copy_with_callees(m: &mut Module, root: Function) -> HashMap<Function, Function> {
    let (mut copies, mut order, mut cloner) = (HashMap::default(), Vec::new(), Cloner::default());
    let mut pending = vec![root];
    while let Some(function) = pending.pop() {
        if copies.contains_key(&function) {
            continue;
        }
        let copy = m.add_function(m.ty(function.value()), &[]);
        m.copy_name(function, copy);
        cloner.map(function.value(), copy.value());
        cloner.map_block(m, m.body(function), m.body(copy));
        // An imported function keeps the decoration that says so.
        if m.first(m.body(function)).is_none() {
            m.copy_metadata(function.value(), copy.value());
        }
        m.walk(m.body(function), &mut |inst| {
            pending.extend(m.args(inst).iter().filter_map(|&arg| m.as_function(arg)))
        });
        copies.insert(function, copy);
        order.push(function);
    }
    for function in order {
        cloner.copy_block(m, m.body(function), m.body(copies[&function]).value());
    }
    copies
}
