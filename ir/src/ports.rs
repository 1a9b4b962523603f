//! Where the inputs and the outputs of a stage lie among its locations.

use crate::{Module, Op, Subject, Type, TypeKind, Value};
use rspirv::spirv::{Decoration, ExecutionModel, StorageClass};
use std::ops::Range;

/// The most parts of one port. Devices have a few dozen locations.
const MOST_PARTS: u32 = 16_384;

/// One scalar or vector of a port: the port itself, a member, an element or a column.
#[derive(Clone, Debug)]
pub struct PortVector {
    /// The indices that lead to it from the variable, or from one vertex of an arrayed port.
    pub path: Vec<u32>,
    /// Its type.
    pub ty: Type,
    /// The locations that it takes. Only a vector of three or four 64-bit scalars takes two.
    pub locations: Range<u32>,
    /// The component at which it starts.
    pub component: u32,
    /// The variable and the members that it is in, whose decorations apply to it.
    pub subjects: Vec<Subject>,
}

impl PortVector {
    /// Whether it, or something that it is in, has this decoration.
    pub fn has(&self, m: &Module, kind: Decoration) -> bool {
        self.subjects.iter().any(|&subject| m.has_decoration(subject, kind))
    }
}

#[doc(hidden)]
impl Module {
    /// The inputs or the outputs that are no built-ins.
    pub fn user_ports(&self, class: StorageClass) -> Vec<Value> {
        let is_user_port = |&global: &Value| {
            let block = self.innermost_element(self.pointee_of(global));
            self.op(global) == Op::Global
                && self.class_of(global) == Some(class)
                && !self.has_decoration(global, Decoration::BuiltIn)
                && !self.has_decoration(Subject::Member(block, 0), Decoration::BuiltIn)
        };
        self.globals().iter().copied().filter(is_user_port).collect()
    }

    /// Whether the first index of a port picks a vertex or a primitive, and so takes no locations.
    pub fn is_arrayed_port(&self, port: Value, stage: ExecutionModel) -> bool {
        let block = self.innermost_element(self.pointee_of(port));
        let has = |kind| {
            self.has_decoration(port, kind) || self.has_decoration(Subject::Member(block, 0), kind)
        };
        let is_input = self.class_of(port) == Some(StorageClass::Input);
        let has_vertices = match stage {
            ExecutionModel::TessellationControl => !has(Decoration::Patch),
            ExecutionModel::TessellationEvaluation => is_input && !has(Decoration::Patch),
            ExecutionModel::Geometry => is_input,
            ExecutionModel::MeshEXT | ExecutionModel::MeshNV => !is_input,
            ExecutionModel::Fragment => has(Decoration::PerVertexKHR),
            _ => false,
        };
        has_vertices && matches!(self.kind(self.pointee_of(port)), TypeKind::Array { .. })
    }

    /// What a port holds for one vertex.
    pub fn port_type(&self, port: Value, stage: ExecutionModel) -> Type {
        match self.kind(self.pointee_of(port)) {
            TypeKind::Array { element, .. } if self.is_arrayed_port(port, stage) => element,
            _ => self.pointee_of(port),
        }
    }

    /// The vectors of a port, in order. There are none if a location is missing, or if the length of
    /// an array is a specialization constant.
    pub fn port_vectors(&self, port: Value, stage: ExecutionModel) -> Option<Vec<PortVector>> {
        let mut walker = Walker {
            m: self,
            found: Vec::new(),
            path: Vec::new(),
            subjects: Vec::new(),
            next_location: None,
            budget: MOST_PARTS,
        };
        walker.item(port.into(), self.port_type(port, stage))?;
        Some(walker.found)
    }
}

struct Walker<'m> {
    m: &'m Module,
    found: Vec<PortVector>,
    path: Vec<u32>,
    subjects: Vec<Subject>,
    next_location: Option<u32>,
    budget: u32,
}

impl Walker<'_> {
    /// A variable or a member, whose decorations may say where it goes.
    fn item(&mut self, subject: Subject, ty: Type) -> Option<()> {
        if let Some(location) = self.m.decoration_word(subject, Decoration::Location) {
            self.next_location = Some(location);
        }
        let component = self.m.decoration_word(subject, Decoration::Component).unwrap_or(0);
        self.subjects.push(subject);
        self.value(ty, component)?;
        self.subjects.pop();
        Some(())
    }

    fn value(&mut self, ty: Type, component: u32) -> Option<()> {
        let m = self.m;
        self.budget = self.budget.checked_sub(1)?;
        if let Some(shape) = m.shape(ty).filter(|shape| shape.columns == 1) {
            let is_long = shape.scalar.width == 64 && shape.rows > 2;
            let start = self.next_location?;
            let end = start.checked_add(1 + u32::from(is_long))?;
            self.next_location = Some(end);
            self.found.push(PortVector {
                path: self.path.clone(),
                ty,
                locations: start..end,
                component,
                subjects: self.subjects.clone(),
            });
            return Some(());
        }
        for index in 0..m.part_count(ty)? {
            let part = m.part_type(ty, index)?;
            self.path.push(index);
            match m.kind(ty) {
                TypeKind::Struct(_) => self.item(Subject::Member(ty, index), part)?,
                _ => self.value(part, component)?,
            }
            self.path.pop();
        }
        Some(())
    }
}
