//! The interface of a shader as JSON: all that a host must agree with. `docs/reflect.md` has the format.

mod compare;
mod types;

use crate::text::stage_name;
pub use compare::{Change, changes, parse};
use planish_ir::specialization::{Constant, known_defaults};
use planish_ir::spirv::{Decoration, ExecutionMode, StorageClass};
use planish_ir::text::scalar_name;
use planish_ir::{EntryPoint, Module, Op, Result, Subject, TypeKind, Value, show_number};
use serde_json::{Map, Value as Json, json};
use types::Types;

/// The version of the JSON.
const FORMAT: u32 = 1;

/// The whole report, of shaders that [`describe`] has made.
pub fn to_json(shaders: &[Json]) -> String {
    format!("{:#}\n", json!({ "format": FORMAT, "shaders": shaders }))
}

/// The interface of one module. What depends on a specialization constant is given at its default.
pub fn describe(name: &str, module: &Module) -> Result<Json> {
    let constants: Vec<Json> = Constant::all(module).into_iter().map(constant).collect();
    let mut m = module.clone();
    let defaults = known_defaults(&mut m);
    let size_constant = m.workgroup_size_constant().map(|it| *defaults.get(&it).unwrap_or(&it));
    m.substitute_constants(&defaults);
    let m = &m;

    let mut types = Types::new(m);
    let mut entry_points = Vec::new();
    for entry in &m.entry_points {
        entry_points.push(entry_point(m, &mut types, entry, size_constant)?);
    }
    let mut bound: Vec<_> =
        m.globals().iter().filter_map(|&it| Some((m.descriptor_slot(it)?, it))).collect();
    bound.sort_by_key(|&(slot, _)| slot);
    let mut resources = Vec::new();
    for (slot, variable) in bound {
        resources.push(resource(m, &mut types, slot, variable)?);
    }
    let mut push_constants = Vec::new();
    for &global in m.globals().iter().filter(|&&it| m.op(it) == Op::Global) {
        if m.class_of(global) == Some(StorageClass::PushConstant) {
            let mut block = types.describe(m.pointee_of(global))?;
            add_name(&mut block, m, global.into());
            push_constants.push(block);
        }
    }
    Ok(json!({
        "file": name,
        "entry_points": entry_points,
        "resources": resources,
        "push_constants": push_constants,
        "specialization_constants": constants,
    }))
}

type Object = Map<String, Json>;

fn add_name(object: &mut Object, m: &Module, subject: Subject) {
    if let Some(name) = m.name(subject) {
        object.insert("name".into(), name.into());
    }
}

fn constant(constant: Constant) -> Json {
    let mut object = json!({
        "id": constant.id.0,
        "type": scalar_name(constant.scalar),
        "default": show_number(constant.scalar, constant.default),
    });
    if let Some(name) = constant.name {
        object["name"] = name.into();
    }
    object
}

fn entry_point(
    m: &Module,
    types: &mut Types,
    entry: &EntryPoint,
    size_constant: Option<Value>,
) -> Result<Json> {
    let used = m.used_by(entry.function);
    let mut ports = |class| -> Result<Vec<Object>> {
        let mut variables = m.user_ports(class);
        variables.retain(|port| entry.interface.contains(port) || used.contains(port));
        let place = |&port: &Value| {
            [Decoration::Location, Decoration::Component, Decoration::Index]
                .map(|it| m.decoration_word(port, it))
        };
        variables.sort_by_key(place);
        let describe = |port: Value| {
            let mut object = types.describe(m.pointee_of(port))?;
            types.add_decorations(&mut object, port.into());
            add_name(&mut object, m, port.into());
            Ok(object)
        };
        variables.into_iter().map(describe).collect()
    };
    let mut object = json!({
        "entry": entry.name,
        "stage": stage_name(entry.stage),
        "inputs": ports(StorageClass::Input)?,
        "outputs": ports(StorageClass::Output)?,
    });
    if let Some(size) = workgroup_size(m, entry, size_constant) {
        object["workgroup_size"] = size.into();
    }
    Ok(object)
}

/// The built-in constant overrides the execution mode.
fn workgroup_size(
    m: &Module,
    entry: &EntryPoint,
    size_constant: Option<Value>,
) -> Option<Vec<u64>> {
    let mode = |mode| m.mode(entry.function, mode);
    let sides = mode(ExecutionMode::LocalSize).or(mode(ExecutionMode::LocalSizeId));
    let has_workgroups =
        sides.is_some() || entry.stage == planish_ir::spirv::ExecutionModel::GLCompute;
    if let Some((_, lanes)) = size_constant.filter(|_| has_workgroups).and_then(|it| m.lanes(it)) {
        return Some(lanes[..3].into());
    }
    let side = |&side: &Value| {
        if m.op(side) == Op::Literal { Some(m.word(side).into()) } else { m.bits(side) }
    };
    sides?.iter().map(side).collect()
}

fn resource(
    m: &Module,
    types: &mut Types,
    (set, binding): (u32, u32),
    variable: Value,
) -> Result<Object> {
    let mut ty = m.pointee_of(variable);
    // 0 stands for an array whose length the host chooses.
    let mut count: u64 = 1;
    while let TypeKind::Array { element, .. } = m.kind(ty) {
        count = count.saturating_mul(m.part_count(ty).unwrap_or(0).into());
        ty = element;
    }
    let mut object = types.describe(ty)?;
    types.add_decorations(&mut object, variable.into());
    add_name(&mut object, m, variable.into());
    object.insert("set".into(), set.into());
    object.insert("binding".into(), binding.into());
    object.insert("count".into(), count.into());
    object
        .insert("kind".into(), m.descriptor_kind(variable).map_or("other", |it| it.name()).into());
    Ok(object)
}
