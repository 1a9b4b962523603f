//! Small questions about types.

use planish_ir::spirv::{Decoration, ExecutionModel, StorageClass};
use planish_ir::{Module, Subject, Type, TypeKind, Value};

/// Whether a type is a scalar or a vector, which is all that SPIR-V before 1.4 can select.
#[inline]
pub fn is_scalar_or_vector(m: &Module, ty: Type) -> bool {
    m.shape(ty).is_some_and(|shape| shape.columns == 1)
}

/// Whether each of `values` is [data](Module::is_data), and so could be a result of a construct.
#[inline]
pub fn all_are_data(m: &Module, values: &[Value]) -> bool {
    values.iter().all(|&value| m.is_data(m.ty(value)))
}

/// The type that one index of an access chain leads to. The index need not be a constant, since
/// only the parts of a struct differ in type, and an index into a struct always is one.
pub fn indexed_type(m: &Module, composite: Type, index: Value) -> Option<Type> {
    m.part_type(composite, m.index_value(index).unwrap_or(0))
}

/// How many bits each lane of a scalar, a vector or a matrix has. Any other type counts as a word.
pub fn lane_width(m: &Module, ty: Type) -> u8 {
    m.shape(ty).map_or(32, |shape| shape.scalar.width)
}

/// Whether an input or an output of `stage` is an array with an element for each vertex.
pub fn is_arrayed_port(m: &Module, port: Value, stage: ExecutionModel) -> bool {
    let block = m.innermost_element(m.pointee_of(port));
    let has =
        |kind| m.has_decoration(port, kind) || m.has_decoration(Subject::Member(block, 0), kind);
    let is_input = m.class_of(port) == Some(StorageClass::Input);
    let has_vertices = match stage {
        ExecutionModel::TessellationControl => !has(Decoration::Patch),
        ExecutionModel::TessellationEvaluation => is_input && !has(Decoration::Patch),
        ExecutionModel::Geometry => is_input,
        ExecutionModel::Fragment => has(Decoration::PerVertexKHR),
        _ => false,
    };
    has_vertices && matches!(m.kind(m.pointee_of(port)), TypeKind::Array { .. })
}

/// Whether a type is an array or a struct.
pub fn is_aggregate(m: &Module, ty: Type) -> bool {
    matches!(m.kind(ty), TypeKind::Array { .. } | TypeKind::Struct(_))
}

/// Whether a type is one handle, or a pointer that is no address. Without an extension, SPIR-V wants to
/// see which variable each such value comes from.
pub fn is_reference(m: &Module, ty: Type) -> bool {
    match m.kind(ty) {
        TypeKind::Array { .. } => false,
        TypeKind::Pointer { .. } => !m.is_plain(ty),
        _ => m.is_handle(ty),
    }
}
