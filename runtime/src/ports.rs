//! Reflects the inputs and outputs of a stage, scalar by scalar.

use crate::{Lane, Place, Port, Program, too_large, unsupported};
use planish_ir::spirv::{Decoration, StorageClass};
use planish_ir::{Op, Result, Scalar, Subject, Type, TypeKind, Value};

const MOST_PORTS: usize = 4096;

/// The inputs and the outputs.
pub(crate) fn reflect(program: &Program) -> Result<[Vec<Port>; 2]> {
    let m = program.module();
    let mut inputs = Vec::new();
    let mut outputs = Vec::new();
    for &variable in m.globals().iter().filter(|&&global| m.op(global) == Op::Global) {
        let ports = match m.class_of(variable) {
            Some(StorageClass::Input) => &mut inputs,
            Some(StorageClass::Output) => &mut outputs,
            _ => continue,
        };
        let ty = m.pointee_of(variable);
        if !program.used.contains(&variable) && !program.entry().interface.contains(&variable) {
            continue;
        }
        if ports.len() + program.cells(ty)? > MOST_PORTS {
            return Err(too_large("the interface of the stage"));
        }
        let mut walker =
            Walker { program, ports, variable, cell: 0, next: None, first_component: 0 };
        walker.item(variable.into(), ty, "", false)?;
    }
    Ok([inputs, outputs])
}

struct Walker<'w> {
    program: &'w Program,
    ports: &'w mut Vec<Port>,
    variable: Value,
    cell: usize,
    /// Where the next scalar goes.
    next: Option<Lane>,
    /// The component that each vector of the current item starts at.
    first_component: u32,
}

impl Walker<'_> {
    /// A variable or a member, whose decorations may say where it goes.
    fn item(&mut self, subject: Subject, ty: Type, outer: &str, is_flat: bool) -> Result<()> {
        let m = self.program.module();
        let word = |decoration| m.decoration_word(subject, decoration);
        let located = word(Decoration::Location).map(|location| match word(Decoration::Index) {
            Some(1) => Place::SecondSource(location),
            _ => Place::Location(location),
        });
        let place = m.built_in(subject).map(Place::BuiltIn).or(located);
        self.first_component = word(Decoration::Component).unwrap_or(0).min(3);
        self.next = place.map(|place| Lane { place, component: 0 }).or(self.next);
        let own = match (m.name(subject), place) {
            (Some(name), _) => name.into(),
            (_, Some(Place::BuiltIn(built_in))) => format!("{built_in:?}"),
            (_, Some(Place::Location(location))) => format!("location{location}"),
            _ => String::new(),
        };
        let dot = if outer.is_empty() || own.is_empty() { "" } else { "." };
        let is_flat = is_flat || m.has_decoration(subject, Decoration::Flat);
        self.value(ty, &format!("{outer}{dot}{own}"), is_flat)
    }

    fn value(&mut self, ty: Type, name: &str, is_flat: bool) -> Result<()> {
        let m = self.program.module();
        match (m.kind(ty), m.shape(ty)) {
            (_, Some(shape)) if shape.columns == 1 => {
                self.vector(shape.scalar, shape.rows.into(), name, is_flat)
            }
            (TypeKind::Struct(_), _) => {
                self.cell += usize::from(m.members(ty).is_empty());
                for (index, &member) in (0..).zip(m.members(ty)) {
                    self.item(Subject::Member(ty, index), member, name, is_flat)?;
                }
                Ok(())
            }
            (TypeKind::Array { element: part, .. } | TypeKind::Matrix { column: part, .. }, _) => {
                for index in 0..self.program.part_count(ty)? {
                    self.value(part, &format!("{name}[{index}]"), is_flat)?;
                }
                Ok(())
            }
            _ => Err(unsupported(format!("the stage's variable `{name}` holds a handle"))),
        }
    }

    fn vector(&mut self, scalar: Scalar, len: u32, name: &str, is_flat: bool) -> Result<()> {
        let start = self.next.ok_or_else(|| unsupported("a stage's variable has no location"))?;
        // A location has four components, and a 64-bit scalar takes two of them.
        let step = u32::from(scalar.width.div_ceil(32));
        let lane = |index: u32| {
            let at = self.first_component + index * step;
            let further = |location: u32| location.saturating_add(at / 4);
            match start.place {
                Place::Location(n) => {
                    Lane { place: Place::Location(further(n)), component: at % 4 }
                }
                Place::SecondSource(n) => {
                    Lane { place: Place::SecondSource(further(n)), component: at % 4 }
                }
                place => Lane { place, component: start.component + index },
            }
        };
        self.ports.extend((0..len).map(|index| Port {
            name: name.into(),
            index: (len > 1).then_some(index),
            lane: lane(index),
            scalar,
            is_flat: is_flat || !scalar.is_float(),
            variable: self.variable,
            cell: self.cell + index as usize,
        }));
        self.cell += len as usize;
        self.next = Some(match lane(len - 1).place {
            Place::Location(n) => {
                Lane { place: Place::Location(n.saturating_add(1)), component: 0 }
            }
            _ => lane(len),
        });
        Ok(())
    }
}
