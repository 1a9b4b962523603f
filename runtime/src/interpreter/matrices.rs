//! Runs the ops on cooperative matrices.
//!
//! SPIR-V leaves it to the device which invocation holds which component. Here they are dealt out
//! in row-major order, one to each invocation of the subgroup or the workgroup in turn.

use super::arithmetic::Unit;
use super::callbacks::{MatrixMap, MatrixReduction};
use super::cells::{Cell, Elements, Mark};
use super::halt::Halt;
use super::machine::Machine;
use super::memory::{Memory, Window};
use super::narrow::{extend, saturate};
use super::subgroups::Active;
use super::tensors::TensorAccess;
use crate::foreign::Element;
use crate::number::size_of;
use planish_ir::Op;
use planish_ir::spirv::CooperativeMatrixOperands as Operands;

/// An op for which all the holders of a matrix meet.
pub enum MatrixOp {
    Access(MatrixAccess),
    Product(MatrixProduct),
    Tensor(TensorAccess),
    Map(MatrixMap),
    Reduction(MatrixReduction),
    Transpose { result: Matrix, source: Matrix },
}

impl MatrixOp {
    /// The matrix that it makes or stores.
    pub fn matrix(&self) -> Matrix {
        match self {
            MatrixOp::Access(access) => access.matrix,
            MatrixOp::Product(product) => product.result,
            MatrixOp::Tensor(access) => access.matrix,
            MatrixOp::Map(map) => map.result,
            MatrixOp::Reduction(reduction) => reduction.result,
            MatrixOp::Transpose { result, .. } => *result,
        }
    }

    /// How many steps it counts for, besides those of the functions that it calls.
    pub fn steps(&self) -> u64 {
        let Matrix { rows, columns, .. } = self.matrix();
        let steps = match self {
            MatrixOp::Product(product) => rows * columns * product.a.columns / 4,
            MatrixOp::Tensor(_) => 8 * rows * columns,
            _ => 2 * rows * columns,
        };
        steps as u64
    }

    pub fn run(&self, active: &mut Active, machine: &mut Machine) -> Result<(), Halt> {
        match self {
            MatrixOp::Access(access) => access.run(active, &mut machine.memory),
            MatrixOp::Product(product) => product.run(active, &machine.unit),
            MatrixOp::Tensor(access) => access.run(active, machine),
            MatrixOp::Map(map) => map.run(active, machine),
            MatrixOp::Reduction(reduction) => reduction.run(active, machine),
            MatrixOp::Transpose { result, source } => {
                let all = source.gather(active, |bits| bits)?;
                let mirrored = |n: usize| all[n % source.rows * source.columns + n / source.rows];
                result.scatter(active, (0..all.len()).map(mirrored))
            }
        }
    }
}

#[derive(Clone, Copy)]
pub struct Matrix {
    /// One invocation's share.
    pub share: Elements,
    pub rows: usize,
    pub columns: usize,
    /// How many invocations share it.
    pub holders: usize,
}

impl Matrix {
    /// The invocation and the cell of each component, in row-major order.
    pub fn places(
        self,
        active: &Active,
    ) -> Result<impl Iterator<Item = (usize, Cell)> + use<>, Halt> {
        if active.members.len() != self.holders {
            return Err(Halt::fault("only some of the holders of a cooperative matrix work on it"));
        }
        let first = active.members[0];
        let place = move |n: usize| (first + n % self.holders, self.share.at + n / self.holders);
        Ok((0..self.rows * self.columns).map(place))
    }

    pub fn gather<T>(
        self,
        active: &Active,
        read: impl Fn(u64) -> T,
    ) -> Result<Vec<(T, Mark)>, Halt> {
        let component = |(holder, cell): (usize, Cell)| {
            let own = &active.group[holder].own;
            (read(own.bits[cell]), own.marks[cell])
        };
        Ok(self.places(active)?.map(component).collect())
    }

    /// Deals out components that are in row-major order.
    pub fn scatter(
        self,
        active: &mut Active,
        components: impl IntoIterator<Item = (u64, Mark)>,
    ) -> Result<(), Halt> {
        self.clear(active);
        for ((holder, cell), (bits, mark)) in self.places(active)?.zip(components) {
            active.group[holder].own.put(cell, bits, mark);
        }
        Ok(())
    }

    /// Where the components do not come out even, the last cell of some shares holds none.
    pub fn clear(self, active: &mut Active) {
        for &member in active.members {
            active.group[member].own.fill(self.share.at, self.share.len, None);
        }
    }
}

/// A load or a store of a whole matrix.
pub struct MatrixAccess {
    pub matrix: Matrix,
    pub is_store: bool,
    pub pointer: Cell,
    pub window: Window,
    pub is_column_major: bool,
    /// The distance between rows or columns, in what the pointer points to.
    pub stride: Cell,
    /// The bytes of what the pointer points to.
    pub pointee_size: u64,
}

