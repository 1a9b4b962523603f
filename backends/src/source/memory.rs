//! Variables, pointers and atomics.

use super::types::{Form, OddMatrix, scalar};
use super::values::{Expr, Held};
use super::{Writer, lacks};
use naga::{AtomicFunction, BinaryOperator, Expression, Statement};
use planish_ir::{Op, Result, ScalarKind, Type, TypeKind, Value};

#[derive(Clone, Copy)]
pub enum Index {
    Fixed(u32),
    Dynamic(Expr),
}

#[derive(Clone, Copy)]
pub struct Pointer {
    pub expr: Expr,
    pub form: Form,
    /// Of a row-major matrix: a column has no pointer of its own, so this one still points at the whole.
    pub column: Option<(Index, Type)>,
}

impl Writer<'_> {
    pub fn pointer(&mut self, value: Value) -> Result<Pointer> {
        match self.held(value)? {
            Held::Pointer(pointer) => Ok(pointer),
            _ => Err(lacks(format_args!("a pointer that comes of `{}`", self.m.op_name(value)))),
        }
    }

    fn index(&mut self, index: Value) -> Result<Index> {
        self.m
            .index_value(index)
            .map_or_else(|| self.value(index).map(Index::Dynamic), |index| Ok(Index::Fixed(index)))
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
            let (made, element) = (this.shared_type(array, from.form)?, this.at(from.expr, index));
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
                (element(self, matrix, index).map(|row| self.at(row, column))?, Form::default())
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
            self.say(Statement::Store { pointer: pointer.expr, value });
            return Ok(());
        }
        (0..self.part_count(ty)).try_for_each(|index| {
            let (place, part) =
                (self.step(pointer, ty, Index::Fixed(index))?, self.part(value, ty, index)?);
            self.store(place, self.m.part_type(ty, index).unwrap_or(ty), part)
        })
    }

    pub fn memory(&mut self, inst: Value, args: &[Value]) -> Result<Option<Held>> {
        let (m, op) = (self.m, self.m.op(inst));
        let base = args
            .first()
            .filter(|_| matches!(op, Op::Access | Op::Load))
            .map(|&base| self.held(base))
            .transpose()?;
        Ok(Some(match (op, base) {
            (Op::Var, _) => self.local_variable(inst, args.first().copied())?,
            // An input that has become an argument, or a texture.
            (Op::Load, Some(held @ (Held::Value(_) | Held::Handles(_)))) => held,
            (Op::Load, _) => Held::Value(
                self.pointer(args[0]).and_then(|pointer| self.load(pointer, m.ty(inst)))?,
            ),
            (Op::Access, Some(Held::Handles(mut handles))) => {
                for &index in &args[1..] {
                    let index = self.index(index)?;
                    handles.iter_mut().for_each(|handle| *handle = self.at(*handle, index));
                }
                Held::Handles(handles)
            }
            (Op::Access, _) => {
                let (mut pointer, mut ty) = (self.pointer(args[0])?, self.m.pointee_of(args[0]));
                for &index in &args[1..] {
                    pointer = self.index(index).and_then(|index| self.step(pointer, ty, index))?;
                    ty = m.part_type(ty, m.index_value(index).unwrap_or(0)).unwrap_or(ty);
                }
                Held::Pointer(pointer)
            }
            (Op::ArrayLength, _) => {
                let array = self.pointer(args[0]).and_then(|block| {
                    self.step(block, self.m.pointee_of(args[0]), Index::Fixed(m.word(args[1])))
                })?;
                Held::Value(self.add(Expression::ArrayLength(array.expr)))
            }
            _ => {
                let (pointer, value) = (self.pointer(args[0])?, self.value(args[1])?);
                return self.store(pointer, m.ty(args[1]), value).map(|()| None);
            }
        }))
    }

    /// Source declares its variables at the top of a function. In a loop, one starts afresh by a store.
    fn local_variable(&mut self, variable: Value, start: Option<Value>) -> Result<Held> {
        let (ty, start) = (
            self.ty(self.m.pointee_of(variable))?,
            start.map(|start| self.value(start)).transpose()?,
        );
        let is_plain = |&start: &Expr| {
            matches!(
                self.body.function.expressions[start],
                Expression::Literal(_) | Expression::Constant(_) | Expression::ZeroValue(_)
            )
        };
        let init = start.filter(|start| self.body.open_loops == 0 && is_plain(start));
        let pointer = self.local(self.name(variable), ty, init);
        start
            .filter(|_| init.is_none())
            .into_iter()
            .for_each(|value| self.say(Statement::Store { pointer, value }));
        Ok(Held::pointer(pointer))
    }

    pub fn atomic(&mut self, inst: Value, args: &[Value]) -> Result<Option<Expr>> {
        use AtomicFunction as F;
        let (op, pointer, ty) =
            (self.m.op(inst), self.pointer(args[0])?.expr, self.m.pointee_of(args[0]));
        let shape = self.m.shape(ty).ok_or_else(|| lacks("an atomic on no number"))?;
        let m = self.m;
        if let (Op::Access, [base, outer @ .., _]) = (m.op(args[0]), m.args(args[0]))
            && let Some(whole) = outer.iter().try_fold(self.m.pointee_of(*base), |ty, &index| {
                m.part_type(ty, m.index_value(index).unwrap_or(0))
            })
            && m.vector_len(whole).is_some()
        {
            return Err(lacks("an atomic on a lane of a vector"));
        }
        let (fun, wanted) = match op {
            Op::AtomicLoad => return Ok(Some(self.add(Expression::Load { pointer }))),
            Op::AtomicStore => {
                return self
                    .value(args[3])
                    .map(|value| self.say(Statement::Store { pointer, value }))
                    .map(|()| None);
            }
            Op::AtomicCompareExchange => {
                return self.compare_exchange(pointer, ty, args[4], args[5]).map(Some);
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
        let value = match args.get(3) {
            Some(&value) => self.value(value)?,
            None => self.numbers(shape, &[1]),
        };
        let result =
            self.ty(ty).map(|ty| self.add(Expression::AtomicResult { ty, comparison: false }))?;
        self.say(Statement::Atomic { pointer, fun, value, result: Some(result) });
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
        let (value, expected, lane) = (
            self.value(value)?,
            self.value(expected)?,
            self.m.shape(ty).map_or(naga::Scalar::U32, |shape| scalar(shape.scalar)),
        );
        let pair = self.out.generate_predeclared_type(
            naga::PredeclaredType::AtomicCompareExchangeWeakResult(lane),
        );
        let found = self.ty(ty).map(|ty| self.local(Some("found".into()), ty, None))?;
        let body = self.nested(|this| {
            let result = this.add(Expression::AtomicResult { ty: pair, comparison: true });
            this.say(Statement::Atomic {
                pointer,
                fun: AtomicFunction::Exchange { compare: Some(expected) },
                value,
                result: Some(result),
            });
            let [old, is_exchanged] = [0, 1].map(|index| this.at(result, Index::Fixed(index)));
            this.say(Statement::Store { pointer: found, value: old });
            let differs = this.binary(BinaryOperator::NotEqual, old, expected);
            let condition = this.binary(BinaryOperator::LogicalOr, is_exchanged, differs);
            this.say(Statement::If {
                condition,
                accept: vec![Statement::Break].into(),
                reject: Default::default(),
            });
            Ok(())
        })?;
        self.say(Statement::Loop { body, continuing: Default::default(), break_if: None });
        Ok(self.add(Expression::Load { pointer: found }))
    }
}
