//! Operators and built-in functions. In the IR signedness is the op's, and in source the type's.

use super::body::Expr;
use super::refusal::lacks_op;
use super::types::{scalar, size};
use super::{SourceLanguage, Writer, lacks};
use naga::{
    BinaryOperator as B, DerivativeAxis, DerivativeControl, Expression, MathFunction as M,
    RelationalFunction, UnaryOperator,
};
use planish_ir::views::OutPointerOp;
use planish_ir::{Op, Op::*, Result, Scalar, ScalarKind, Shape, Type, Value};

fn operator(op: Op) -> Option<B> {
    Some(match op {
        IAdd | FAdd => B::Add,
        ISub | FSub => B::Subtract,
        IMul | FMul | Scale | MatrixScale | VectorTimesMatrix | MatrixTimesVector
        | MatrixTimesMatrix => B::Multiply,
        UDiv | SDiv | FDiv => B::Divide,
        UMod | SRem | FRem => B::Modulo,
        IEq | FEq | BoolEq => B::Equal,
        INe | BoolNe => B::NotEqual,
        ULt | SLt | FLt => B::Less,
        ULe | SLe | FLe => B::LessEqual,
        UGt | SGt | FGt => B::Greater,
        UGe | SGe | FGe => B::GreaterEqual,
        BitAnd => B::And,
        BitOr => B::InclusiveOr,
        BitXor => B::ExclusiveOr,
        Shl => B::ShiftLeft,
        UShr | SShr => B::ShiftRight,
        _ => return None,
    })
}

fn function(op: Op) -> Option<M> {
    macro_rules! same {
        ($($name:ident)*; $($($op:ident)|+ => $function:ident)*) => {
            match op {
                $($name => M::$name,)*
                $($($op)|+ => M::$function,)*
                _ => return None,
            }
        };
    }
    Some(same! {
        Sin Cos Tan Asin Acos Atan Atan2 Sinh Cosh Tanh Asinh Acosh Atanh Radians Degrees Ceil Floor Fract Trunc
        Exp Exp2 Log Log2 Pow Sqrt InverseSqrt Ldexp Fma Mix Step SmoothStep Dot Cross Distance Length Normalize
        FaceForward Reflect Refract Transpose Determinant;
        FAbs | SAbs => Abs  FSign | SSign => Sign  Round | RoundEven => Round  Quantize => QuantizeToF16
        FMin | SMin | UMin => Min  FMax | SMax | UMax => Max  FClamp | SClamp | UClamp => Clamp
        BitCount => CountOneBits  BitReverse => ReverseBits  BitInsert => InsertBits  SBitExtract | UBitExtract => ExtractBits
        FindLsb => FirstTrailingBit  FindSMsb | FindUMsb => FirstLeadingBit
        PackSnorm4x8 => Pack4x8snorm  PackUnorm4x8 => Pack4x8unorm  PackSnorm2x16 => Pack2x16snorm
        PackUnorm2x16 => Pack2x16unorm  PackHalf2x16 => Pack2x16float
        UnpackSnorm4x8 => Unpack4x8snorm  UnpackUnorm4x8 => Unpack4x8unorm  UnpackSnorm2x16 => Unpack2x16snorm
        UnpackUnorm2x16 => Unpack2x16unorm  UnpackHalf2x16 => Unpack2x16float
    })
}

/// The signedness that an op gives its integers, if it matters.
fn signedness(op: Op) -> Option<ScalarKind> {
    match op {
        INeg | SDiv | SRem | SMod | SShr | SLt | SLe | SGt | SGe | SAbs | SSign | SMin | SMax
        | SClamp => Some(ScalarKind::Sint),
        SBitExtract | FindSMsb | SToF | FToS | SConvert | Ldexp => Some(ScalarKind::Sint),
        UDiv | UMod | UShr | ULt | ULe | UGt | UGe | UMin | UMax | UClamp | UBitExtract
        | FindUMsb => Some(ScalarKind::Uint),
        UToF | FToU | UConvert | AddCarry | SubBorrow => Some(ScalarKind::Uint),
        _ if (PackSnorm4x8..=UnpackHalf2x16).contains(&op) => Some(ScalarKind::Uint),
        _ => None,
    }
}

/// The same with another signedness, if it is of integers.
fn with_kind(shape: Shape, kind: ScalarKind) -> Shape {
    if shape.scalar.is_int() {
        Shape { scalar: Scalar { kind, ..shape.scalar }, ..shape }
    } else {
        shape
    }
}

