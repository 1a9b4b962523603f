//! A part of a uniform block, and where its bytes are.

use super::{Uniforms, too_many};
use planish_ir::spirv::Decoration;
use planish_ir::{Error, ErrorKind, Module, Result, Subject, Type, TypeKind, Value};

/// A block, an array of blocks, or anything inside one.
#[derive(Clone, Debug)]
pub struct Part {
    pub variable: Value,
    /// The indices that lead to it from the variable.
    pub path: Vec<u32>,
    pub ty: Type,
    /// Which of an array of blocks it is in.
    pub element: u32,
    pub offset: u32,
    /// Of the member that it is in.
    matrix_stride: u32,
    is_row_major: bool,
    /// Whether it is a column of a matrix.
    is_column: bool,
}

impl Part {
    pub fn whole(m: &Module, variable: Value) -> Part {
        Part {
            variable,
            path: Vec::new(),
            ty: m.pointee_of(variable),
            element: 0,
            offset: 0,
            matrix_stride: 0,
            is_row_major: false,
            is_column: false,
        }
    }

    /// A member, an element, a column or a lane, if there is one at `index`.
    pub fn child(&self, m: &Module, index: u32) -> Option<Part> {
        if m.part_count(self.ty).is_some_and(|count| index >= count) {
            return None;
        }
        let mut child = Part { ty: m.part_type(self.ty, index)?, is_column: false, ..self.clone() };
        child.path.push(index);
        let scalar_bytes = m.shape(self.ty).map_or(0, |shape| u32::from(shape.scalar.width / 8));
        let distance = match m.kind(self.ty) {
            TypeKind::Struct(_) => {
                let member = Subject::Member(self.ty, index);
                child.matrix_stride =
                    m.decoration_word(member, Decoration::MatrixStride).unwrap_or(0);
                child.is_row_major = m.has_decoration(member, Decoration::RowMajor);
                m.decoration_word(member, Decoration::Offset)?
            }
            TypeKind::Array { .. } if self.path.is_empty() => {
                child.element = index;
                0
            }
            TypeKind::Array { stride, .. } => index.checked_mul(stride?)?,
            TypeKind::Matrix { .. } => {
                child.is_column = true;
                index.checked_mul(if self.is_row_major {
                    scalar_bytes
                } else {
                    self.matrix_stride
                })?
            }
            _ if self.is_column && self.is_row_major => index.checked_mul(self.matrix_stride)?,
            _ => index * scalar_bytes,
        };
        child.offset = self.offset.checked_add(distance)?;
        Some(child)
    }

    /// The only member of a struct. Compilers wrap blocks, arrays and matrices in such structs.
    pub fn unwrapped(&self, m: &Module) -> Option<Part> {
        if m.members(self.ty).len() == 1 { self.child(m, 0) } else { None }
    }

    /// Its scalars in order, a matrix's column by column.
    pub fn scalars(&self, m: &Module) -> Result<Vec<Part>> {
        let mut scalars = Vec::new();
        let mut stack = vec![self.clone()];
        // Structs with no members are parts that give no scalar.
        let mut budget = 8 * Uniforms::MOST_SCALARS;
        while let Some(part) = stack.pop() {
            if matches!(m.kind(part.ty), TypeKind::Scalar(_)) {
                scalars.push(part);
                continue;
            }
            let count = m.part_count(part.ty).ok_or_else(|| cannot_bake(m, part.ty))?;
            budget = budget.checked_sub(count as usize).ok_or_else(too_many)?;
            for index in (0..count).rev() {
                stack.push(part.child(m, index).ok_or_else(|| cannot_bake(m, part.ty))?);
            }
        }
        Ok(scalars)
    }

    /// The parts that start at `offset`, this one included, from the largest to the smallest.
    pub fn starting_at(&self, m: &Module, offset: u32) -> Vec<Part> {
        let mut found = Vec::new();
        let Some(distance) = offset.checked_sub(self.offset) else { return found };
        if distance == 0 {
            found.push(self.clone());
        }
        let children: Vec<Part> = match m.kind(self.ty) {
            TypeKind::Array { stride, .. } => {
                let index = distance.checked_div(stride.unwrap_or(0)).unwrap_or(0);
                self.child(m, index).into_iter().collect()
            }
            _ => {
                (0..m.part_count(self.ty).unwrap_or(0)).filter_map(|it| self.child(m, it)).collect()
            }
        };
        let earlier = children.into_iter().filter(|child| child.offset <= offset);
        // Only the columns of a row-major matrix interleave.
        if matches!(m.kind(self.ty), TypeKind::Matrix { .. }) {
            found.extend(earlier.flat_map(|column| column.starting_at(m, offset)));
        } else if let Some(nearest) = earlier.max_by_key(|child| child.offset) {
            found.extend(nearest.starting_at(m, offset));
        }
        found
    }
}

fn cannot_bake(m: &Module, ty: Type) -> Error {
    let what = match m.kind(ty) {
        TypeKind::Array { .. } => "an array whose length or stride is not a constant",
        TypeKind::Pointer { .. } => "an address",
        _ => "a value that is no number",
    };
    Error::new(ErrorKind::Unsupported, format!("it holds {what}, which cannot be baked"))
}
