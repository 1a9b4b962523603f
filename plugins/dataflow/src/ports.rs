//! Where the scalars and vectors of an input or an output are matched up.

use crate::errors::lacks;
use crate::graph::{Place, Port, Shape};
use crate::lower::Lowering;
use planish_sdk::spirv::Decoration;
use planish_sdk::{Result, Subject, Type, TypeKind, Value};

struct Walk {
    next: Option<(Place, u32)>,
    found: Vec<(Port, Shape)>,
}

impl Lowering<'_> {
    /// The ports of a variable, in order. Those of the results for each draw are numbered slots.
    pub fn ports(&self, variable: Value, is_results: bool) -> Result<Vec<(Port, Shape)>> {
        let mut walk = Walk { next: is_results.then_some((Place::Slot(0), 0)), found: Vec::new() };
        self.item(variable.into(), self.pointee(variable)?.1, "", &mut walk)?;
        Ok(walk.found)
    }

    fn item(&self, subject: Subject, ty: Type, outer: &str, walk: &mut Walk) -> Result {
        let word = |kind| self.m.decoration_word(subject, kind);
        if word(Decoration::Index) > Some(0) {
            return Err(lacks("second colour for blending"));
        }
        let place = word(Decoration::BuiltIn)
            .map(Place::BuiltIn)
            .or(word(Decoration::Location).map(Place::Location));
        walk.next =
            place.map(|place| (place, word(Decoration::Component).unwrap_or(0))).or(walk.next);
        let name = [outer, self.m.name(subject).unwrap_or_default()].join(".");
        self.parts(ty, name.trim_matches('.'), walk)
    }

    fn parts(&self, ty: Type, name: &str, walk: &mut Walk) -> Result {
        let Some(shape) = self.shape(ty)? else {
            for (index, part) in (0..).zip(self.m.parts(ty)) {
                match self.m.kind(ty) {
                    TypeKind::Struct(_) => {
                        self.item(Subject::Member(ty, index), part, name, walk)?
                    }
                    _ => self.parts(part, &format!("{name}[{index}]"), walk)?,
                }
            }
            return Ok(());
        };
        let (place, component) =
            walk.next.ok_or_else(|| lacks("input or output without a location"))?;
        let (next, plain_name) = match place {
            Place::Location(location) => {
                ((Place::Location(location + 1), component), format!("location {location}"))
            }
            Place::Slot(slot) => ((Place::Slot(slot + 1), 0), format!("slot {slot}")),
            Place::BuiltIn(number) => {
                let known = planish_sdk::spirv::BuiltIn::from_u32(number);
                (
                    (place, component + shape.1),
                    known.map_or(number.to_string(), |known| format!("{known:?}")),
                )
            }
        };
        let name = if name.is_empty() || matches!(place, Place::Slot(_)) {
            plain_name
        } else {
            name.into()
        };
        walk.found.push((Port { name, place, component }, shape));
        walk.next = Some(next);
        Ok(())
    }
}