impl Writer<'_> {
    pub fn binary(&mut self, op: B, left: Expr, right: Expr) -> Expr {
        self.add(Expression::Binary { op, left, right })
    }

    pub fn not(&mut self, expr: Expr) -> Expr {
        self.add(Expression::Unary { op: UnaryOperator::LogicalNot, expr })
    }

    pub fn bitcast(&mut self, expr: Expr, from: Shape, to: Shape) -> Expr {
        let ty = self.numeric(to);
        if from == to { expr } else { self.add(Expression::Bitcast { expr, ty }) }
    }

    pub fn shape(&self, value: Value) -> Result<Shape> {
        self.m.shape(self.m.ty(value)).ok_or_else(|| lacks("arithmetic on what is no number"))
    }

    /// A number, with this signedness if it is an integer.
    pub fn operand(&mut self, value: Value, kind: ScalarKind) -> Result<Expr> {
        let shape = self.shape(value)?;
        match self.m.lanes(value).filter(|_| shape.scalar.is_int()) {
            Some((_, lanes)) => Ok(self.numbers(with_kind(shape, kind), &lanes)),
            None => self.value(value).map(|expr| self.bitcast(expr, shape, with_kind(shape, kind))),
        }
    }

    /// A shift or a count of bits, which is a 32-bit unsigned integer in source.
    fn count(&mut self, value: Value) -> Result<Expr> {
        if let Some((shape, lanes)) = self.m.lanes(value) {
            return Ok(self.numbers(
                Shape { scalar: Scalar { kind: ScalarKind::Uint, width: 32 }, ..shape },
                &lanes,
            ));
        }
        let expr = self.operand(value, ScalarKind::Uint)?;
        Ok(if self.shape(value)?.scalar.width == 32 {
            expr
        } else {
            self.add(Expression::As { expr, target: naga::Scalar::U32 })
        })
    }

    /// `&&` and `||` take only scalars.
    fn logic(&mut self, op: Op, shape: Shape, left: Expr, right: Expr) -> Expr {
        let operator = match (op, shape.rows) {
            (And, 1) => B::LogicalAnd,
            (And, _) => B::And,
            (_, 1) => B::LogicalOr,
            _ => B::InclusiveOr,
        };
        self.binary(operator, left, right)
    }

    pub fn arithmetic(&mut self, inst: Value, args: &[Value]) -> Result<Expr> {
        let m = self.m;
        let op = self.m.op(inst);

        if matches!(op, Modf | Frexp | ModfStore | FrexpStore | AddCarry | SubBorrow) {
            return self.pair(inst, args);
        }
        let (Some(result), Some(first)) =
            (m.shape(m.ty(inst)), args.first().and_then(|&first| m.shape(m.ty(first))))
        else {
            return Err(lacks_op(m, inst));
        };
        if op == Bitcast && first.rows != result.rows {
            return Err(lacks("a bitcast that changes the number of lanes"));
        }
        let natural =
            if result.scalar.is_int() && op != Bitcast { result } else { first }.scalar.kind;
        let kind = signedness(op).unwrap_or(natural);
        let counts_from = match op {
            Shl | UShr | SShr | SBitExtract | UBitExtract => 1,
            BitInsert => 2,
            _ => args.len(),
        };
        let mut operands = Vec::new();
        for (index, &arg) in args.iter().enumerate() {
            operands.push(if index < counts_from {
                self.operand(arg, kind)?
            } else {
                self.count(arg)?
            });
        }
        let made = if op == Bitcast { first } else { with_kind(result, kind) };
        let expr = match (op, &operands[..]) {
            (_, &[a, b]) if let Some(operator) = operator(op) => self.binary(operator, a, b),
            (_, &[arg, ref others @ ..]) if let Some(fun) = function(op) => {
                let [arg1, arg2, arg3] = std::array::from_fn(|index| others.get(index).copied());
                self.add(Expression::Math { fun, arg, arg1, arg2, arg3 })
            }
            (Bitcast, &[x]) => x,
            (And | Or, &[a, b]) => self.logic(op, result, a, b),
            (SMod, &[x, divisor]) => self.floored_remainder(made, x, divisor),
            (FNe | FUnordNe | FUnordEq | FUnordLt | FUnordLe | FUnordGt | FUnordGe, &[a, b]) => {
                self.compare(op, result, a, b)
            }
            (Select, &[condition, accept, reject]) => {
                self.add(Expression::Select { condition, accept, reject })
            }
            (_, &[x]) if let Some(expression) = unary(op, x, made) => self.add(expression),
            _ => return Err(lacks_op(m, inst)),
        };
        Ok(self.bitcast(expr, made, result))
    }

    /// The remainder that has the sign of the divisor.
    fn floored_remainder(&mut self, shape: Shape, x: Expr, divisor: Expr) -> Expr {
        let rest = self.binary(B::Modulo, x, divisor);
        let zero = self.numbers(shape, &[0; 4]);
        let signs = self.binary(B::ExclusiveOr, rest, divisor);
        let differ = self.binary(B::Less, signs, zero);
        let is_some = self.binary(B::NotEqual, rest, zero);
        let condition = self.logic(And, shape, differ, is_some);
        let accept = self.binary(B::Add, rest, divisor);
        self.add(Expression::Select { condition, accept, reject: rest })
    }

    /// The comparisons that differ from an operator over a NaN. WGSL may assume that there is none.
    fn compare(&mut self, op: Op, shape: Shape, a: Expr, b: Expr) -> Expr {
        let opposite = match op {
            FUnordLt => self.binary(B::GreaterEqual, a, b),
            FUnordLe => self.binary(B::Greater, a, b),
            FUnordGt => self.binary(B::LessEqual, a, b),
            FUnordGe => self.binary(B::Less, a, b),
            FUnordNe if self.language == SourceLanguage::Wgsl => self.binary(B::Equal, a, b),
            FUnordNe => return self.binary(B::NotEqual, a, b),
            FNe if self.language == SourceLanguage::Wgsl => return self.binary(B::NotEqual, a, b),
            _ => {
                let less = self.binary(B::Less, a, b);
                let greater = self.binary(B::Greater, a, b);
                self.logic(Or, shape, less, greater)
            }
        };
        if op == FNe { opposite } else { self.not(opposite) }
    }

    /// The ops that give two results, in a struct or through a pointer.
    fn pair(&mut self, inst: Value, args: &[Value]) -> Result<Expr> {
        let m = self.m;
        if let Some(OutPointerOp { operand, pointer, .. }) = m.as_out_pointer_op(inst) {
            let stored_type = m.pointee_of(pointer);
            let [returned, stored] = self.split_float(m.op(inst), operand, stored_type)?;
            let pointer = self.pointer(pointer)?;
            self.store(pointer, stored_type, stored)?;
            return Ok(returned);
        }
        let results = match (m.op(inst), args, m.members(m.ty(inst))) {
            (op @ (AddCarry | SubBorrow), &[x, y], _) => self.with_carry(op, x, y)?,
            (op @ (Modf | Frexp), &[x], &[_, second_type]) => {
                self.split_float(op, x, second_type)?
            }
            _ => return Err(lacks_op(m, inst)),
        };
        self.compose(m.ty(inst), results.into(), Self::add)
    }

    /// A sum or a difference, and 1 in each lane where that wrapped.
    fn with_carry(&mut self, op: Op, x: Value, y: Value) -> Result<[Expr; 2]> {
        let target = scalar(self.shape(x)?.scalar);
        let x = self.value(x)?;
        let y = self.value(y)?;
        let (low, wrapped) = if op == AddCarry {
            let sum = self.binary(B::Add, x, y);
            (sum, self.binary(B::Less, sum, x))
        } else {
            let difference = self.binary(B::Subtract, x, y);
            (difference, self.binary(B::Less, x, y))
        };
        Ok([low, self.add(Expression::As { expr: wrapped, target })])
    }

    /// The fraction of `x`, and its whole part or its exponent as a `second_type`.
    fn split_float(&mut self, op: Op, x: Value, second_type: Type) -> Result<[Expr; 2]> {
        let shape = self.shape(x)?;
        let arg = self.value(x)?;
        let size = (shape.rows > 1).then(|| size(shape.rows.into()));
        let scalar = scalar(shape.scalar);
        let (fun, result) = match op {
            Modf | ModfStore => (M::Modf, naga::PredeclaredType::ModfResult { size, scalar }),
            _ => (M::Frexp, naga::PredeclaredType::FrexpResult { size, scalar }),
        };
        self.out.generate_predeclared_type(result);
        let base = self.add(Expression::Math { fun, arg, arg1: None, arg2: None, arg3: None });
        let [fraction, second] =
            [0, 1].map(|index| self.add(Expression::AccessIndex { base, index }));
        let wanted = self.m.shape(second_type).unwrap_or(shape);
        Ok([fraction, self.bitcast(second, with_kind(wanted, ScalarKind::Sint), wanted)])
    }
}

