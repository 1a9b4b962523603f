//! Rules for floats. The first few hold for every zero, infinity and NaN; the rest need fast math.

use super::{RewriteRule, Rewriter};
use crate::rules::chain::Term;
use Op::*;
use planish_ir::{Op, Value};

pub static FLOAT_TWICE: RewriteRule =
    RewriteRule::exact("float-twice", &[FNeg, FAbs, Floor, Ceil, Trunc, RoundEven], twice);

/// A unary op that undoes or repeats the one before it.
fn twice(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[inner] = args else { return None };
    let &[x] = cx.m.args(inner) else { return None };
    match (cx.op, cx.defining_op(inner)?) {
        (FNeg, FNeg) => Some(x),              // -(-x) → x
        (FAbs, FNeg) => cx.build(FAbs, &[x]), // abs(-x) → abs(x)
        (FAbs, FAbs) => Some(inner),          // abs(abs(x)) → abs(x)
        // ceil(floor(x)) → floor(x)
        (Floor | Ceil | Trunc | RoundEven, Floor | Ceil | Trunc | RoundEven) => Some(inner),
        _ => None,
    }
}

pub static FLOAT_NEGATED: RewriteRule =
    RewriteRule::exact("float-negated", &[FAdd, FSub, FMul, FDiv, Scale], negated_operand)
        .when_operand_is(&[FNeg]);

/// A negated operand whose sign the op, another negation or a constant can take.
fn negated_operand(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[a, b] = args else { return None };
    let (op, operands) = match (cx.op, cx.defined_by(FNeg, a), cx.defined_by(FNeg, b)) {
        (FAdd, _, Some([y])) => (FSub, [a, y]), // a + -y → a - y
        (FAdd, Some([x]), _) => (FSub, [b, x]), // -x + b → b - x
        (FSub, _, Some([y])) => (FAdd, [a, y]), // a - -y → a + y
        (FSub, ..) | (_, None, None) => return None,
        (op, Some([x]), Some([y])) => (op, [x, y]), // -x * -y → x * y
        (op, Some([x]), None) => (op, [x, cx.evaluate(FNeg, &[b])?]), // -x * 2 → x * -2
        (op, None, Some([y])) => (op, [cx.evaluate(FNeg, &[a])?, y]), // 2 / -y → -2 / y
    };
    cx.build(op, &operands)
}

pub static FLOAT_SPLAT: RewriteRule =
    RewriteRule::exact("float-splat", &[FMul, FDiv], splat_operand).when_operand_is(&[Construct]);

/// A product or a quotient with a splat, where the target has a form that takes the scalar.
fn splat_operand(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[a, b] = args else { return None };
    match (cx.op, cx.splatted_scalar(a), cx.splatted_scalar(b)) {
        (FMul, _, Some(s)) => cx.build(Scale, &[a, s]), // a * vec(s, s) → a * s
        (FMul, Some(s), _) => cx.build(Scale, &[b, s]), // vec(s, s) * b → b * s
        _ if !cx.target().has(BroadcastDiv) => None,
        (FDiv, _, Some(s)) => cx.build(BroadcastDiv, &[a, s]), // a / vec(s, s) → a / s
        (FDiv, Some(s), _) => cx.build(BroadcastDiv, &[s, b]), // vec(s, s) / b → s / b
        _ => None,
    }
}

pub static FLOAT_CONSTANT_BROADCAST: RewriteRule =
    RewriteRule::exact("float-constant-broadcast", &[BroadcastDiv], constant_broadcast);

/// A scalar constant is a vector at no cost, and the other rules know that form.
fn constant_broadcast(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[a, b] = args else { return None };
    let operands = match (cx.m.bits(a), cx.m.bits(b)) {
        (Some(bits), _) => [cx.splat(bits)?, b], // 2 / b → vec(2, 2) / b
        (_, Some(bits)) => [a, cx.splat(bits)?], // a / 2 → a / vec(2, 2)
        _ => return None,
    };
    cx.build(FDiv, &operands)
}

pub static FLOAT_BY_ONE: RewriteRule = RewriteRule::exact(
    "float-by-one",
    &[FAdd, FSub, FMul, FDiv, Scale, MatrixScale],
    exact_identity,
)
.when_operand_is_unit();

/// The identities that hold where `x` is a zero of either sign.
fn exact_identity(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[x, y] = args else { return None };
    // `==` and patterns take 0.0 and -0.0 to be equal.
    let is = |value, zero: f64| cx.float(value).map(f64::to_bits) == Some(zero.to_bits());
    match cx.op {
        FAdd if is(y, -0.0) => Some(x),              // x + -0 → x
        FSub if is(x, -0.0) => cx.build(FNeg, &[y]), // -0 - y → -y
        FSub if is(y, 0.0) => Some(x),               // x - 0 → x
        FAdd | FSub => None,
        _ => match cx.float(y)? {
            1.0 => Some(x),                                       // x * 1, x / 1 → x
            -1.0 if cx.op != MatrixScale => cx.build(FNeg, &[x]), // x * -1, x / -1 → -x
            _ => None,
        },
    }
}

