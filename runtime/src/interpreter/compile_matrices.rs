//! Sorts the operands of the ops on KHR cooperative matrices.

use super::code::Inst;
use super::compile::{Compiler, malformed};
use super::matrices::{Matrix, MatrixAccess, MatrixProduct};
use super::memory::Window;
use crate::foreign::Foreign;
use crate::number::size_of;
use crate::operation::Operation;
use crate::unsupported;
use planish_ir::spirv::{
    CooperativeMatrixLayout, CooperativeMatrixOperands, Op as Spv, Scope, StorageClass,
};
use planish_ir::{Result, Type, Value};

impl Compiler<'_> {
    /// Compiles an op that only cooperative matrices have, if this is one.
    pub fn cooperative(&mut self, Operation { inst, opcode, args, .. }: Operation) -> Result<bool> {
        match (opcode, args) {
            (Some(Spv::CooperativeMatrixLengthKHR), &[ty]) => {
                let len = self.share_len(self.m.ty(ty))?;
                self.cells[inst] = Some(self.fixed(len as u64)?);
            }
            (Some(Spv::CooperativeMatrixLoadKHR), &[pointer, layout, stride, ..]) => {
                let load = self.matrix_access(inst, pointer, layout, stride)?;
                self.emit(Inst::MatrixAccess(Box::new(load)));
            }
            (Some(Spv::CooperativeMatrixStoreKHR), &[pointer, value, layout, stride, ..]) => {
                let access = self.matrix_access(value, pointer, layout, stride)?;
                self.emit(Inst::MatrixAccess(Box::new(MatrixAccess { is_store: true, ..access })));
            }
            (Some(Spv::CooperativeMatrixMulAddKHR), &[a, b, c, ref operands @ ..]) => {
                let mask = operands.first().map_or(0, |&mask| self.m.word(mask));
                let product = MatrixProduct {
                    result: self.matrix(inst)?,
                    a: self.matrix(a)?,
                    b: self.matrix(b)?,
                    c: self.matrix(c)?,
                    operands: CooperativeMatrixOperands::from_bits_retain(mask),
                };
                let MatrixProduct { result, a, b, c, .. } = product;
                let has_shape =
                    |matrix: Matrix| (matrix.rows, matrix.columns) == (a.rows, b.columns);
                if a.columns != b.rows || !has_shape(c) || !has_shape(result) {
                    return Err(malformed());
                }
                self.emit(Inst::MatrixProduct(Box::new(product)));
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// How many invocations share a matrix: a subgroup, or all of a smaller workgroup.
    fn holders(&self) -> usize {
        self.subgroup_size.min(self.program.invocations())
    }

    /// How many components of a matrix each invocation holds.
    pub fn share_len(&self, ty: Type) -> Result<usize> {
        let [rows, columns] = self.matrix_sides(ty)?;
        Ok((rows * columns).div_ceil(self.holders()))
    }

    fn matrix_sides(&self, ty: Type) -> Result<[usize; 2]> {
        let Some(Foreign::Matrix(matrix)) = Foreign::of(self.m, ty) else {
            return Err(malformed());
        };
        if self.program.constant(matrix.scope) != Some(Scope::Subgroup as u32) {
            return Err(unsupported("the interpreter has cooperative matrices only of a subgroup"));
        }
        self.program.matrix_sides(matrix)
    }

    fn matrix(&mut self, value: Value) -> Result<Matrix> {
        let [rows, columns] = self.matrix_sides(self.m.ty(value))?;
        Ok(Matrix { share: self.elements(value)?, rows, columns, holders: self.holders() })
    }

    /// The load of `value`.
    fn matrix_access(
        &mut self,
        value: Value,
        pointer: Value,
        layout: Value,
        stride: Value,
    ) -> Result<MatrixAccess> {
        let layout = self.program.constant(layout).and_then(CooperativeMatrixLayout::from_u32);
        let is_column_major = match layout {
            Some(CooperativeMatrixLayout::RowMajorKHR) => false,
            Some(CooperativeMatrixLayout::ColumnMajorKHR) => true,
            _ => return Err(unsupported("a cooperative matrix has a vendor's layout")),
        };
        let (element, lanes) = self.element_type(self.pointee(pointer)?)?;
        let lane_size = size_of(element.storage());
        let window = match self.class(pointer)? {
            StorageClass::Workgroup => Window::Shared { lane_size },
            StorageClass::StorageBuffer | StorageClass::Uniform => Window::Bound,
            StorageClass::PhysicalStorageBuffer => Window::Addressed,
            _ => return Err(malformed()),
        };
        Ok(MatrixAccess {
            matrix: self.matrix(value)?,
            is_store: false,
            pointer: self.cell(pointer)?,
            window,
            is_column_major,
            stride: self.cell(stride)?,
            pointee_size: (lanes * lane_size) as u64,
        })
    }
}
