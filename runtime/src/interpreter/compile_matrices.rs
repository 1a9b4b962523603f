//! Sorts the operands of the ops on cooperative matrices.

use super::callbacks::{Argument, Callback, MatrixMap, MatrixReduction};
use super::code::Inst;
use super::compile::{Compiler, malformed};
use super::matrices::{Matrix, MatrixAccess, MatrixOp, MatrixProduct};
use super::memory::Window;
use crate::foreign::{Foreign, MatrixType};
use crate::number::size_of;
use crate::operation::Operation;
use crate::unsupported;
use planish_ir::spirv::{
    CooperativeMatrixLayout, CooperativeMatrixOperands, CooperativeMatrixReduce, Op as Spv,
    StorageClass,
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
                self.emit_matrix_op(MatrixOp::Access(load));
            }
            (Some(Spv::CooperativeMatrixStoreKHR), &[pointer, value, layout, stride, ..]) => {
                let access = self.matrix_access(value, pointer, layout, stride)?;
                self.emit_matrix_op(MatrixOp::Access(MatrixAccess { is_store: true, ..access }));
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
                self.emit_matrix_op(MatrixOp::Product(product));
            }
            (Some(Spv::CooperativeMatrixConvertNV), &[source]) => {
                self.cells[inst] = Some(self.matrix_like(source, inst)?.share.at);
            }
            (Some(Spv::CooperativeMatrixTransposeNV), &[source]) => {
                let result = self.matrix(inst)?;
                let source = self.matrix(source)?;
                if (result.rows, result.columns) != (source.columns, source.rows) {
                    return Err(malformed());
                }
                if result.share.element != source.share.element {
                    return Ok(false);
                }
                self.emit_matrix_op(MatrixOp::Transpose { result, source });
            }
            (Some(Spv::CooperativeMatrixPerElementOpNV), &[source, function, ref more @ ..]) => {
                let map = self.map(inst, function, &[&[source], more].concat())?;
                self.emit_matrix_op(MatrixOp::Map(map));
            }
            (Some(Spv::CooperativeMatrixReduceNV), &[source, extent, function]) => {
                let reduction = MatrixReduction {
                    result: self.matrix(inst)?,
                    source: self.matrix(source)?,
                    extent: CooperativeMatrixReduce::from_bits_retain(self.m.word(extent)),
                    combine: self.callback(function, &[1, 1])?,
                };
                if !reduction.fits() {
                    return Err(malformed());
                }
                self.emit_matrix_op(MatrixOp::Reduction(reduction));
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    pub fn emit_matrix_op(&mut self, op: MatrixOp) {
        self.emit(Inst::Matrix(Box::new(op)));
    }

    fn matrix_type(&self, ty: Type) -> Result<MatrixType> {
        match Foreign::of(self.m, ty) {
            Some(Foreign::Matrix(matrix)) => Ok(matrix),
            _ => Err(malformed()),
        }
    }

    /// How many components of a matrix each invocation holds.
    pub fn share_len(&self, ty: Type) -> Result<usize> {
        let matrix = self.matrix_type(ty)?;
        let [rows, columns] = self.program.matrix_sides(matrix)?;
        Ok((rows * columns).div_ceil(self.program.holders(matrix, self.subgroup_size)))
    }

    pub fn matrix(&mut self, value: Value) -> Result<Matrix> {
        let matrix = self.matrix_type(self.m.ty(value))?;
        let [rows, columns] = self.program.matrix_sides(matrix)?;
        let holders = self.program.holders(matrix, self.subgroup_size);
        Ok(Matrix { share: self.elements(value)?, rows, columns, holders })
    }

    /// A matrix that must be dealt out as `model` is.
    fn matrix_like(&mut self, value: Value, model: Value) -> Result<Matrix> {
        let matrix = self.matrix(value)?;
        let deal = |matrix: Matrix| (matrix.rows, matrix.columns, matrix.holders);
        if deal(matrix) == deal(self.matrix(model)?) { Ok(matrix) } else { Err(malformed()) }
    }

    /// A function whose parameters must have these numbers of cells.
    pub fn callback(&mut self, function: Value, lens: &[usize]) -> Result<Callback> {
        let m = self.m;
        let body = m.body(m.as_function(function).ok_or_else(malformed)?);
        let found: Vec<usize> =
            m.params(body).iter().map(|&p| self.len(p)).collect::<Result<_>>()?;
        if found != lens {
            return Err(malformed());
        }
        let params = m.params(body).iter().map(|&param| self.cell(param)).collect::<Result<_>>()?;
        Ok(Callback { body, params, result: self.cell(function)? })
    }

    fn map(&mut self, inst: Value, function: Value, operands: &[Value]) -> Result<MatrixMap> {
        let mut lens = vec![1, 1];
        let mut arguments = Vec::new();
        for &operand in operands {
            if self.matrix_type(self.m.ty(operand)).is_ok() {
                lens.push(1);
                arguments.push(Argument::Component(self.matrix_like(operand, inst)?.share.at));
            } else {
                let len = self.len(operand)?;
                lens.push(len);
                arguments.push(Argument::Whole { at: self.cell(operand)?, len });
            }
        }
        Ok(MatrixMap {
            result: self.matrix(inst)?,
            function: self.callback(function, &lens)?,
            arguments,
        })
    }

    /// The memory that a matrix is loaded from or stored to.
    pub fn window(&self, pointer: Value) -> Result<Window> {
        Ok(match self.class(pointer)? {
            StorageClass::Workgroup => {
                let (element, _) = self.element_type(self.pointee(pointer)?)?;
                Window::Shared { lane_size: size_of(element.storage()) }
            }
            StorageClass::StorageBuffer | StorageClass::Uniform => Window::Bound,
            StorageClass::PhysicalStorageBuffer => Window::Addressed,
            _ => return Err(malformed()),
        })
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
        Ok(MatrixAccess {
            matrix: self.matrix(value)?,
            is_store: false,
            pointer: self.cell(pointer)?,
            window: self.window(pointer)?,
            is_column_major,
            stride: self.cell(stride)?,
            pointee_size: (lanes * size_of(element.storage())) as u64,
        })
    }
}
