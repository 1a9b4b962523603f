//! Rules for floats. Few hold for every zero, infinity and NaN; the rest need fast math.

use super::{RewriteRule, Rewriter};
use Op::*;
use planish_ir::{Op, Value};

pub static FLOAT_TWICE: RewriteRule =
    RewriteRule::exact("float-twice", &[FNeg, FAbs, Floor, Ceil, Trunc, RoundEven], twice);

/// `-(-x)` → `x`, `abs(-x)` → `abs(x)`, and `floor(floor(x))` and its like → `floor(x)`
fn twice(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    match (cx.op, cx.source(args[0])?) {
        (FNeg, FNeg) => Some(cx.m.arg(args[0], 0)),
        (FAbs, FNeg) => cx.build(FAbs, &[cx.m.arg(args[0], 0)]),
        (FAbs, FAbs) | (Floor | Ceil | Trunc | RoundEven, Floor | Ceil | Trunc | RoundEven) => {
            Some(args[0])
        }
        _ => None,
    }
}

pub static FLOAT_NEGATED: RewriteRule =
    RewriteRule::exact("float-negated", &[FAdd, FSub, FMul, FDiv, Scale], negated).when(&[FNeg]);

/// `x + -y` → `x - y`, `x - -y` → `x + y`, `-x * -y` → `x * y`, and `-x * c` → `x * -c`
fn negated(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    match (cx.op, cx.defined_by(FNeg, args[0]), cx.defined_by(FNeg, args[1])) {
        (FAdd, _, Some([y])) => cx.build(FSub, &[args[0], y]),
        (FAdd, Some([y]), _) => cx.build(FSub, &[args[1], y]),
        (FSub, _, Some([y])) => cx.build(FAdd, &[args[0], y]),
        (FSub, ..) | (_, None, None) => None,
        (op, x, y) => {
            let x = x.map(|[x]| x).or_else(|| cx.evaluate(FNeg, &args[..1]))?;
            let y = y.map(|[y]| y).or_else(|| cx.evaluate(FNeg, &args[1..]))?;
            cx.build(op, &[x, y])
        }
    }
}

pub static FLOAT_SPLAT: RewriteRule =
    RewriteRule::exact("float-splat", &[FMul, FDiv], splat).when(&[Construct]);

/// `v * vec(s, s, s)` → `v * s`, and so with a division where the target has that form
fn splat(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    match (cx.op, cx.splatted(args[0]), cx.splatted(args[1])) {
        (FMul, _, Some(scalar)) => cx.build(Scale, &[args[0], scalar]),
        (FMul, Some(scalar), _) => cx.build(Scale, &[args[1], scalar]),
        _ if !cx.target().has(BroadcastDiv) => None,
        (_, _, Some(scalar)) => cx.build(BroadcastDiv, &[args[0], scalar]),
        (_, scalar, _) => cx.build(BroadcastDiv, &[scalar?, args[1]]),
    }
}

pub static FLOAT_CONSTANT_BROADCAST: RewriteRule =
    RewriteRule::exact("float-constant-broadcast", &[BroadcastDiv], constant_broadcast);

/// A constant is a vector at no cost, and the other rules know that form.
fn constant_broadcast(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let side = args.iter().position(|&arg| cx.m.bits(arg).is_some())?;
    let mut operands = [args[0], args[1]];
    operands[side] = cx.splat(cx.m.bits(args[side])?)?;
    cx.build(FDiv, &operands)
}

pub static FLOAT_BY_ONE: RewriteRule =
    RewriteRule::exact("float-by-one", &[FAdd, FSub, FMul, FDiv, Scale, MatrixScale], neutral)
        .when(&[Constant]);

/// `x * 1`, `x - 0`, `x + -0` → `x`, and `x * -1`, `-0 - x` → `-x`. These hold for a zero of either sign.
fn neutral(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let is_zero =
        |value, sign: f64| cx.float(value).is_some_and(|zero| zero == 0.0 && zero.signum() == sign);
    match (cx.op, cx.float(args[1])) {
        (FAdd, _) => is_zero(args[1], -1.0).then_some(args[0]),
        (FSub, _) if is_zero(args[0], -1.0) => cx.build(FNeg, &args[1..]),
        (FSub, _) => is_zero(args[1], 1.0).then_some(args[0]),
        (_, Some(1.0)) => Some(args[0]),
        (FMul | FDiv | Scale, Some(-1.0)) => cx.build(FNeg, &args[..1]),
        _ => None,
    }
}

