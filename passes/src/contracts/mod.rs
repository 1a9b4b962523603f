//! Passes whose effect is a contract: a host or a driver relies on what they do to the interface, the
//! decorations or the behaviour of a shader. Each has the name and the effect of a pass of spirv-opt.
//!
//! Unlike an optimization, such a pass cannot leave a part undone. Where it cannot keep its promise,
//! it [refuses](refusal) the module, and says why.
//!
//! `cases` is no pass, and serves several.

mod bindings;
mod cases;
mod dead_members;
mod debug;
mod descriptor_arrays;
mod descriptors;
mod features;
mod function_calls;
mod half;
mod ids;
mod invalid_opcodes;
mod legalize;
pub mod live_ports;
mod memory_model;
mod ports;
mod robust_access;
mod sampled_images;
mod specialization;
mod split_samplers;
mod volatile;

use crate::manager::Pass;
use planish_ir::{Error, ErrorKind, Module, Value};

/// What pipeline text can name.
pub static PASSES: &[&Pass] = &[
    &bindings::RESOLVE_BINDING_CONFLICTS,
    &bindings::SWITCH_DESCRIPTOR_SET,
    &dead_members::DEAD_MEMBERS,
    &debug::FIX_EXT_INST_OPCODES,
    &debug::STRIP_DEBUG,
    &debug::STRIP_REFLECT,
    &descriptor_arrays::FLATTEN_ARRAYS,
    &descriptor_arrays::REPLACE_VARIABLE_INDEX,
    &descriptors::SCALAR_REPLACEMENT,
    &features::TRIM_CAPABILITIES,
    &function_calls::FIX_CALL_PARAMS,
    &function_calls::REMOVE_DONT_INLINE,
    &half::RELAX_FLOAT_OPS,
    &half::RELAXED_TO_HALF,
    &ids::CANONICALIZE_IDS,
    &ids::COMPACT_IDS,
    &ids::FLATTEN_DECORATIONS,
    &invalid_opcodes::REPLACE_INVALID_OPCODE,
    &legalize::casts::FIX_STORAGE_CLASS,
    &legalize::choices::RESOLVE_HANDLES,
    &legalize::inline::INLINE_OPAQUE,
    &legalize::interlock::PLACE_INTERLOCK,
    &legalize::interpolation::INTERPOLATE_FIXUP,
    &legalize::locals::PROMOTE_HANDLES,
    &legalize::offsets::CONSTANT_OFFSETS,
    &legalize::require::REQUIRE_LEGAL,
    &memory_model::UPGRADE_MEMORY_MODEL,
    &ports::DEAD_COMPONENTS,
    &ports::UNLIST_UNUSED,
    &ports::UNUSED_PORTS,
    &robust_access::ROBUST_ACCESS,
    &sampled_images::CONVERT_TO_SAMPLED_IMAGE,
    &specialization::FOLD,
    &specialization::FREEZE,
    &specialization::SET_DEFAULTS,
    &split_samplers::SPLIT_COMBINED,
    &volatile::SPREAD_VOLATILE,
];

/// The error of a pass that cannot keep its promise because of `value`, with that value's line.
fn refusal(m: &Module, value: Value, message: impl Into<String>) -> Error {
    m.blame(value, Error::new(ErrorKind::Target, message))
}

/// What messages call a variable.
fn shown(m: &Module, variable: Value) -> String {
    match (m.name(variable), m.descriptor_slot(variable)) {
        (Some(name), _) => format!("`{}`", planish_ir::printable(&*name)),
        (None, Some((set, binding))) => format!("the resource at set {set}, binding {binding}"),
        (None, None) => "a variable with no name".into(),
    }
}

/// Gives a new variable or parameter the marks and the decorations of `model`, and its name with
/// `suffix`.
fn derive_metadata(m: &mut Module, model: Value, new: Value, suffix: &str) {
    m.copy_metadata(model, new);
    m.add_flags(new, m.flags(model));
    m.set_location(new, m.location(model));
    if let Some(name) = m.name_bytes(model) {
        m.set_name(new, &[name, suffix.as_bytes()].concat());
    }
}

/// Removes global variables. An entry point that listed one lists those that stand for it.
fn replace_globals(m: &mut Module, replacements: &planish_ir::HashMap<Value, Vec<Value>>) {
    for entry in &mut m.entry_points {
        let listed = entry.interface.iter().filter_map(|old| replacements.get(old));
        let new: Vec<Value> = listed.flatten().copied().collect();
        entry.interface.extend(new);
    }
    m.retain_globals(|global| !replacements.contains_key(&global));
}