pub static TRANSPOSE_TWICE: RewriteRule =
    RewriteRule::exact("transpose-twice", &[Transpose], transpose_twice);

/// `transpose(transpose(x))` → `x`
fn transpose_twice(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[inner] = args else { return None };
    let [x] = cx.defined_by(Transpose, inner)?;
    Some(x)
}

pub static FLOAT_IDENTITY: RewriteRule =
    RewriteRule::fast_math("float-identity", &[FAdd, FSub, FMul, FDiv, Scale, Dot, Pow], identity)
        .when_operand_is(&[Constant]);

/// The identities of real numbers that fail for some zero, infinity or NaN.
fn identity(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[x, y] = args else { return None };
    match (cx.op, cx.float(x), cx.float(y)) {
        (FAdd | FSub, _, Some(0.0)) => Some(x), // x + 0, x - 0 → x
        (FMul | Scale | Dot, _, Some(0.0)) => cx.splat(0), // x * 0 → 0
        (Scale | Dot, Some(0.0), _) => cx.splat(0), // 0 * y → 0
        (FDiv, Some(0.0), None) => cx.splat(0), // 0 / y → 0
        (FSub, Some(0.0), _) => cx.build(FNeg, &[y]), // 0 - y → -y
        (FSub, ..) if x == y => cx.splat(0),    // x - x → 0
        (Pow, _, Some(1.0)) => Some(x),         // pow(x, 1) → x
        (Pow, _, Some(2.0)) => cx.build(FMul, &[x, x]), // pow(x, 2) → x * x
        _ => None,
    }
}

pub static FLOAT_RECIPROCAL: RewriteRule =
    RewriteRule::fast_math("float-reciprocal", &[FDiv], reciprocal).when_operand_is(&[Constant]);

/// `x / c` → `x * (1 / c)`
fn reciprocal(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[x, c] = args else { return None };
    if !cx.m.is_constant(c) || (cx.keeps_rounding() && !is_power_of_two(cx, c)) {
        return None;
    }
    let one = cx.splat(cx.scalar_type(c)?.encode(1.0))?;
    let reciprocal = cx.evaluate(FDiv, &[one, c])?;
    if !cx.is_normal(reciprocal) {
        return None;
    }
    cx.build(FMul, &[x, reciprocal])
}

/// Whether each lane is a power of two or the negation of one, and so has an exact reciprocal.
fn is_power_of_two(cx: &Rewriter, constant: Value) -> bool {
    const FRACTION: u64 = (1 << (f64::MANTISSA_DIGITS - 1)) - 1;
    let Some((shape, lanes)) = cx.m.lanes(constant) else { return false };
    lanes[..shape.lanes()].iter().all(|&lane| shape.scalar.decode(lane).to_bits() & FRACTION == 0)
}

pub static FLOAT_GATHER_PRODUCTS: RewriteRule =
    RewriteRule::fast_math("float-gather-products", &[FMul, Scale], gather_products)
        .when_operand_is(&[Constant]);

/// Two constant factors `a` and `b` become one.
fn gather_products(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[inner, b] = args else { return None };
    if !cx.m.is_constant(b) {
        return None;
    }
    match (cx.defining_op(inner)?, cx.m.args(inner)) {
        // (a * x) * b → (a * b) * x, and (a / x) * b → (a * b) / x
        (op @ (FMul | Scale | FDiv), &[a, x]) if cx.m.is_constant(a) => {
            let product = constant_product(cx, a, b)?;
            cx.build(op, &[product, x])
        }
        // (x * a) * b → x * (a * b)
        (FMul | Scale, &[x, a]) => {
            let product = constant_product(cx, a, b)?;
            cx.build_product(x, product)
        }
        _ => None,
    }
}

/// `a * b`, if both are constants and the product neither overflows nor underflows.
fn constant_product(cx: &mut Rewriter, a: Value, b: Value) -> Option<Value> {
    // The evaluator spreads a scalar over the lanes of a vector, which must come first.
    let factors = if cx.m.ty(a) == cx.ty { [a, b] } else { [b, a] };
    cx.evaluate(FMul, &factors).filter(|&product| cx.is_normal(product))
}

pub static FLOAT_NEGATED_PRODUCT: RewriteRule =
    RewriteRule::fast_math("float-negated-product", &[FNeg], negated_result);

/// A negation that the op before it can take.
fn negated_result(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[inner] = args else { return None };
    let op = cx.defining_op(inner)?;
    let operands = match (op, cx.m.args(inner)) {
        (FSub, &[x, y]) => [y, x], // -(x - y) → y - x
        (FMul | Scale, &[x, c]) => [x, cx.evaluate(FNeg, &[c])?], // -(x * c) → x * -c
        _ => return None,
    };
    cx.build(op, &operands)
}

pub static FLOAT_GATHER_SUMS: RewriteRule =
    RewriteRule::fast_math("float-gather-sums", &[FAdd, FSub], gather_sums)
        .when_operand_is(&[Constant]);

