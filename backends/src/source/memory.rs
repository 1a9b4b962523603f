//! Variables, pointers and atomics.

use super::body::{Expr, Index, Pointer, Translated};
use super::refusal::lacks_op;
use super::types::{Form, OddMatrix, scalar};
use super::{Writer, lacks};
use naga::{AtomicFunction, BinaryOperator, Expression, Statement};
use planish_ir::{Module, Op, Result, ScalarKind, Type, TypeKind, Value};

impl Writer<'_> {
    pub fn pointer(&mut self, value: Value) -> Result<Pointer> {
        match self.translated(value)? {
            Translated::Pointer(pointer) => Ok(pointer),
            _ => Err(lacks(format_args!("a pointer that comes of `{}`", self.m.op_name(value)))),
        }
    }

    fn index(&mut self, index: Value) -> Result<Index> {
        match self.m.index_value(index) {
            Some(known) => Ok(Index::Fixed(known)),
            None => self.value(index).map(Index::Dynamic),
        }
    }

    fn at(&mut self, base: Expr, index: Index) -> Expr {
        self.add(match index {
            Index::Fixed(index) => Expression::AccessIndex { base, index },
            Index::Dynamic(index) => Expression::Access { base, index },
        })
    }

    /// A pointer to a part of the `ty` that `from` points at.
    pub fn step(&mut self, from: Pointer, ty: Type, index: Index) -> Result<Pointer> {
        let element = |this: &mut Self, array, index| {
            let made = this.shared_type(array, from.form)?;
            let element = this.at(from.expr, index);
            Ok::<_, planish_ir::Error>(this.unwrapped(element, made))
        };
        let (expr, form) = match (self.m.kind(ty), index, from.form.matrix, from.column) {
            (TypeKind::Struct(_), Index::Fixed(member), ..) => {
                (self.part(from.expr, ty, member)?, self.form(ty, member))
            }
            (TypeKind::Matrix { .. }, _, Some(OddMatrix { is_by_rows: true, .. }), _) => {
                return Ok(Pointer { column: Some((index, ty)), ..from });
            }
            (.., Some((column, matrix))) => {
                let row = element(self, matrix, index)?;
                (self.at(row, column), Form::default())
            }
            (TypeKind::Array { .. }, ..) => (element(self, ty, index)?, from.form),
            _ => (element(self, ty, index)?, Form::default()),
        };
        Ok(Pointer { expr, form, column: None })
    }

    fn load(&mut self, pointer: Pointer, ty: Type) -> Result<Expr> {
        if pointer.form.matrix.is_none() {
            // This refuses an array that only a variable can have.
            self.ty(ty)?;
            return Ok(self.add(Expression::Load { pointer: pointer.expr }));
        }
        let mut parts = Vec::new();
        for index in 0..self.part_count(ty) {
            let part = self.step(pointer, ty, Index::Fixed(index))?;
            parts.push(self.load(part, self.m.part_type(ty, index).unwrap_or(ty))?);
        }
        self.compose(ty, parts, Self::add)
    }

    pub fn store(&mut self, pointer: Pointer, ty: Type, value: Expr) -> Result<()> {
        if pointer.form.matrix.is_none() {
            self.ty(ty)?;
            self.push(Statement::Store { pointer: pointer.expr, value });
            return Ok(());
        }
        for index in 0..self.part_count(ty) {
            let place = self.step(pointer, ty, Index::Fixed(index))?;
            let part = self.part(value, ty, index)?;
            self.store(place, self.m.part_type(ty, index).unwrap_or(ty), part)?;
        }
        Ok(())
    }

    pub fn memory(&mut self, inst: Value) -> Result<Option<Translated>> {
        let m = self.m;
        Ok(Some(match (m.op(inst), m.args(inst)) {
            (Op::Var, initializer) => self.local_variable(inst, initializer.first().copied())?,
            (Op::Load, &[source, ..]) => match self.translated(source)? {
                Translated::Pointer(_) => {
                    // A global is translated anew here. naga's names for temporaries count that.
                    let pointer = self.pointer(source)?;
                    Translated::Value(self.load(pointer, m.ty(inst))?)
                }
                // An input that has become an argument, or a texture.
                translated => translated,
            },
            (Op::Store, &[destination, stored, ..]) => {
                let pointer = self.pointer(destination)?;
                let value = self.value(stored)?;
                self.store(pointer, m.ty(stored), value)?;
                return Ok(None);
            }
            (Op::Access, &[base, ref indices @ ..]) => self.access_chain(base, indices)?,
            (Op::ArrayLength, &[block, member, ..]) => {
                let pointer = self.pointer(block)?;
                let array =
                    self.step(pointer, m.pointee_of(block), Index::Fixed(m.word(member)))?;
                Translated::Value(self.add(Expression::ArrayLength(array.expr)))
            }
            _ => return Err(lacks_op(m, inst)),
        }))
    }

    fn access_chain(&mut self, base: Value, indices: &[Value]) -> Result<Translated> {
        let m = self.m;
        if let Translated::Handles(mut handles) = self.translated(base)? {
            for &index in indices {
                let index = self.index(index)?;
                for handle in &mut handles {
                    *handle = self.at(*handle, index);
                }
            }
            return Ok(Translated::Handles(handles));
        }
        let mut pointer = self.pointer(base)?;
        let mut ty = m.pointee_of(base);
        for &operand in indices {
            let index = self.index(operand)?;
            pointer = self.step(pointer, ty, index)?;
            ty = m.part_type(ty, m.index_value(operand).unwrap_or(0)).unwrap_or(ty);
        }
        Ok(Translated::Pointer(pointer))
    }

    /// Source declares its variables at the top of a function. In a loop, one starts afresh by a store.
    fn local_variable(&mut self, variable: Value, start: Option<Value>) -> Result<Translated> {
        let ty = self.ty(self.m.pointee_of(variable))?;
        let start = start.map(|start| self.value(start)).transpose()?;
        let is_plain = |&start: &Expr| {
            matches!(
                self.body.function.expressions[start],
                Expression::Literal(_) | Expression::Constant(_) | Expression::ZeroValue(_)
            )
        };
        let init = start.filter(|start| self.body.open_loops == 0 && is_plain(start));
        let pointer = self.local(self.name(variable), ty, init);
        if init.is_none()
            && let Some(value) = start
        {
            self.push(Statement::Store { pointer, value });
        }
        Ok(Translated::pointer(pointer))
    }

    pub fn atomic(&mut self, inst: Value, args: &[Value]) -> Result<Option<Expr>> {
        use AtomicFunction as F;
        let m = self.m;
        let op = m.op(inst);
        let &[address, _scope, _semantics, ref values @ ..] = args else {
            return Err(lacks_op(m, inst));
        };
        let pointer = self.pointer(address)?.expr;
        let ty = m.pointee_of(address);
        let shape = m.shape(ty).ok_or_else(|| lacks("an atomic on no number"))?;
        if points_to_lane(m, address) {
            return Err(lacks("an atomic on a lane of a vector"));
        }
        let (fun, wanted) = match op {
            Op::AtomicLoad => return Ok(Some(self.add(Expression::Load { pointer }))),
            Op::AtomicStore if let &[stored, ..] = values => {
                let value = self.value(stored)?;
                self.push(Statement::Store { pointer, value });
                return Ok(None);
            }
            Op::AtomicCompareExchange
                if let &[_semantics_if_unequal, value, expected, ..] = values =>
            {
                return self.compare_exchange(pointer, ty, value, expected).map(Some);
            }
            Op::AtomicAdd | Op::AtomicIncrement => (F::Add, None),
            Op::AtomicSub | Op::AtomicDecrement => (F::Subtract, None),
            Op::AtomicSMin => (F::Min, Some(ScalarKind::Sint)),
            Op::AtomicUMin => (F::Min, Some(ScalarKind::Uint)),
            Op::AtomicSMax => (F::Max, Some(ScalarKind::Sint)),
            Op::AtomicUMax => (F::Max, Some(ScalarKind::Uint)),
            Op::AtomicAnd => (F::And, None),
            Op::AtomicOr => (F::InclusiveOr, None),
            Op::AtomicXor => (F::ExclusiveOr, None),
            _ => (F::Exchange { compare: None }, None),
        };
        if wanted.is_some_and(|kind| kind != shape.scalar.kind) {
            return Err(lacks(format_args!(
                "an `{}` on memory of the other signedness",
                op.name()
            )));
        }
        let value = match values.first() {
            Some(&value) => self.value(value)?,
            None => self.numbers(shape, &[1]),
        };
        let ty = self.ty(ty)?;
        let result = self.add(Expression::AtomicResult { ty, comparison: false });
        self.push(Statement::Atomic { pointer, fun, value, result: Some(result) });
        Ok(Some(result))
    }

    /// Source has only the kind that may fail for no reason, so that is tried until it has one.
    fn compare_exchange(
        &mut self,
        pointer: Expr,
        ty: Type,
        value: Value,
        expected: Value,
    ) -> Result<Expr> {
        let value = self.value(value)?;
        let expected = self.value(expected)?;
        let lane = self.m.shape(ty).map_or(naga::Scalar::U32, |shape| scalar(shape.scalar));
        let pair = self.out.generate_predeclared_type(
            naga::PredeclaredType::AtomicCompareExchangeWeakResult(lane),
        );
        let ty = self.ty(ty)?;
        let found = self.local(Some("found".into()), ty, None);
        let body = self.nested(|this| {
            let result = this.add(Expression::AtomicResult { ty: pair, comparison: true });
            this.push(Statement::Atomic {
                pointer,
                fun: AtomicFunction::Exchange { compare: Some(expected) },
                value,
                result: Some(result),
            });
            let [old, is_exchanged] = [0, 1].map(|index| this.at(result, Index::Fixed(index)));
            this.push(Statement::Store { pointer: found, value: old });
            let differs = this.binary(BinaryOperator::NotEqual, old, expected);
            let condition = this.binary(BinaryOperator::LogicalOr, is_exchanged, differs);
            this.push(Statement::If {
                condition,
                accept: vec![Statement::Break].into(),
                reject: Default::default(),
            });
            Ok(())
        })?;
        self.push(Statement::Loop { body, continuing: Default::default(), break_if: None });
        Ok(self.add(Expression::Load { pointer: found }))
    }
}

/// Whether the last index of an access chain picks a lane of a vector.
fn points_to_lane(m: &Module, pointer: Value) -> bool {
    let Some(access) = m.as_access(pointer) else { return false };
    let [outer @ .., _] = access.indices else { return false };
    let mut ty = m.pointee_of(access.base);
    for &index in outer {
        let Some(part) = m.part_type(ty, m.index_value(index).unwrap_or(0)) else { return false };
        ty = part;
    }
    m.vector_len(ty).is_some()
}
