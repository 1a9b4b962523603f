//! Flattens a copy of one function, and leaves the rest of its module as it is.
//!
//! The function and its callees are copied within a clone of the module. The originals are hidden
//! while the `flatten` pipeline runs, and are listed again afterwards.

use crate::{Pipeline, Settings};
use planish_ir::spirv::{self, ExecutionModel};
use planish_ir::{
    Builder, Cloner, Decoration, EntryPoint, Function, HashMap, Module, Op, Result, Type, Value,
};

const LINKAGE: spirv::Decoration = spirv::Decoration::LinkageAttributes;

/// Adds a function that computes what `function` does, with no branch, loop or call but to leaves.
/// It is named `NAME_flat`. On an error the module is unchanged.
pub fn add_flat_twin(
    module: &mut Module,
    function: Function,
    settings: &Settings,
) -> Result<Function> {
    let mut work = module.clone();
    work.resolve_aliases();
    let twin = copy_with_callees(&mut work, function);
    let name = module.function_name(function).map(|name| name + "_flat");
    work.set_name(twin, name.unwrap_or_default().as_bytes());

    let placeholder = replace_entry_points(&mut work);
    work.retain_functions(|other| !module.functions().contains(&other));
    // The twin is called from outside, by code that may touch any global.
    let mut exports: Vec<Value> = vec![twin.value()];
    exports.extend(module.globals().iter().filter(|&&g| !module.has_decoration(g, LINKAGE)));
    for &export in &exports {
        work.decorate(export, Decoration::new(LINKAGE, &[]));
    }

    let flatten: Pipeline = "flatten".parse()?;
    flatten.run(&mut work, &Settings { preshader: None, ..settings.clone() })?;

    for &export in &exports {
        work.undecorate(export, LINKAGE);
    }
    work.retain_functions(|other| other != placeholder);
    work.readmit(module.functions());
    work.entry_points.clone_from(&module.entry_points);
    *module = work;
    Ok(twin)
}

/// Makes a new, empty function the only entry point, and returns it. With no entry point at all,
/// every function would count as called from outside, and the inlined callees would stay.
fn replace_entry_points(m: &mut Module) -> Function {
    let stage = m.entry_points.first().map_or(ExecutionModel::Fragment, |entry| entry.stage);
    let placeholder = m.add_function(Type::VOID, &[]);
    let body = m.body(placeholder);
    Builder::at_end(m, body).effect(Op::Return, &[]);
    m.entry_points = vec![EntryPoint::new(stage, placeholder, "")];
    placeholder
}

/// Copies `root` and every function that it can reach, and returns the copy of `root`.
fn copy_with_callees(m: &mut Module, root: Function) -> Function {
    let mut cloner = Cloner::default();
    let mut copies = HashMap::<Function, Function>::default();
    let mut originals = Vec::new();
    // Every copy is declared before any body is copied, so that the copied calls can name them.
    let mut worklist = vec![root];
    while let Some(function) = worklist.pop() {
        if copies.contains_key(&function) {
            continue;
        }
        copies.insert(function, declare_copy(m, &mut cloner, function));
        originals.push(function);
        m.walk(m.body(function), &mut |inst| {
            worklist.extend(m.args(inst).iter().filter_map(|&operand| m.as_function(operand)));
        });
    }
    for function in originals {
        cloner.copy_block(m, m.body(function), m.body(copies[&function]).value());
    }
    copies[&root]
}

/// Adds a function with the name and the signature of `function`, and an empty body.
fn declare_copy(m: &mut Module, cloner: &mut Cloner, function: Function) -> Function {
    let copy = m.add_function(m.ty(function.value()), &[]);
    m.copy_name(function, copy);
    cloner.map(function.value(), copy.value());
    cloner.map_block(m, m.body(function), m.body(copy));
    // An imported function keeps the decoration that says so.
    if m.first(m.body(function)).is_none() {
        m.copy_metadata(function.value(), copy.value());
    }
    copy
}