/// A sum or a difference with one constant, as `±variable ± constant`.
struct Offset {
    variable: Term,
    constant: Term,
}

impl Offset {
    fn of(cx: &Rewriter, op: Op, operands: &[Value]) -> Option<Self> {
        let &[left, right] = operands else { return None };
        let (variable, constant) = match (op, cx.m.is_constant(left), cx.m.is_constant(right)) {
            (FAdd, false, true) => (Term::added(left), Term::added(right)),
            (FSub, false, true) => (Term::added(left), Term::subtracted(right)),
            (FSub, true, false) => (Term::subtracted(right), Term::added(left)),
            _ => return None,
        };
        Some(Offset { variable, constant })
    }
}

/// `(x + a) + b` → `x + (a + b)` for constants `a` and `b`, with any signs
fn gather_sums(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let outer = Offset::of(cx, cx.op, args)?;
    let Term { value: operand, is_subtracted } = outer.variable;
    let inner = Offset::of(cx, cx.defining_op(operand)?, cx.m.args(operand))?;

    let x = inner.variable.negated_if(is_subtracted);
    let a = signed_constant(cx, inner.constant.negated_if(is_subtracted))?;
    let b = signed_constant(cx, outer.constant)?;
    let sum = cx.evaluate(FAdd, &[a, b]).filter(|&sum| cx.is_normal_or_zero(sum))?;
    if x.is_subtracted { cx.build(FSub, &[sum, x.value]) } else { cx.build(FAdd, &[x.value, sum]) }
}

fn signed_constant(cx: &mut Rewriter, term: Term) -> Option<Value> {
    if term.is_subtracted { cx.evaluate(FNeg, &[term.value]) } else { Some(term.value) }
}

pub static MIX_ENDS: RewriteRule =
    RewriteRule::fast_math("mix-ends", &[Mix, Lerp], mix_ends).when_operand_is(&[Constant]);

/// An interpolation that is one of its ends, or that starts at zero.
fn mix_ends(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[a, b, t] = args else { return None };
    match (cx.float(a), cx.float(t)) {
        _ if a == b => Some(a),                   // mix(a, a, t) → a
        (_, Some(0.0)) => Some(a),                // mix(a, b, 0) → a
        (_, Some(1.0)) => Some(b),                // mix(a, b, 1) → b
        (Some(0.0), _) => cx.build_product(b, t), // mix(0, b, t) → b * t
        _ => None,
    }
}

pub static FMA_IDENTITY: RewriteRule =
    RewriteRule::fast_math("fma-identity", &[Fma], fma_identity).when_operand_is(&[Constant]);

/// A multiply-add of which one step does nothing.
fn fma_identity(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[a, b, c] = args else { return None };
    match (cx.float(a), cx.float(b), cx.float(c)) {
        (Some(0.0), _, _) | (_, Some(0.0), _) => Some(c), // fma(a, 0, c) → c
        // Authors write an fma to keep a compiler from regrouping a sum or a product.
        _ if cx.keeps_rounding() => None,
        (Some(1.0), _, _) => cx.build(FAdd, &[b, c]), // fma(1, b, c) → b + c
        (_, Some(1.0), _) => cx.build(FAdd, &[a, c]), // fma(a, 1, c) → a + c
        (_, _, Some(0.0)) => cx.build(FMul, &[a, b]), // fma(a, b, 0) → a * b
        _ => None,
    }
}

pub static BOUND_TWICE: RewriteRule =
    RewriteRule::fast_math("bound-twice", &[FMin, FMax, NMin, NMax, FClamp, NClamp], bound_twice);

/// A minimum, a maximum or a clamp of what is already within its bounds.
fn bound_twice(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[x, ref bounds @ ..] = args else { return None };
    // clamp(clamp(y, a, b), a, b) → clamp(y, a, b)
    if cx.defining_op(x) == Some(cx.op)
        && let [_, inner_bounds @ ..] = cx.m.args(x)
        && inner_bounds == bounds
    {
        return Some(x);
    }
    // min(x, x) → x
    bounds.iter().all(|&bound| bound == x).then_some(x)
}

pub static DOT_AXIS: RewriteRule =
    RewriteRule::fast_math("dot-axis", &[Dot], dot_axis).when_operand_is(&[Constant]);

/// `dot(v, vec(0, k, 0))` → `v.y * k`
fn dot_axis(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let (v, axis) = match *args {
        [axis, v] if cx.m.is_constant(axis) => (v, axis),
        [v, axis] if cx.m.is_constant(axis) => (v, axis),
        _ => return None,
    };
    let (shape, weights) = cx.m.lanes(axis)?;
    let mut nonzero = (0..shape.lanes()).filter(|&lane| shape.scalar.decode(weights[lane]) != 0.0);
    let lane = nonzero.next()?;
    if nonzero.next().is_some() {
        return None;
    }
    let index = cx.m.literal(lane as u32);
    let x = cx.build(Extract, &[v, index])?;
    let k = cx.build(Extract, &[axis, index])?;
    cx.build(FMul, &[x, k])
}
