//! The locations of inputs and outputs that the source leaves to the compiler. glslang counts them from
//! zero, one stage at a time, and does not avoid the locations that the source gives.

use super::declarations::Declarations;
use super::{listed, names_of};
use planish_ir::spirv::{Decoration, ExecutionModel, StorageClass};
use planish_ir::{Error, HashMap, Module, Result, Subject, Type, TypeKind, Value};
use std::ops::Range;

struct Port {
    variable: Value,
    class: StorageClass,
    name: String,
    locations: Vec<Range<u32>>,
    /// Whether the source gives its location, if its declaration was found.
    is_explicit: Option<bool>,
}

/// How many locations a type takes.
fn width(m: &Module, ty: Type) -> u32 {
    match (m.shape(ty), m.kind(ty)) {
        (Some(shape), _) => {
            let per_column = if shape.scalar.width == 64 && shape.rows > 2 { 2 } else { 1 };
            u32::from(shape.columns) * per_column
        }
        (None, TypeKind::Array { element, .. }) => {
            m.part_count(ty).unwrap_or(1).saturating_mul(width(m, element))
        }
        _ => m.members(ty).iter().fold(0, |sum, &member| sum.saturating_add(width(m, member))),
    }
}

fn ports(m: &Module, declarations: &Declarations) -> Vec<Port> {
    let Some(stage) = m.entry_points.first().map(|entry| entry.stage) else { return Vec::new() };
    let port = |&variable: &Value| {
        let Some(class @ (StorageClass::Input | StorageClass::Output)) = m.class_of(variable)
        else {
            return None;
        };
        let ty = m.port_type(variable, stage);
        let range = |subject: Subject, ty| {
            let first = m.decoration_word(subject, Decoration::Location)?;
            Some(first..first.saturating_add(width(m, ty)))
        };
        let locations: Vec<_> = match range(variable.into(), ty) {
            Some(whole) => vec![whole],
            None => (0..)
                .zip(m.members(ty))
                .filter_map(|(index, &member)| range(Subject::Member(ty, index), member))
                .collect(),
        };
        let is_explicit =
            names_of(m, variable).find_map(|name| declarations.ports.get(&name).copied());
        let name = names_of(m, variable).next().unwrap_or_default();
        (!locations.is_empty()).then_some(Port { variable, class, name, locations, is_explicit })
    };
    m.globals().iter().filter_map(port).collect()
}

/// Whether the text gives each input and output of the module a location, whatever the defines.
pub fn are_all_explicit(m: &Module, written: &Declarations) -> bool {
    ports(m, written).iter().all(|port| port.is_explicit == Some(true))
}

fn overlap(a: &Range<u32>, b: &Range<u32>) -> bool {
    a.start < b.end && b.start < a.end
}

/// Moves the automatic locations past the explicit ones, in their order. Their variables are added to `numbered`.
/// Returns a warning if another stage must agree with any.
pub fn number(
    m: &mut Module,
    expanded: &Declarations,
    numbered: &mut Vec<Value>,
) -> Option<String> {
    let (mut automatic, fixed): (Vec<_>, Vec<_>) =
        ports(m, expanded).into_iter().partition(|port| port.is_explicit == Some(false));
    automatic.sort_by_key(|port| port.locations[0].start);
    numbered.extend(automatic.iter().map(|port| port.variable));
    for class in [StorageClass::Input, StorageClass::Output] {
        let taken: Vec<_> = fixed
            .iter()
            .filter(|port| port.class == class)
            .flat_map(|port| &port.locations)
            .collect();
        let mut next = 0u32;
        for port in automatic.iter().filter(|port| port.class == class && !taken.is_empty()) {
            let width = port.locations[0].len() as u32;
            while let Some(range) =
                taken.iter().find(|range| overlap(range, &(next..next.saturating_add(width))))
            {
                next = range.end;
            }
            m.set_decoration_word(port.variable, Decoration::Location, next);
            next = next.saturating_add(width);
        }
    }
    let stage = m.entry_points.first()?.stage;
    let is_varying = |port: &Port| {
        !matches!(
            (stage, port.class),
            (ExecutionModel::Vertex, StorageClass::Input)
                | (ExecutionModel::Fragment, StorageClass::Output)
        )
    };
    let names: Vec<String> =
        automatic.into_iter().filter(is_varying).map(|port| port.name).collect();
    (!names.is_empty()).then(|| {
        format!(
            "locations are chosen for {} in this stage alone, and Vulkan does not join stages by name, so the stages may not match; give each a layout(location), or use `planish link`",
            listed(&names)
        )
    })
}

/// Fails if two inputs or two outputs start at the same component of a location, as they can in HLSL
/// that gives only some of them one.
pub fn refuse_overlaps(m: &Module) -> Result<()> {
    let ports = ports(m, &Declarations::default());
    let mut groups = HashMap::<_, Vec<(&Range<u32>, &Port)>>::default();
    for port in &ports {
        let [component, index] = [Decoration::Component, Decoration::Index]
            .map(|kind| m.decoration_word(port.variable, kind).unwrap_or(0));
        groups
            .entry((port.class, component, index))
            .or_default()
            .extend(port.locations.iter().map(|range| (range, port)));
    }
    for group in groups.values_mut() {
        group.sort_by_key(|(range, _)| range.start);
        if let Some([(_, first), (range, second)]) =
            group.array_windows().find(|[(a, _), (b, _)]| overlap(a, b))
        {
            let message = format!(
                "`{}` and `{}` both have the location {}",
                first.name, second.name, range.start
            );
            return Err(Error::input(message)
                .with_help("give a location to all of a stage's inputs or outputs, or to none"));
        }
    }
    Ok(())
}
