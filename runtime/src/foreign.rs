//! The opaque types that can be executed: small floats, vectors of them, cooperative matrices, and
//! the layouts and views of tensors.

use planish_ir::specialization::SmallFloat;
use planish_ir::spirv::Op as Spv;
use planish_ir::{Module, Scalar, Type, TypeKind, Value};

/// The most dimensions of a tensor.
pub(crate) const MOST_DIMENSIONS: usize = 5;

/// The cells of a [`Foreign::Tensor`], which has seven fields.
pub(crate) const TENSOR_CELLS: usize = 7 * MOST_DIMENSIONS;

#[derive(Clone, Copy)]
pub(crate) enum Foreign {
    Float(SmallFloat),
    /// A vector of small floats, or one of more than four lanes.
    Vector {
        lane: Type,
        len: u32,
    },
    Matrix(MatrixType),
    /// A tensor layout or a tensor view.
    Tensor,
}

/// A KHR cooperative matrix. Its scope and its sides are constants or specialization constants.
#[derive(Clone, Copy)]
pub(crate) struct MatrixType {
    pub component: Type,
    pub scope: Value,
    pub rows: Value,
    pub columns: Value,
}

impl Foreign {
    pub fn of(m: &Module, ty: Type) -> Option<Foreign> {
        let (&opcode, operands) = m.opaque_operands(ty).split_first()?;
        match (Spv::from_u32(m.word(opcode))?, operands) {
            (Spv::TypeFloat, _) => SmallFloat::of(m, ty).map(Foreign::Float),
            (Spv::TypeVector, &[lane, len]) => {
                Some(Foreign::Vector { lane: m.ty(lane), len: m.word(len) })
            }
            (Spv::TypeCooperativeMatrixKHR, &[component, scope, rows, columns, _use]) => {
                let component = m.ty(component);
                Some(Foreign::Matrix(MatrixType { component, scope, rows, columns }))
            }
            (Spv::TypeTensorLayoutNV | Spv::TypeTensorViewNV, _) => Some(Foreign::Tensor),
            _ => None,
        }
    }

    /// The type of its lanes or components.
    pub fn part(self) -> Option<Type> {
        match self {
            Foreign::Float(_) | Foreign::Tensor => None,
            Foreign::Vector { lane, .. } => Some(lane),
            Foreign::Matrix(matrix) => Some(matrix.component),
        }
    }
}

/// What one cell of a number holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Element {
    Plain(Scalar),
    Small(SmallFloat),
}

impl Element {
    /// That of a type which is one scalar.
    pub fn of(m: &Module, ty: Type) -> Option<Element> {
        match m.kind(ty) {
            TypeKind::Scalar(scalar) => Some(Element::Plain(scalar)),
            _ => SmallFloat::of(m, ty).map(Element::Small),
        }
    }

    /// The scalar that has the same bits.
    pub fn storage(self) -> Scalar {
        match self {
            Element::Plain(scalar) => scalar,
            Element::Small(format) => format.code(),
        }
    }
}

/// [`Module::part_type`], for opaque types too.
pub(crate) fn part_type(m: &Module, ty: Type, index: u32) -> Option<Type> {
    m.part_type(ty, index).or_else(|| Foreign::of(m, ty)?.part())
}
