//! The rules of the inputs and the outputs of one entry point.

use super::{Check, Findings, require};
use crate::built_ins::{Stages, describe};
use crate::{HashSet, Module, Subject, Type, TypeKind, Value};
use rspirv::spirv::{BuiltIn, Capability, Decoration, StorageClass};

/// Longer arrays are followed only this far.
const MOST_LOCATIONS: u32 = 4096;

/// One component of one location.
#[derive(PartialEq, Eq, Hash)]
struct Slot {
    is_input: bool,
    is_patch: bool,
    /// Which source of dual-source blending it is.
    blend_index: u32,
    component: u32,
}

pub struct Ports {
    stage: Stages,
    built_ins: HashSet<(bool, BuiltIn)>,
    slots: HashSet<Slot>,
}

impl Ports {
    pub fn new(stage: Stages) -> Self {
        Ports { stage, built_ins: HashSet::default(), slots: HashSet::default() }
    }

    pub fn check(&mut self, findings: &mut Findings, variable: Value) {
        let m = findings.m;
        let is_input = m.class_of(variable) == Some(StorageClass::Input);
        let held = m.pointee_of(variable);
        let block = m.innermost_element(held);
        let members = (0..m.members(block).len() as u32).map(|index| Subject::Member(block, index));
        if m.has_decoration(variable, Decoration::BuiltIn) {
            findings.note(variable, self.check_built_in(m, variable.into(), held, is_input));
        } else if members.clone().any(|member| m.has_decoration(member, Decoration::BuiltIn)) {
            let is_block = m.has_decoration(block, Decoration::Block);
            findings.note(block, require(is_block, "holds built-ins, so it must be a `@Block`"));
            let is_placed = [Decoration::Location, Decoration::Component]
                .map(|kind| m.has_decoration(variable, kind));
            findings.note(
                variable,
                require(is_placed == [false; 2], "holds built-ins, and so has no location"),
            );
            for (member, &ty) in members.clone().zip(m.members(block)) {
                let is_built_in = m.has_decoration(member, Decoration::BuiltIn);
                findings
                    .note(member, require(is_built_in, "is among built-ins, so it must be one"));
                findings.note(member, self.check_built_in(m, member, ty, is_input));
            }
        } else {
            findings.note(variable, self.check_own_port(m, variable, is_input));
        }
        let may_have_offsets = is_input || m.has_capability(Capability::TransformFeedback);
        for member in members.filter(|&member| m.has_decoration(member, Decoration::Offset)) {
            let rule = "is in an output, and so has an `@Offset` only for transform feedback";
            findings.note(member, require(may_have_offsets, rule));
        }
        let may_blend =
            self.stage == Stages::FRAGMENT || !m.has_decoration(variable, Decoration::Index);
        findings.note(variable, require(may_blend, "has an `@Index`, and is no fragment's output"));
        findings.note(variable, self.check_interpolation(m, variable, is_input));
    }

    fn check_built_in(&mut self, m: &Module, subject: Subject, ty: Type, is_input: bool) -> Check {
        let Some(built_in) = m.built_in(subject) else { return Ok(()) };
        require(self.built_ins.insert((is_input, built_in)), "is a built-in that another is too")?;
        require(built_in != BuiltIn::VertexId, "is a built-in that Vulkan lacks")?;
        let Some(description) = describe(built_in) else { return Ok(()) };
        let is_for_each_vertex = self.stage.intersects(Stages::PRIMITIVE | Stages::MESH)
            && matches!(m.kind(ty), TypeKind::Array { element, .. } if description.form.fits(m, element));
        require(description.form.fits(m, ty) || is_for_each_vertex, description.form.rule())?;
        if is_input {
            require(
                description.input_of.contains(self.stage),
                "is a built-in that is no input of this stage",
            )
        } else {
            require(
                description.output_of.contains(self.stage),
                "is a built-in that is no output of this stage",
            )
        }
    }

    fn check_own_port(&mut self, m: &Module, variable: Value, is_input: bool) -> Check {
        let held = m.pointee_of(variable);
        let inner = m.innermost_element(held);
        require(
            !self.stage.intersects(Stages::COMPUTE | Stages::RAY | Stages::ANY_HIT),
            "is an input or an output of a stage that has only built-in ones",
        )?;
        check_no_boolean(m, variable)?;
        let Some(location) = m.decoration_word(variable, Decoration::Location) else {
            let count = m.members(inner).len() as u32;
            let is_placed =
                |index| m.has_decoration(Subject::Member(inner, index), Decoration::Location);
            return require(
                count > 0 && (0..count).all(is_placed),
                "is an input or an output, and so needs a `@Location` or a `@BuiltIn`",
            );
        };
        let is_patch = m.has_decoration(variable, Decoration::Patch);
        let arrayed = if is_input { Stages::PRIMITIVE } else { Stages::CONTROL | Stages::MESH };
        let is_for_each_vertex = (arrayed.contains(self.stage) && !is_patch)
            || m.has_decoration(variable, Decoration::PerVertexKHR);
        let own = if is_for_each_vertex { m.part_type(held, 0).unwrap_or(held) } else { held };
        let first = m.decoration_word(variable, Decoration::Component).unwrap_or(0);
        let blend_index = m.decoration_word(variable, Decoration::Index).unwrap_or(0);
        let Some((vectors, components)) = footprint(m, own) else { return Ok(()) };
        require(
            first == 0 || first.saturating_add(components) <= 4,
            "has a `@Component` from which it does not fit its location",
        )?;
        for vector in 0..vectors.min(MOST_LOCATIONS) {
            let start = location.wrapping_add(vector * components.div_ceil(4)).wrapping_mul(4);
            for offset in first..first + components {
                let component = start.wrapping_add(offset);
                let slot = Slot { is_input, is_patch, blend_index, component };
                require(self.slots.insert(slot), "shares a location with another variable")?;
            }
        }
        Ok(())
    }

    fn check_interpolation(&self, m: &Module, variable: Value, is_input: bool) -> Check {
        use Decoration::*;
        let has = |kind| m.has_decoration(variable, kind);
        let is_at_an_end = self.stage == if is_input { Stages::VERTEX } else { Stages::FRAGMENT };
        require(
            !is_at_an_end || ![Flat, NoPerspective, Centroid, Sample].into_iter().any(has),
            "is not interpolated, and so has no decoration that says how",
        )?;
        let shape = m.shape(m.pointee_of(variable));
        let is_discrete =
            shape.is_some_and(|shape| shape.scalar.is_int() || shape.scalar.width == 64);
        require(
            !(is_input && self.stage == Stages::FRAGMENT && is_discrete)
                || has(Flat)
                || has(PerVertexKHR),
            "is an integer or a double that a fragment shader reads, and so must be `@Flat`",
        )
    }
}

/// How many vectors a port of numbers has, and how many 32-bit components each takes.
fn footprint(m: &Module, ty: Type) -> Option<(u32, u32)> {
    if let TypeKind::Array { element, .. } = m.kind(ty) {
        let (vectors, components) = footprint(m, element)?;
        return Some((vectors.saturating_mul(m.part_count(ty).unwrap_or(1)), components));
    }
    let shape = m.shape(ty)?;
    let components = u32::from(shape.rows) * u32::from(shape.scalar.width).div_ceil(32);
    Some((shape.columns.into(), components))
}

/// Of inputs and outputs, only a built-in may be a boolean.
pub fn check_no_boolean(m: &Module, variable: Value) -> Check {
    let held = m.innermost_element(m.pointee_of(variable));
    require(m.lane_type(held) != Type::BOOL, "is an input or an output, and so no boolean")
}
