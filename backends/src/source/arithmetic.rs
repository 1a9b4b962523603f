//! Operators and built-in functions. In the IR signedness is the op's, and in source the type's.

use super::types::{scalar, size};
use super::values::Expr;
use super::{SourceLanguage, Writer, lacks};
use naga::{
    BinaryOperator as B, DerivativeAxis, DerivativeControl, Expression, MathFunction as M,
    RelationalFunction, UnaryOperator,
};
use planish_ir::{Op, Op::*, Result, Scalar, ScalarKind, Shape, Value};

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
        let operators =
            if op == And { [B::LogicalAnd, B::And] } else { [B::LogicalOr, B::InclusiveOr] };
        self.binary(operators[usize::from(shape.rows > 1)], left, right)
    }

    pub fn arithmetic(&mut self, inst: Value, args: &[Value]) -> Result<Expr> {
        let (m, op) = (self.m, self.m.op(inst));
        let unknown = || lacks(format_args!("the op `{}`", m.op_name(inst)));
        if matches!(op, Modf | Frexp | ModfStore | FrexpStore | AddCarry | SubBorrow) {
            return self.pair(inst, args);
        }
        let (Some(result), Some(first)) =
            (m.shape(m.ty(inst)), args.first().and_then(|&first| m.shape(m.ty(first))))
        else {
            return Err(unknown());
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
        let operand = |(index, &arg)| {
            if index < counts_from { self.operand(arg, kind) } else { self.count(arg) }
        };
        let x: Vec<Expr> = args.iter().enumerate().map(operand).collect::<Result<_>>()?;
        let made = if op == Bitcast { first } else { with_kind(result, kind) };
        let expr = match (op, operator(op), function(op)) {
            (_, Some(operator), _) => self.binary(operator, x[0], x[1]),
            (.., Some(fun)) => self.add(Expression::Math {
                fun,
                arg: x[0],
                arg1: x.get(1).copied(),
                arg2: x.get(2).copied(),
                arg3: x.get(3).copied(),
            }),
            (Bitcast, ..) => x[0],
            (And | Or, ..) => self.logic(op, result, x[0], x[1]),
            (SMod, ..) => self.floored_remainder(made, x[0], x[1]),
            (FNe | FUnordNe | FUnordEq | FUnordLt | FUnordLe | FUnordGt | FUnordGe, ..) => {
                self.compare(op, result, x[0], x[1])
            }
            _ => self.add(other(op, &x, made).ok_or_else(unknown)?),
        };
        Ok(self.bitcast(expr, made, result))
    }

    /// The remainder that has the sign of the divisor.
    fn floored_remainder(&mut self, shape: Shape, x: Expr, divisor: Expr) -> Expr {
        let (rest, zero) = (self.binary(B::Modulo, x, divisor), self.numbers(shape, &[0; 4]));
        let signs = self.binary(B::ExclusiveOr, rest, divisor);
        let (differ, is_some) =
            (self.binary(B::Less, signs, zero), self.binary(B::NotEqual, rest, zero));
        let (condition, accept) =
            (self.logic(And, shape, differ, is_some), self.binary(B::Add, rest, divisor));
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
                let (less, greater) = (self.binary(B::Less, a, b), self.binary(B::Greater, a, b));
                self.logic(Or, shape, less, greater)
            }
        };
        if op == FNe { opposite } else { self.not(opposite) }
    }

    /// The ops that give two results, in a struct or through a pointer.
    fn pair(&mut self, inst: Value, args: &[Value]) -> Result<Expr> {
        let (m, op, shape, x) =
            (self.m, self.m.op(inst), self.shape(args[0])?, self.value(args[0])?);
        let is_stored = matches!(op, ModfStore | FrexpStore);
        let second = if is_stored { self.m.pointee_of(args[1]) } else { m.members(m.ty(inst))[1] };
        let [first, rest] = if matches!(op, AddCarry | SubBorrow) {
            let y = self.value(args[1])?;
            let low = self.binary(if op == AddCarry { B::Add } else { B::Subtract }, x, y);
            let wrapped = if op == AddCarry {
                self.binary(B::Less, low, x)
            } else {
                self.binary(B::Less, x, y)
            };
            [low, self.add(Expression::As { expr: wrapped, target: scalar(shape.scalar) })]
        } else {
            let (size, scalar) =
                ((shape.rows > 1).then(|| size(shape.rows.into())), scalar(shape.scalar));
            let (fun, result) = match op {
                Modf | ModfStore => (M::Modf, naga::PredeclaredType::ModfResult { size, scalar }),
                _ => (M::Frexp, naga::PredeclaredType::FrexpResult { size, scalar }),
            };
            self.out.generate_predeclared_type(result);
            let base =
                self.add(Expression::Math { fun, arg: x, arg1: None, arg2: None, arg3: None });
            let ([first, rest], wanted) = (
                [0, 1].map(|index| self.add(Expression::AccessIndex { base, index })),
                m.shape(second).unwrap_or(shape),
            );
            [first, self.bitcast(rest, with_kind(wanted, ScalarKind::Sint), wanted)]
        };
        if !is_stored {
            return self.compose(m.ty(inst), vec![first, rest], Self::add);
        }
        self.pointer(args[1]).and_then(|pointer| self.store(pointer, second, rest)).map(|()| first)
    }
}

fn other(op: Op, x: &[Expr], result: Shape) -> Option<Expression> {
    let (unary, test) = (
        |op| Expression::Unary { op, expr: x[0] },
        |fun| Expression::Relational { fun, argument: x[0] },
    );
    Some(match op {
        INeg | FNeg => unary(UnaryOperator::Negate),
        BitNot => unary(UnaryOperator::BitwiseNot),
        Not => unary(UnaryOperator::LogicalNot),
        Any => test(RelationalFunction::Any),
        All => test(RelationalFunction::All),
        IsNan => test(RelationalFunction::IsNan),
        IsInf => test(RelationalFunction::IsInf),
        Select => Expression::Select { condition: x[0], accept: x[1], reject: x[2] },
        FToU | FToS | UToF | SToF | UConvert | SConvert | FConvert => {
            Expression::As { expr: x[0], target: scalar(result.scalar) }
        }
        _ => {
            let at = [
                Ddx,
                Ddy,
                Fwidth,
                DdxFine,
                DdyFine,
                FwidthFine,
                DdxCoarse,
                DdyCoarse,
                FwidthCoarse,
            ]
            .iter()
            .position(|&known| known == op)?;
            let axis = [DerivativeAxis::X, DerivativeAxis::Y, DerivativeAxis::Width][at % 3];
            Expression::Derivative {
                axis,
                ctrl: [DerivativeControl::None, DerivativeControl::Fine, DerivativeControl::Coarse]
                    [at / 3],
                expr: x[0],
            }
        }
    })
}