impl MatrixAccess {
    pub fn run(&self, active: &mut Active, memory: &mut Memory) -> Result<(), Halt> {
        let pointer = active.uniform(self.pointer, 1)?[0];
        let stride = active.uniform(self.stride, 1)?[0];
        let Matrix { rows, columns, share, .. } = self.matrix;
        let size = size_of(share.scalar());
        let pitch = (stride as u32 as u64).saturating_mul(self.pointee_size);
        let offset_of = |row: usize, column: usize| {
            let (line, place) = if self.is_column_major { (column, row) } else { (row, column) };
            (line as u64).saturating_mul(pitch).saturating_add((place * size) as u64)
        };
        let extent = offset_of(rows - 1, columns - 1).saturating_add(size as u64);
        let mut bytes = memory.bytes_behind(pointer, self.window, extent)?;
        if !self.is_store {
            self.matrix.clear(active);
        }
        for (n, (holder, cell)) in self.matrix.places(active)?.enumerate() {
            let offset = offset_of(n / columns, n % columns) as usize;
            let own = &mut active.group[holder].own;
            if self.is_store {
                bytes.write(offset, size, own.bits[cell], own.marks[cell]);
            } else {
                let (bits, mark) = bytes.read(offset, size);
                own.put(cell, bits, mark);
            }
        }
        Ok(())
    }
}

/// `a * b + c`
pub struct MatrixProduct {
    pub result: Matrix,
    pub a: Matrix,
    pub b: Matrix,
    pub c: Matrix,
    pub operands: Operands,
}

impl MatrixProduct {
    /// The precision and the order of the sums are up to the device. Here floats are summed as
    /// doubles and rounded once.
    pub fn run(&self, active: &mut Active, unit: &Unit) -> Result<(), Halt> {
        let element = self.result.share.element;
        let components = match element {
            Element::Plain(scalar) if scalar.is_int() => {
                let is_signed =
                    self.operands.contains(Operands::MATRIX_RESULT_SIGNED_COMPONENTS_KHR);
                let saturates = self.operands.contains(Operands::SATURATING_ACCUMULATION_KHR);
                let write = |sum: i128| match saturates {
                    true => saturate(scalar, sum, is_signed),
                    false => sum as u64 & scalar.mask(),
                };
                let add_product = |sum: i128, a: i128, b| sum.wrapping_add(a.wrapping_mul(b));
                let read = |matrix: Matrix, signed, bits| {
                    extend(matrix.share.scalar(), bits, self.operands.contains(signed))
                };
                self.multiply(active, read, add_product, write)?
            }
            _ => {
                let write = |sum| match element {
                    Element::Plain(scalar) => unit.round(Op::FAdd, scalar, scalar.encode(sum)),
                    Element::Small(format) => format.encode(sum, false).unwrap_or(0).into(),
                };
                let read = |matrix: Matrix, _, bits| match matrix.share.element {
                    Element::Plain(scalar) => scalar.value_of(bits),
                    Element::Small(format) => format.decode(bits as u32).unwrap_or(f64::NAN),
                };
                self.multiply(active, read, |sum, a, b| sum + a * b, write)?
            }
        };
        self.result.scatter(active, components)
    }

    /// `read` is given a matrix, the operand that says whether it is signed, and a component.
    fn multiply<T: Copy>(
        &self,
        active: &Active,
        read: impl Fn(Matrix, Operands, u64) -> T,
        add_product: impl Fn(T, T, T) -> T,
        write: impl Fn(T) -> u64,
    ) -> Result<Vec<(u64, Mark)>, Halt> {
        let gather =
            |matrix: Matrix, signed| matrix.gather(active, |bits| read(matrix, signed, bits));
        let a = gather(self.a, Operands::MATRIX_A_SIGNED_COMPONENTS_KHR)?;
        let b = gather(self.b, Operands::MATRIX_B_SIGNED_COMPONENTS_KHR)?;
        let mut sums = gather(self.c, Operands::MATRIX_C_SIGNED_COMPONENTS_KHR)?;
        let columns = self.b.columns;
        for (a_row, sum_row) in a.chunks(self.a.columns).zip(sums.chunks_mut(columns)) {
            for (&(left, left_mark), b_row) in a_row.iter().zip(b.chunks(columns)) {
                for (&(right, right_mark), (sum, mark)) in b_row.iter().zip(sum_row.iter_mut()) {
                    *sum = add_product(*sum, left, right);
                    *mark = left_mark.max(right_mark).max(*mark);
                }
            }
        }
        Ok(sums.into_iter().map(|(sum, mark)| (write(sum), mark)).collect())
    }
}
