//! The typing rule of each op: which operands it takes, and which result they imply.

use crate::{Module, Op, Scalar, ScalarKind, Shape, Type, TypeKind, Value};
use rspirv::spirv::StorageClass;

/// A class of scalars that an operand may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    Bool,
    Int,
    Float,
}

pub(crate) const BOOL: Class = Class::Bool;
pub(crate) const INT: Class = Class::Int;
pub(crate) const FLOAT: Class = Class::Float;

impl Class {
    fn of(scalar: Scalar) -> Class {
        match scalar.kind {
            ScalarKind::Bool => BOOL,
            ScalarKind::Float => FLOAT,
            ScalarKind::Sint | ScalarKind::Uint => INT,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Signature {
    /// Not an instruction.
    Node,
    /// An entry of [`Module::globals`].
    Declaration,
    /// A construct or a way out of one; the verifier checks it with its surroundings.
    Flow,
    /// At least this many operands, which the IR passes through unchecked. Zero means none at all.
    /// Of the result, it is checked only whether there is one.
    Any(u8),
    /// This many operands, each of the result's type.
    Float(u8),
    Bool(u8),
    /// This many operands, each of the result's width and length, signed or not.
    Int(u8),
    /// Two operands of one width, and a boolean for each lane.
    Compare(Class),
    /// One operand of the first class, and a result of its length in the second.
    Convert(Class, Class),
    /// This many floats to one 32-bit integer.
    Pack(u8),
    Unpack(u8),
    /// That of the [`Intrinsic`](crate::Intrinsic) that its first operand names.
    Intrinsic,
    /// A rule of its own, in this file.
    Special,
}

/// Says what an instruction should have been like.
type Check = Result<(), &'static str>;

fn require(holds: bool, rule: &'static str) -> Check {
    if holds { Ok(()) } else { Err(rule) }
}

impl Module {
    /// The width and the length of a scalar or vector of `class`.
    #[inline]
    fn lanes_of(&self, class: Class, ty: Type) -> Option<(u8, u8)> {
        let shape = self.shape(ty).filter(|s| s.columns == 1 && Class::of(s.scalar) == class)?;
        Some((shape.scalar.width, shape.rows))
    }

    fn len_of(&self, class: Class, ty: Type) -> Option<u8> {
        self.lanes_of(class, ty).map(|(_, len)| len)
    }

    fn is_index(&self, value: Value) -> bool {
        self.len_of(INT, self.ty(value)) == Some(1)
    }

    /// The type at a path of literal indices.
    fn type_at(&self, ty: Type, path: &[Value]) -> Option<Type> {
        path.iter().try_fold(ty, |ty, &literal| {
            let index = (self.op(literal) == Op::Literal).then(|| self.word(literal))?;
            let in_range = self.part_count(ty).is_none_or(|count| index < count);
            self.part_type(ty, index).filter(|_| in_range)
        })
    }

    /// The storage class and the type that an access chain arrives at.
    fn accessed(&self, args: &[Value]) -> Option<(StorageClass, Type)> {
        let (&base, indices) = args.split_first()?;
        let (class, mut ty) = self.pointee(self.ty(base))?;
        for &index in indices {
            let member = self.index_value(index).unwrap_or(u32::MAX);
            ty = self.part_type(ty, member).filter(|_| self.is_index(index))?;
        }
        Some((class, ty))
    }

    /// The result type that `args` imply for `op`, where they imply one.
    pub fn implied_type(&self, op: Op, args: &[Value]) -> Option<TypeKind> {
        let resized = |lane: Type, len: usize| match len {
            1 => Some(self.kind(lane)),
            2..=4 => Some(TypeKind::Vector { lane, len: len as u8 }),
            _ => None,
        };
        if matches!(op, Op::Any | Op::All) {
            return Some(self.kind(Type::BOOL));
        }
        let first = self.ty(*args.first()?);
        let ty = match (op.signature(), op, args) {
            (Signature::Float(_) | Signature::Int(_) | Signature::Bool(_), ..) => first,
            (Signature::Compare(_) | Signature::Convert(_, BOOL), ..) => {
                return resized(Type::BOOL, self.shape(first)?.rows.into());
            }
            (_, Op::Shuffle, [_, _, picks @ ..]) => {
                return resized(self.lane_type(first), picks.len());
            }
            (_, Op::Access, _) => {
                let (class, pointee) = self.accessed(args)?;
                return Some(TypeKind::Pointer { class, pointee, stride: None });
            }
            (_, Op::Load, _) => self.pointee(first).map(|(_, pointee)| pointee)?,
            (_, Op::Extract, [_composite, path @ ..]) => self.type_at(first, path)?,
            (_, Op::Insert, &[_part, composite, ..]) => self.ty(composite),
            (_, Op::Select, &[_condition, if_true, ..]) => self.ty(if_true),
            (_, Op::BroadcastDiv, _) if self.vector_len(first).is_some() => first,
            (_, Op::BroadcastDiv, &[_scalar, divisor, ..]) => self.ty(divisor),
            (_, Op::Hadd | Op::Dot | Op::Length | Op::Distance | Op::ExtractLane, _) => {
                self.lane_type(first)
            }
            (_, Op::Mad | Op::Lerp | Op::Scale | Op::MatrixScale | Op::Cross, _) => first,
            (_, Op::Shl | Op::UShr | Op::SShr, _) => first,
            (_, Op::Copy | Op::InsertLane | Op::Spec | Op::Decorated, _) => first,
            _ => return None,
        };
        Some(self.kind(ty))
    }

    /// Like [`Module::implied_type`], and also for the ops whose type IR text always states.
    pub fn result_type(&mut self, op: Op, args: &[Value]) -> Option<Type> {
        use Op::*;
        if let Some(kind) = self.implied_type(op, args) {
            return Some(self.intern(kind));
        }
        Some(match (op, args) {
            _ if op.has_no_result() => Type::VOID,
            _ if op.is_intrinsic() => self.intrinsic_type(args)?,
            (_, &[pointer, ..]) if op.is_atomic() => self.pointee_of(pointer),
            (IsHelper | IsResident, _) => Type::BOOL,
            (SubgroupElect | SubgroupAll | SubgroupAny | SubgroupAllEqual, _) => Type::BOOL,
            (SubgroupBallot, _) => self.vector(Type::U32, 4),
            (_, &[_scope, _operation, value, ..]) if op.is_subgroup_reduction() => self.ty(value),
            (_, &[_scope, value, ..]) if op.is_subgroup_op() => self.ty(value),
            (ArrayLength, _) => Type::U32,
            (Call | Ldexp | Refract | MatrixInverse, &[first, ..]) => self.ty(first),
            (BitInsert | SBitExtract | UBitExtract, &[base, ..]) => self.ty(base),
            _ => return None,
        })
    }

    /// The result of an op whose signature is [`Signature::Any`].
    fn check_loose_result(op: Op, ty: Type) -> Check {
        match op {
            Op::Opaque => Ok(()),
            _ if op.has_no_result() => require(ty == Type::VOID, "has no result"),
            _ => require(ty != Type::VOID, "has a result, whose type must be stated"),
        }
    }

    /// Checks the operands and the result of an instruction against its op. The error says what
    /// the op takes.
    #[inline]
    pub fn check_signature(&self, inst: Value) -> Result<(), &'static str> {
        if self.is_plainly_right(inst) { Ok(()) } else { self.check_any_signature(inst) }
    }

    /// A quick answer for most of the instructions of any module. If it is no, the instruction may be right.
    #[inline(always)]
    fn is_plainly_right(&self, inst: Value) -> bool {
        let op = self.op(inst);
        let ty = self.ty(inst);
        let pointee = |pointer: Value| self.pointee(self.ty(pointer)).map(|(_, pointee)| pointee);
        match (op, self.args(inst)) {
            (Op::Load, &[pointer]) => pointee(pointer) == Some(ty),
            (Op::Store, &[pointer, value]) => {
                pointee(pointer) == Some(self.ty(value)) && ty == Type::VOID
            }
            (_, &[a, b]) if self.ty(a) == ty && self.ty(b) == ty => match op.signature() {
                Signature::Float(2) => self.lanes_of(FLOAT, ty).is_some(),
                Signature::Int(2) => self.lanes_of(INT, ty).is_some(),
                _ => false,
            },
            _ => op.signature() == Signature::Flow,
        }
    }

    /// Whether there are `count` operands, whose types all pass `test`.
    #[inline(always)]
    fn all_are(&self, args: &[Value], count: u8, test: impl Fn(Type) -> bool) -> bool {
        args.len() == usize::from(count) && args.iter().all(|&arg| test(self.ty(arg)))
    }

    #[inline(never)]
    fn check_any_signature(&self, inst: Value) -> Check {
        let op = self.op(inst);
        let ty = self.ty(inst);
        let args = self.args(inst);
        match op.signature() {
            Signature::Node | Signature::Declaration => Err("is not an instruction"),
            Signature::Flow => Ok(()),
            Signature::Intrinsic => self.check_intrinsic(inst),
            Signature::Any(least) => {
                require(least > 0 || args.is_empty(), "takes no operands")?;
                require(args.len() >= least.into(), "has too few operands")?;
                Self::check_loose_result(op, ty)
            }
            Signature::Float(count) => require(
                self.lanes_of(FLOAT, ty).is_some() && self.all_are(args, count, |arg| arg == ty),
                "takes floats of its result's type, one for each operand",
            ),
            Signature::Bool(count) => require(
                self.lanes_of(BOOL, ty).is_some() && self.all_are(args, count, |arg| arg == ty),
                "takes booleans of its result's type, one for each operand",
            ),
            Signature::Int(count) => {
                let lanes = self.lanes_of(INT, ty);
                require(
                    lanes.is_some()
                        && self.all_are(args, count, |arg| self.lanes_of(INT, arg) == lanes),
                    "takes integers of its result's width and length, one for each operand",
                )
            }
            Signature::Compare(class) => {
                let lanes = args.first().and_then(|&arg| self.lanes_of(class, self.ty(arg)));
                require(
                    lanes.is_some_and(|(_, len)| self.len_of(BOOL, ty) == Some(len))
                        && self.all_are(args, 2, |arg| self.lanes_of(class, arg) == lanes),
                    "compares two numbers of its kind and of one width, to a boolean for each lane",
                )
            }
            Signature::Convert(from, to) => {
                let len = self.len_of(to, ty);
                require(
                    len.is_some() && self.all_are(args, 1, |arg| self.len_of(from, arg) == len),
                    "converts one operand of its kind to a result of the same length",
                )
            }
            Signature::Pack(len) => require(
                self.lanes_of(INT, ty) == Some((32, 1))
                    && self.all_are(args, 1, |arg| self.lanes_of(FLOAT, arg) == Some((32, len))),
                "packs a vector of 32-bit floats into a 32-bit integer",
            ),
            Signature::Unpack(len) => require(
                self.lanes_of(FLOAT, ty) == Some((32, len))
                    && self.all_are(args, 1, |arg| self.lanes_of(INT, arg) == Some((32, 1))),
                "unpacks a 32-bit integer into a vector of 32-bit floats",
            ),
            Signature::Special => self
                .check_memory(op, ty, args)
                .or_else(|| self.check_composite(op, ty, args))
                .or_else(|| self.check_numeric(op, ty, args))
                .unwrap_or(Err("has the wrong number of operands")),
        }
    }

    fn check_memory(&self, op: Op, ty: Type, args: &[Value]) -> Option<Check> {
        let pointee = |pointer: Value| self.pointee(self.ty(pointer)).map(|(_, pointee)| pointee);
        let masked = |rest: &[Value]| rest.first().is_none_or(|&mask| self.op(mask) == Op::Literal);
        Some(match (op, args) {
            (Op::Load, &[pointer, ref rest @ ..]) => require(
                pointee(pointer) == Some(ty) && masked(rest),
                "takes a pointer to its result's type",
            ),
            (Op::Store, &[pointer, value, ref rest @ ..]) => require(
                pointee(pointer) == Some(self.ty(value)) && masked(rest) && ty == Type::VOID,
                "takes a pointer, and a value of the type that it points to",
            ),
            (Op::Access, _) => require(
                self.pointee(ty).is_some_and(|result| self.accessed(args) == Some(result)),
                "takes a pointer and integer indices that lead to its result's type",
            ),
            (Op::Var, [] | [_]) => require(
                self.pointee(ty).is_some_and(|(class, held)| {
                    class == StorageClass::Function
                        && args.iter().all(|&a| self.ty(a) == held && self.is_module_level(a))
                }),
                "is a Function pointer, and starts from a constant of the type that it points to",
            ),
            (Op::Call, &[callee, ref passed @ ..]) => require(
                self.as_function(callee).is_some_and(|function| {
                    let wanted = self.params(self.body(function)).iter().map(|&p| self.ty(p));
                    self.ty(callee) == ty && wanted.eq(passed.iter().map(|&arg| self.ty(arg)))
                }),
                "takes a function that returns its type, and a matching value for each parameter",
            ),
            _ => return None,
        })
    }

    /// Whether `parts` are one value for each part of `ty`.
    pub fn are_parts(&self, ty: Type, parts: &[Value]) -> bool {
        let counted = match self.part_count(ty) {
            Some(count) => count as usize == parts.len(),
            None => matches!(self.kind(ty), TypeKind::Array { len: Some(_), .. }),
        };
        counted && (0..).zip(parts).all(|(i, &part)| self.part_type(ty, i) == Some(self.ty(part)))
    }

    /// Whether two types differ only in their decorations.
    fn match_logically(&self, a: Type, b: Type, budget: &mut u32) -> bool {
        // Types that share members can be exponentially large. Past the budget, trust the input.
        *budget = budget.saturating_sub(1);
        if a == b || *budget == 0 {
            return true;
        }
        self.part_count(a) == self.part_count(b)
            && match (self.kind(a), self.kind(b)) {
                (TypeKind::Array { element: a, .. }, TypeKind::Array { element: b, .. }) => {
                    self.match_logically(a, b, budget)
                }
                (TypeKind::Struct(_), TypeKind::Struct(_)) => {
                    std::iter::zip(self.members(a), self.members(b))
                        .all(|(&a, &b)| self.match_logically(a, b, budget))
                }
                _ => false,
            }
    }

    #[inline(never)]
    fn check_composite(&self, op: Op, ty: Type, args: &[Value]) -> Option<Check> {
        let type_of = |value: Value| self.ty(value);
        let lane = self.lane_type(ty);
        Some(match (op, args) {
            (Op::Copy, &[x]) => {
                require(type_of(x) == ty && ty != Type::VOID, "keeps its operand's type")
            }
            (Op::CopyLogical, &[x]) => require(
                ty != Type::VOID && self.match_logically(type_of(x), ty, &mut 100_000),
                "takes a composite with the same parts as its result",
            ),
            (Op::Construct, _) => require(
                match self.vector_len(ty) {
                    Some(len) => {
                        let rows = |&arg: &Value| {
                            let shape =
                                self.shape(type_of(arg)).filter(|shape| shape.columns == 1)?;
                            (self.lane_type(type_of(arg)) == lane)
                                .then_some(usize::from(shape.rows))
                        };
                        args.iter().map(rows).sum::<Option<usize>>() == Some(len)
                    }
                    None => self.are_parts(ty, args),
                },
                "takes the parts of its result's type, in order",
            ),
            (Op::Extract, &[whole, ref path @ ..]) => require(
                !path.is_empty() && self.type_at(type_of(whole), path) == Some(ty),
                "takes a composite and literal indices, in range, that lead to its result's type",
            ),
            (Op::Insert, &[part, whole, ref path @ ..]) => require(
                !path.is_empty()
                    && type_of(whole) == ty
                    && self.type_at(ty, path) == Some(type_of(part)),
                "takes a part, a composite, and literal indices, in range, that lead to the part",
            ),
            (Op::Shuffle, &[a, b, ref picks @ ..]) => {
                let len =
                    |v| self.vector_len(type_of(v)).filter(|_| self.lane_type(type_of(v)) == lane);
                let total = len(a).zip(len(b)).map(|(a, b)| (a + b) as u32);
                let fits = |&pick: &Value| {
                    self.op(pick) == Op::Literal
                        && total.is_some_and(|n| self.word(pick) < n || self.word(pick) == u32::MAX)
                };
                require(
                    self.vector_len(ty) == Some(picks.len()) && picks.iter().all(fits),
                    "takes two vectors, and one of their lanes for each lane of its result",
                )
            }
            (Op::ExtractLane, &[vector, index]) => require(
                self.vector_len(type_of(vector)).is_some()
                    && self.lane_type(type_of(vector)) == ty
                    && self.is_index(index),
                "takes a vector of its result's type and an integer",
            ),
            (Op::InsertLane, &[vector, part, index]) => require(
                self.vector_len(ty).is_some()
                    && (type_of(vector), type_of(part)) == (ty, lane)
                    && self.is_index(index),
                "takes a vector, a lane for it and an integer",
            ),
            (Op::Select, &[condition, a, b]) => require(
                (type_of(a), type_of(b)) == (ty, ty)
                    && ty != Type::VOID
                    && self
                        .len_of(BOOL, type_of(condition))
                        .is_some_and(|len| len == 1 || self.vector_len(ty) == Some(len.into())),
                "takes a boolean, or one for each lane, and two values of its result's type",
            ),
            _ => return None,
        })
    }

    #[inline(never)]
    fn check_numeric(&self, op: Op, ty: Type, args: &[Value]) -> Option<Check> {
        let type_of = |value: Value| self.ty(value);
        // The width and the length of integers, and the length of floats. Other types have none.
        let int_lanes = |ty: Type| self.lanes_of(INT, ty);
        let float_len = |ty: Type| self.len_of(FLOAT, ty);
        let lane = self.lane_type(ty);
        // The rows and columns of floats that have the result's lane type.
        let dimensions = |ty: Type| {
            let shape =
                self.shape(ty).filter(|s| s.scalar.is_float() && self.lane_type(ty) == lane);
            shape.map_or((0, 0), |shape| (shape.rows, shape.columns))
        };
        let is_vector = |ty: Type| matches!(dimensions(ty), (2.., 1));
        let is_scalar_or_vector = |ty: Type| matches!(dimensions(ty), (_, 1));
        let (rows, columns) = dimensions(ty);
        let holds = match (op, args) {
            (Op::Shl | Op::UShr | Op::SShr, &[x, by]) => {
                int_lanes(ty).is_some_and(|(_, len)| self.len_of(INT, type_of(by)) == Some(len))
                    && int_lanes(type_of(x)) == int_lanes(ty)
            }
            (Op::BitInsert, &[x, y, offset, count]) => {
                int_lanes(ty).is_some()
                    && (type_of(x), type_of(y)) == (ty, ty)
                    && self.is_index(offset)
                    && self.is_index(count)
            }
            (Op::SBitExtract | Op::UBitExtract, &[x, offset, count]) => {
                int_lanes(ty).is_some()
                    && type_of(x) == ty
                    && self.is_index(offset)
                    && self.is_index(count)
            }
            (Op::AddCarry | Op::SubBorrow | Op::UMulWide | Op::SMulWide, &[x, y]) => {
                int_lanes(type_of(x)).is_some()
                    && type_of(x) == type_of(y)
                    && self.members(ty) == [type_of(x); 2]
            }
            (Op::Modf, &[x]) => {
                float_len(type_of(x)).is_some() && self.members(ty) == [type_of(x); 2]
            }
            (Op::Frexp, &[x]) => matches!(*self.members(ty), [fraction, exponent]
                if fraction == type_of(x) && float_len(fraction).is_some()
                    && float_len(fraction) == self.len_of(INT, exponent)),
            (Op::Ldexp, &[x, exponent]) => {
                type_of(x) == ty
                    && float_len(ty).is_some()
                    && float_len(ty) == self.len_of(INT, type_of(exponent))
            }
            (Op::Any | Op::All, &[x]) => {
                ty == Type::BOOL && self.len_of(BOOL, type_of(x)) > Some(1)
            }
            (Op::Bitcast | Op::PackDouble | Op::UnpackDouble, &[x]) => {
                let bits = |shape: Shape| usize::from(shape.scalar.width) * shape.lanes();
                let number = |ty| self.shape(ty).filter(|s| s.columns == 1 && s.scalar.width > 1);
                match (number(ty), number(type_of(x))) {
                    (Some(to), Some(from)) => bits(to) == bits(from),
                    (None, Some(_)) => self.pointee(ty).is_some(),
                    (Some(_), None) => self.pointee(type_of(x)).is_some(),
                    (None, None) => self.pointee(ty).and(self.pointee(type_of(x))).is_some(),
                }
            }
            (Op::Scale, &[x, by]) => {
                rows > 1 && columns == 1 && (type_of(x), type_of(by)) == (ty, lane)
            }
            (Op::MatrixScale, &[x, by]) => columns > 1 && (type_of(x), type_of(by)) == (ty, lane),
            (Op::Mad, &[a, b, c]) if int_lanes(ty).is_some() => {
                [a, b, c].iter().all(|&arg| int_lanes(type_of(arg)) == int_lanes(ty))
            }
            (Op::Mad, &[a, spread, b]) | (Op::Lerp, &[a, b, spread]) => {
                columns == 1
                    && (type_of(a), type_of(b)) == (ty, ty)
                    && [ty, lane].contains(&type_of(spread))
            }
            (Op::BroadcastDiv, &[x, y]) => {
                rows > 1
                    && columns == 1
                    && [(ty, lane), (lane, ty)].contains(&(type_of(x), type_of(y)))
            }
            (Op::Hadd, &[x]) => ty == lane && is_vector(type_of(x)),
            (Op::Transpose, &[x]) => columns > 1 && dimensions(type_of(x)) == (columns, rows),
            (Op::OuterProduct, &[x, y]) => {
                columns > 1
                    && dimensions(type_of(x)) == (rows, 1)
                    && dimensions(type_of(y)) == (columns, 1)
            }
            (Op::VectorTimesMatrix, &[x, y]) => {
                let (inner, one) = dimensions(type_of(x));
                rows > 1 && (columns, one) == (1, 1) && dimensions(type_of(y)) == (inner, rows)
            }
            (Op::MatrixTimesVector | Op::MatrixTimesMatrix, &[x, y]) => {
                let (inner, wide) = dimensions(type_of(y));
                (columns > 1) == (op == Op::MatrixTimesMatrix)
                    && inner > 1
                    && wide == columns
                    && dimensions(type_of(x)) == (rows, inner)
            }
            (Op::Determinant, &[x]) => {
                ty == lane
                    && matches!(dimensions(type_of(x)), (rows @ 2.., columns) if rows == columns)
            }
            (Op::MatrixInverse, &[x]) => type_of(x) == ty && rows > 1 && rows == columns,
            (Op::Length, &[x]) => ty == lane && is_scalar_or_vector(type_of(x)),
            (Op::Distance, &[x, y]) => {
                ty == lane && is_scalar_or_vector(type_of(x)) && type_of(x) == type_of(y)
            }
            (Op::Dot, &[x, y]) => ty == lane && is_vector(type_of(x)) && type_of(x) == type_of(y),
            (Op::Cross, &[x, y]) => {
                (rows, columns) == (3, 1) && (type_of(x), type_of(y)) == (ty, ty)
            }
            (Op::Refract, &[x, y, eta]) => {
                columns == 1
                    && (type_of(x), type_of(y)) == (ty, ty)
                    && float_len(type_of(eta)) == Some(1)
            }
            _ => return None,
        };
        Some(require(holds, "has operands whose types do not fit each other and its result"))
    }

    /// Whether `value` belongs to no function, and so can be used in any. An opaque declaration
    /// counts once it is known to be in no block.
    #[inline]
    pub fn is_module_level(&self, value: Value) -> bool {
        match self.op(value) {
            Op::Block | Op::Param => false,
            Op::Opaque => !self.is_placed(value),
            op => matches!(op.signature(), Signature::Node | Signature::Declaration),
        }
    }

    /// Whether `inst` gives a [handle](Self::is_handle), and gives the same wherever it runs. A load
    /// does only if nothing can write its memory.
    #[inline]
    pub fn is_repeatable_handle(&self, inst: Value) -> bool {
        let is_descriptor = |pointer| self.class_of(pointer) == Some(StorageClass::UniformConstant);
        match (self.op(inst), self.args(inst)) {
            _ if !self.is_handle(self.ty(inst)) => false,
            (Op::Combine | Op::ImageOf | Op::Copy | Op::Extract, _) => true,
            (Op::Load, &[pointer, ..]) => is_descriptor(pointer),
            (Op::Opaque, &[_, pointer, ..]) => {
                self.opaque_opcode(inst) == Some(crate::spirv::Op::Load) && is_descriptor(pointer)
            }
            _ => false,
        }
    }
}
