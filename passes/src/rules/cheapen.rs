//! Strength reduction for a GPU's vector unit: rewrites that need fewer or cheaper machine instructions,
//! and that a driver does not make because they round differently. All need fast math.

use super::{Family, RewriteRule, Rewriter};
use Op::*;
use planish_ir::{Op, Value};

/// A `pow` is a logarithm, a product and an exponential, so it is as cheap as this many products.
const MOST_PRODUCTS: u32 = 3;

pub static POW_TO_PRODUCTS: RewriteRule =
    RewriteRule::fast_math("pow-to-products", &[Pow], pow_to_products).in_family(Family::Cheapen);

/// `pow(x, 5)` → `(x * x) * (x * x) * x`, by squaring
fn pow_to_products(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[x, exponent] = args else { return None };
    let exponent =
        cx.float(exponent).filter(|it| it.fract() == 0.0 && (2.0..=1024.0).contains(it))?;
    let exponent = exponent as u32;
    let squarings = exponent.ilog2();
    if squarings + exponent.count_ones() - 1 > MOST_PRODUCTS {
        return None;
    }
    let mut power = x;
    for bit in (0..squarings).rev() {
        power = cx.build(FMul, &[power, power])?;
        if exponent >> bit & 1 == 1 {
            power = cx.build(FMul, &[power, x])?;
        }
    }
    Some(power)
}

pub static NORMALIZE_TWICE: RewriteRule =
    RewriteRule::fast_math("normalize-twice", &[Normalize], normalize_twice)
        .in_family(Family::Cheapen);

/// `normalize(normalize(v))` → `normalize(v)`, and the same through a negation
fn normalize_twice(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[operand] = args else { return None };
    let [unit] = cx.defined_by(FNeg, operand).unwrap_or([operand]);
    (cx.defining_op(unit)? == Normalize).then_some(operand)
}

pub static DOT_OF_SCALED: RewriteRule =
    RewriteRule::fast_math("dot-of-scaled", &[Dot], dot_of_scaled).in_family(Family::Cheapen);

/// `dot(v * s, w)` → `dot(v, w) * s`, which scales one lane and not all. `normalize(v)` is such a product.
fn dot_of_scaled(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[a, b] = args else { return None };
    if cx.scalar_type(a)?.width < 32 {
        return None;
    }
    let mut factors = Vec::new();
    let vectors = [a, b].map(|operand| {
        let (vector, factor) = split_factor(cx, operand).unzip();
        factors.extend(factor);
        vector.unwrap_or(operand)
    });
    if factors.is_empty() {
        return None;
    }
    let mut result = cx.build_typed(Dot, cx.ty, &vectors);
    for factor in factors {
        result = cx.build_typed(FMul, cx.ty, &[result, factor]);
    }
    Some(result)
}

/// A vector and a scalar whose product is `operand`, if only the instruction uses that.
fn split_factor(cx: &mut Rewriter, operand: Value) -> Option<(Value, Value)> {
    if let Some([vector, factor]) = cx.one_use(Scale, operand) {
        return Some((vector, factor));
    }
    let [vector] = cx.one_use(Normalize, operand).filter(|_| cx.target().has(InverseSqrt))?;
    let square = cx.build_typed(Dot, cx.ty, &[vector, vector]);
    Some((vector, cx.build_typed(InverseSqrt, cx.ty, &[square])))
}

pub static MATRIX_CHAIN: RewriteRule =
    RewriteRule::fast_math("matrix-chain", &[MatrixTimesVector, VectorTimesMatrix], matrix_chain)
        .in_family(Family::Cheapen);

/// `(a * b) * v` → `a * (b * v)`, which for four rows is 32 products in place of 80
fn matrix_chain(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let is_on_the_right = cx.op == MatrixTimesVector;
    let (product, mut vector) = match *args {
        [product, vector] if is_on_the_right => (product, vector),
        [vector, product] => (product, vector),
        _ => return None,
    };
    cx.one_use::<2>(MatrixTimesMatrix, product)?;
    // The matrix that is nearest to the vector is on top.
    let mut stack = vec![(cx.inst, product)];
    while let Some((user, matrix)) = stack.pop() {
        if let Some([a, b]) = cx.defined_by(MatrixTimesMatrix, matrix)
            && cx.can_merge(user, matrix)
        {
            let [far, near] = if is_on_the_right { [a, b] } else { [b, a] };
            stack.extend([(matrix, far), (matrix, near)]);
            continue;
        }
        let shape = cx.m.shape(cx.m.ty(matrix))?;
        let (len, operands) = match is_on_the_right {
            true => (shape.rows, [matrix, vector]),
            false => (shape.columns, [vector, matrix]),
        };
        let ty = cx.m.vector(cx.m.lane_type(cx.ty), len.into());
        vector = cx.build_typed(cx.op, ty, &operands);
    }
    Some(vector)
}

pub static OPEN_FOR_PRESHADER: RewriteRule =
    RewriteRule::fast_math("open-for-preshader", &[SmoothStep, Mix, FMod], open_for_preshader)
        .in_family(Family::Cheapen);

/// Spells out a function of which a preshader can take a part: the distance between two edges or two ends,
/// or the reciprocal of a divisor.
fn open_for_preshader(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let fixed = if cx.op == FMod { args.get(1..)? } else { args.get(..2)? };
    let uses = cx.uses()?;
    let is_hoisted = |&operand: &Value| uses.is_hoisted_from(cx.m, cx.inst, operand);
    if !fixed.iter().all(is_hoisted) || fixed.iter().all(|&operand| cx.m.is_constant(operand)) {
        return None;
    }
    let formula = [FAdd, FSub, FMul, FDiv, Floor, FClamp];
    if !formula.iter().all(|&op| cx.target().has(op)) {
        return None;
    }
    match (cx.op, args) {
        (FMod, &[x, divisor]) => {
            let quotient = cx.build(FDiv, &[x, divisor])?;
            let whole = cx.build(Floor, &[quotient])?;
            let multiple = cx.build(FMul, &[whole, divisor])?;
            cx.build(FSub, &[x, multiple])
        }
        (Mix, &[start, end, t]) => {
            let distance = cx.build(FSub, &[end, start])?;
            let step = cx.build(FMul, &[distance, t])?;
            cx.build(FAdd, &[start, step])
        }
        (_, &[low, high, x]) => smooth_step(cx, low, high, x),
        _ => None,
    }
}

/// `t * t * (3 - 2 * t)`, where `t` is how far `x` has come from `low` to `high`.
fn smooth_step(cx: &mut Rewriter, low: Value, high: Value, x: Value) -> Option<Value> {
    let scalar = cx.scalar_type(x)?;
    let [zero, one, two, three] =
        [0.0, 1.0, 2.0, 3.0].map(|it| cx.m.splat(cx.ty, scalar.encode(it)));
    let distance = cx.build(FSub, &[high, low])?;
    let progress = cx.build(FSub, &[x, low])?;
    let share = cx.build(FDiv, &[progress, distance])?;
    let t = cx.build(FClamp, &[share, zero, one])?;
    let square = cx.build(FMul, &[t, t])?;
    let twice = cx.build(FMul, &[t, two])?;
    let rest = cx.build(FSub, &[three, twice])?;
    cx.build(FMul, &[square, rest])
}
