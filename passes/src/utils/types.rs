//! Small questions about types.

use planish_ir::{Module, Type, TypeKind, Value};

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