pub static TRANSPOSE_TWICE: RewriteRule =
    RewriteRule::exact("transpose-twice", &[Transpose], transpose_twice);

fn transpose_twice(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    cx.defined_by(Transpose, args[0]).map(|[matrix]| matrix)
}

pub static FLOAT_IDENTITY: RewriteRule =
    RewriteRule::fast_math("float-identity", &[FAdd, FSub, FMul, FDiv, Scale, Dot, Pow], identity)
        .when(&[Constant]);

/// `x + 0`, `pow(x, 1)` → `x`; `x * 0`, `0 / x`, `x - x` → `0`; `0 - x` → `-x`
fn identity(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[x, y] = args else { return None };
    match (cx.op, cx.float(x), cx.float(y)) {
        (FAdd | FSub, _, Some(0.0)) | (Pow, _, Some(1.0)) => Some(x),
        (FMul | Scale | Dot, _, Some(0.0))
        | (Scale | Dot, Some(0.0), _)
        | (FDiv, Some(0.0), None) => cx.splat(0),
        (FSub, Some(0.0), _) => cx.build(FNeg, &[y]),
        (FSub, ..) if x == y => cx.splat(0),
        (Pow, _, Some(2.0)) => cx.build(FMul, &[x, x]),
        _ => None,
    }
}

pub static FLOAT_RECIPROCAL: RewriteRule =
    RewriteRule::fast_math("float-reciprocal", &[FDiv], reciprocal).when(&[Constant]);

/// `x / c` → `x * (1 / c)`
fn reciprocal(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let divisor = Some(args[1]).filter(|&divisor| cx.m.is_constant(divisor))?;
    let one = cx.splat(cx.scalar(divisor)?.encode(1.0))?;
    let inverse =
        cx.evaluate(FDiv, &[one, divisor]).filter(|&inverse| cx.is_normal(inverse, false))?;
    if cx.keeps_rounding() && !is_power_of_two(cx, divisor) {
        return None;
    }
    cx.build(FMul, &[args[0], inverse])
}

/// Whether each lane is a power of two or the negation of one, and so has an exact reciprocal.
fn is_power_of_two(cx: &Rewriter, constant: Value) -> bool {
    const FRACTION: u64 = (1 << (f64::MANTISSA_DIGITS - 1)) - 1;
    cx.m.lanes(constant).is_some_and(|(shape, lanes)| {
        let has_no_fraction = |&lane: &u64| shape.scalar.decode(lane).to_bits() & FRACTION == 0;
        lanes[..shape.lanes()].iter().all(has_no_fraction)
    })
}

pub static FLOAT_GATHER_PRODUCTS: RewriteRule =
    RewriteRule::fast_math("float-gather-products", &[FMul, Scale], gather_products)
        .when(&[Constant]);

/// `(x * a) * b` → `x * (a * b)`, and `(a / x) * b` → `(a * b) / x`, for constants
fn gather_products(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let b = Some(args[1]).filter(|&b| cx.m.is_constant(b))?;
    let inner = cx.source(args[0]).filter(|op| matches!(op, FMul | Scale | FDiv))?;
    let [left, right] = cx.defined_by(inner, args[0])?;
    let is_first = cx.m.is_constant(left);
    let a = Some(if is_first { left } else { right }).filter(|_| is_first || inner != FDiv)?;
    // The evaluator spreads a scalar over the lanes of a vector, which must come first.
    let (a, b) = if cx.m.ty(a) == cx.ty { (a, b) } else { (b, a) };
    let product = cx.evaluate(FMul, &[a, b]).filter(|&product| cx.is_normal(product, false))?;
    match (is_first, cx.m.ty(product) == cx.ty) {
        (true, _) => cx.build(inner, &[product, right]),
        (false, is_whole) => cx.build(if is_whole { FMul } else { Scale }, &[left, product]),
    }
}

pub static FLOAT_NEGATED_PRODUCT: RewriteRule =
    RewriteRule::fast_math("float-negated-product", &[FNeg], negated_product);

/// `-(x * c)` → `x * -c`, and `-(x - y)` → `y - x`
fn negated_product(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let inner = cx.source(args[0]).filter(|op| matches!(op, FMul | Scale | FSub))?;
    let [x, y] = cx.defined_by(inner, args[0])?;
    let operands = if inner == FSub { [y, x] } else { [x, cx.evaluate(FNeg, &[y])?] };
    cx.build(inner, &operands)
}