/// The expression for an op of one operand that is no built-in function of naga's.
fn unary(op: Op, expr: Expr, result: Shape) -> Option<Expression> {
    use DerivativeAxis::{Width, X, Y};
    use DerivativeControl as Control;
    let operator = |op| Expression::Unary { op, expr };
    let test = |fun| Expression::Relational { fun, argument: expr };
    let derivative = |axis, ctrl| Expression::Derivative { axis, ctrl, expr };
    Some(match op {
        INeg | FNeg => operator(UnaryOperator::Negate),
        BitNot => operator(UnaryOperator::BitwiseNot),
        Not => operator(UnaryOperator::LogicalNot),
        Any => test(RelationalFunction::Any),
        All => test(RelationalFunction::All),
        IsNan => test(RelationalFunction::IsNan),
        IsInf => test(RelationalFunction::IsInf),
        FToU | FToS | UToF | SToF | UConvert | SConvert | FConvert => {
            Expression::As { expr, target: scalar(result.scalar) }
        }
        Ddx => derivative(X, Control::None),
        Ddy => derivative(Y, Control::None),
        Fwidth => derivative(Width, Control::None),
        DdxFine => derivative(X, Control::Fine),
        DdyFine => derivative(Y, Control::Fine),
        FwidthFine => derivative(Width, Control::Fine),
        DdxCoarse => derivative(X, Control::Coarse),
        DdyCoarse => derivative(Y, Control::Coarse),
        FwidthCoarse => derivative(Width, Control::Coarse),
        _ => return None,
    })
}
