//! The formulas of ops on whole vectors and matrices.

use super::Expander;
use crate::{Op, Op::*, Type, Value};

impl Expander<'_> {
    /// Of two scalars, their product.
    fn dot(&mut self, x: Value, y: Value) -> Value {
        let lane = self.b.module.lane_type(self.ty(x));
        self.typed(if lane == self.ty(x) { FMul } else { Dot }, lane, &[x, y])
    }

    fn swizzle(&mut self, vector: Value, lanes: [u32; 3]) -> Value {
        let [x, y, z] = lanes.map(|lane| self.b.module.literal(lane));
        self.b.op(Shuffle, &[vector, vector, x, y, z])
    }

    /// `yes` where the scalar `x` is below zero, and elsewhere `no`.
    fn if_negative(&mut self, x: Value, yes: Value, no: Value) -> Value {
        let zero = self.constant(self.ty(x), 0.0);
        let is_negative = self.b.op(FLt, &[x, zero]);
        self.b.op(Select, &[is_negative, yes, no])
    }

    pub(super) fn geometry(&mut self, op: Op, ty: Type, args: &[Value]) -> Option<Value> {
        Some(match (op, args) {
            (Any | All, &[x]) => {
                let lanes = self.parts(x);
                self.reduce(if op == Any { Or } else { And }, lanes)?
            }
            (Hadd, &[x]) if self.target.has(Dot) => {
                let ones = self.constant(self.ty(x), 1.0);
                self.dot(x, ones)
            }
            (Hadd | Dot, &[x, ..]) => {
                let terms = if op == Dot { self.op(FMul, args) } else { x };
                if self.target.has(Hadd) {
                    return Some(self.typed(Hadd, ty, &[terms]));
                }
                let lanes = self.parts(terms);
                self.reduce(FAdd, lanes)?
            }
            (Length, &[x]) => {
                let square = self.dot(x, x);
                self.op(Sqrt, &[square])
            }
            (Distance, _) => {
                let gap = self.op(FSub, args);
                self.typed(Length, ty, &[gap])
            }
            (Normalize, &[x]) => {
                let length = self.typed(Length, self.b.module.lane_type(ty), args);
                self.op(if self.ty(length) == ty { FDiv } else { BroadcastDiv }, &[x, length])
            }
            (Cross, &[x, y]) => {
                let products = [[x, y], [y, x]].map(|[left, right]| {
                    let args = [self.swizzle(left, [1, 2, 0]), self.swizzle(right, [2, 0, 1])];
                    self.op(FMul, &args)
                });
                self.op(FSub, &products)
            }
            (Reflect, &[ray, normal]) => {
                let along = self.dot(ray, normal);
                let twice = self.op_with_constant(FMul, along, 2.0);
                let turn = self.times(normal, twice);
                self.op(FSub, &[ray, turn])
            }
            (FaceForward, &[normal, ray, reference]) => {
                let along = self.dot(ray, reference);
                let flipped = self.op(FNeg, &[normal]);
                self.if_negative(along, normal, flipped)
            }
            (Refract, &[ray, normal, ratio]) if self.ty(ratio) == self.b.module.lane_type(ty) => {
                let cosine = self.dot(ray, normal);
                let (squared, ratio_squared) =
                    (self.times(cosine, cosine), self.times(ratio, ratio));
                let sine_squared = self.constant_op(FSub, 1.0, squared);
                let bent = self.times(ratio_squared, sine_squared);
                let left = self.constant_op(FSub, 1.0, bent);
                let terms = [self.times(ratio, cosine), self.op(Sqrt, &[left])];
                let depth = self.op(FAdd, &terms);
                let terms = [self.times(ray, ratio), self.times(normal, depth)];
                let zero = self.constant(ty, 0.0);
                let through = self.op(FSub, &terms);
                self.if_negative(left, zero, through)
            }
            _ => return None,
        })
    }

    /// A composite of type `ty`, of what `each` makes of the parts of `whole`.
    fn map(
        &mut self,
        ty: Type,
        whole: Value,
        mut each: impl FnMut(&mut Self, Value) -> Value,
    ) -> Value {
        let parts: Vec<Value> =
            self.parts(whole).into_iter().map(|part| each(self, part)).collect();
        self.b.inst(Construct, ty, &parts)
    }

    /// The matrix of type `ty` that has what `entry` gives for each column and row.
    fn tabulate(
        &mut self,
        ty: Type,
        mut entry: impl FnMut(&mut Self, usize, usize) -> Value,
    ) -> Option<Value> {
        let shape = self.b.module.shape(ty)?;
        let column_type = self.b.module.part_type(ty, 0)?;
        let columns = (0..shape.columns.into()).map(|column| {
            let lanes: Vec<Value> =
                (0..shape.rows.into()).map(|row| entry(self, column, row)).collect();
            self.b.inst(Construct, column_type, &lanes)
        });
        let columns: Vec<Value> = columns.collect();
        Some(self.b.inst(Construct, ty, &columns))
    }

    fn entries(&mut self, matrix: Value) -> Vec<Vec<Value>> {
        self.parts(matrix).into_iter().map(|column| self.parts(column)).collect()
    }

    fn determinant(&mut self, entries: &[Vec<Value>]) -> Value {
        let terms = (0..entries.len()).filter(|_| entries.len() > 1).map(|row| {
            let cofactor = self.cofactor(entries, 0, row);
            self.times(entries[0][row], cofactor)
        });
        let terms = terms.collect();
        self.reduce(FAdd, terms).unwrap_or(entries[0][0])
    }

    fn cofactor(&mut self, entries: &[Vec<Value>], column: usize, row: usize) -> Value {
        let mut minor = entries.to_vec();
        minor.remove(column);
        for lanes in minor.iter_mut() {
            lanes.remove(row);
        }
        let size = self.determinant(&minor);
        if (column + row).is_multiple_of(2) { size } else { self.op(FNeg, &[size]) }
    }

    pub(super) fn matrices(&mut self, op: Op, ty: Type, args: &[Value]) -> Option<Value> {
        Some(match (op, args) {
            (MatrixScale, &[matrix, by]) => {
                self.map(ty, matrix, |this, column| this.times(column, by))
            }
            (OuterProduct, &[column, row]) => self.map(ty, row, |this, by| this.times(column, by)),
            (VectorTimesMatrix, &[row, matrix]) => {
                self.map(ty, matrix, |this, column| this.dot(row, column))
            }
            (MatrixTimesVector, &[matrix, vector]) => {
                let pairs = std::iter::zip(self.parts(matrix), self.parts(vector));
                let terms = pairs.map(|(column, by)| self.times(column, by)).collect();
                self.reduce(FAdd, terms)?
            }
            (MatrixTimesMatrix, &[left, right]) => {
                let column_type = self.b.module.part_type(ty, 0)?;
                self.map(ty, right, |this, column| {
                    this.typed(MatrixTimesVector, column_type, &[left, column])
                })
            }
            (Transpose, &[matrix]) => {
                let entries = self.entries(matrix);
                self.tabulate(ty, |_, column, row| entries[row][column])?
            }
            (Determinant | MatrixInverse, &[matrix]) => {
                let entries = self.entries(matrix);
                let determinant = self.determinant(&entries);
                if op == Determinant {
                    return Some(determinant);
                }
                let adjugate =
                    self.tabulate(ty, |this, column, row| this.cofactor(&entries, row, column))?;
                let reciprocal = self.constant_op(FDiv, 1.0, determinant);
                self.op(MatrixScale, &[adjugate, reciprocal])
            }
            _ => return None,
        })
    }
}