/// A sum or a difference with a constant, as `±x ± c`: each with whether it is negated.
fn offset(cx: &Rewriter, op: Op, [left, right]: [Value; 2]) -> Option<[(Value, bool); 2]> {
    match (op, cx.m.is_constant(left), cx.m.is_constant(right)) {
        (FAdd | FSub, false, true) => Some([(left, false), (right, op == FSub)]),
        (FSub, true, false) => Some([(right, true), (left, false)]),
        _ => None,
    }
}

pub static FLOAT_GATHER_SUMS: RewriteRule =
    RewriteRule::fast_math("float-gather-sums", &[FAdd, FSub], gather_sums).when(&[Constant]);

/// `(x + a) + b` → `x + (a + b)` for constants, and so with differences
fn gather_sums(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let [(inner, flips), b] = offset(cx, cx.op, [args[0], args[1]])?;
    let op = cx.source(inner)?;
    let [(x, negated), (a, subtracted)] = offset(cx, op, cx.defined_by(op, inner)?)?;
    let mut signed = |(value, minus): (Value, bool)| {
        if minus { cx.evaluate(FNeg, &[value]) } else { Some(value) }
    };
    let terms = [signed((a, subtracted != flips))?, signed(b)?];
    let sum = cx.evaluate(FAdd, &terms).filter(|&sum| cx.is_normal(sum, true))?;
    if negated != flips { cx.build(FSub, &[sum, x]) } else { cx.build(FAdd, &[x, sum]) }
}

pub static MIX_ENDS: RewriteRule =
    RewriteRule::fast_math("mix-ends", &[Mix, Lerp], mix_ends).when(&[Constant]);

/// `mix(a, b, 0)`, `mix(a, a, t)` → `a`; `mix(a, b, 1)` → `b`; `mix(0, b, t)` → `b * t`
fn mix_ends(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[a, b, t] = args else { return None };
    match (cx.float(a), cx.float(t)) {
        (_, known) if known == Some(0.0) || a == b => Some(a),
        (_, Some(1.0)) => Some(b),
        (Some(0.0), _) => cx.times(b, t),
        _ => None,
    }
}

pub static FMA_IDENTITY: RewriteRule =
    RewriteRule::fast_math("fma-identity", &[Fma], fma_identity).when(&[Constant]);

/// `fma(a, 0, c)` → `c`, `fma(a, 1, c)` → `a + c`, and `fma(a, b, 0)` → `a * b`
fn fma_identity(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[a, b, c] = args else { return None };
    match [a, b, c].map(|value| cx.float(value)) {
        [Some(0.0), ..] | [_, Some(0.0), _] => Some(c),
        // Authors write an fma to keep a compiler from regrouping a sum or a product.
        _ if cx.keeps_rounding() => None,
        [Some(1.0), ..] => cx.build(FAdd, &[b, c]),
        [_, Some(1.0), _] => cx.build(FAdd, &[a, c]),
        [.., Some(0.0)] => cx.build(FMul, &[a, b]),
        _ => None,
    }
}

pub static BOUND_TWICE: RewriteRule =
    RewriteRule::fast_math("bound-twice", &[FMin, FMax, NMin, NMax, FClamp, NClamp], bound_twice);

/// `min(x, x)` → `x`, and `clamp(clamp(x, a, b), a, b)` → `clamp(x, a, b)`
fn bound_twice(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let is_repeated = cx.source(args[0]) == Some(cx.op) && cx.m.args(args[0])[1..] == args[1..];
    (is_repeated || args.iter().all(|&arg| arg == args[0])).then_some(args[0])
}

pub static DOT_AXIS: RewriteRule =
    RewriteRule::fast_math("dot-axis", &[Dot], dot_axis).when(&[Constant]);

/// `dot(v, vec(0, 1, 0))` → `v.y`
fn dot_axis(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let side = args.iter().position(|&arg| cx.m.is_constant(arg))?;
    let (shape, lanes) = cx.m.lanes(args[side])?;
    let mut used =
        (0..shape.rows).filter(|&lane| shape.scalar.decode(lanes[usize::from(lane)]) != 0.0);
    let lane = used.next().filter(|_| used.next().is_none())?;
    let (ty, index) = (cx.ty, cx.m.literal(lane.into()));
    let [x, weight] =
        [1 - side, side].map(|side| cx.build_typed(Extract, ty, &[args[side], index]));
    cx.build(FMul, &[x, weight])
}
