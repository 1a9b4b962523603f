//! SLP vectorization, seeded at vector constructors: arithmetic that is written lane by lane
//! becomes one op on vectors.
//!
//! Where each lane of a constructor is the same op, the operands are gathered into vectors and the
//! op is applied once. There is no cost model. A rule applies only to lanes that have no other use,
//! and only where gathering is cheap: constants, one repeated scalar, or lanes of one vector.
//!
//! A lane-wise op computes in each lane what its scalar form does, so this is exact. The exception
//! is `lanes-majority`, which divides constants and so needs fast math.

use super::{Family, RewriteRule, Rewriter};
use Op::*;
use planish_ir::{Op, Props, Value, Values};

/// Whether the instruction constructs a vector from one scalar for each lane.
fn is_vector_of_scalars(cx: &Rewriter, args: &[Value]) -> bool {
    cx.m.vector_len(cx.ty) == Some(args.len()) && cx.m.is_data(cx.ty)
}

pub static LANES_ALIKE: RewriteRule =
    RewriteRule::exact("lanes-alike", &[Construct], vectorize).in_family(Family::FuseLanes);

/// `vec(v.x + 1, v.y + 2)` → `v + vec(1, 2)`
fn vectorize(cx: &mut Rewriter, lanes: &[Value]) -> Option<Value> {
    let &[first, ..] = lanes else { return None };
    let op = cx.m.op(first);
    if !is_vector_of_scalars(cx, lanes)
        || !can_vectorize(op)
        || !lanes.iter().all(|&lane| can_pack(cx, op, lane))
    {
        return None;
    }
    // Either order of the first lane's operands will do, since the others are commuted to match.
    let model = cx.m.copy_args(first);
    let mut bundles = vec![Values::new(); model.len()];
    for &lane in lanes {
        let mut operands = cx.m.copy_args(lane);
        if op.is(Props::COMMUTATIVE) && !gather_cheaply(cx, &operands, &model) {
            operands.reverse();
        }
        if !gather_cheaply(cx, &operands, &model) {
            return None;
        }
        for (bundle, operand) in bundles.iter_mut().zip(operands) {
            bundle.push(operand);
        }
    }
    let mut vectors = Values::new();
    for bundle in &bundles {
        vectors.push(cx.build(Construct, bundle)?);
    }
    cx.build(op, &vectors)
}

/// A shift or a conversion is not speculatable, but each of its lanes has run already.
fn can_vectorize(op: Op) -> bool {
    op.props().contains(Props::LANEWISE | Props::SPECULATABLE)
        || matches!(op, Shl | UShr | SShr | FToU | FToS)
}

/// Whether `lane` is an `op` that only the constructor uses, on operands of the lanes' type.
fn can_pack(cx: &Rewriter, op: Op, lane: Value) -> bool {
    let lane_type = cx.m.lane_type(cx.ty);
    cx.defining_op(lane) == Some(op)
        && cx.can_merge(cx.inst, lane)
        && cx.m.args(lane).iter().all(|&operand| cx.m.ty(operand) == lane_type)
}

/// Whether each operand can join its counterpart in a vector that costs at most one instruction.
fn gather_cheaply(cx: &Rewriter, operands: &[Value], model: &[Value]) -> bool {
    let vector_of = |scalar| cx.extracted_lane(scalar).map(|lane| lane.vector);
    std::iter::zip(operands, model).all(|(&a, &b)| {
        a == b
            || (cx.m.bits(a).is_some() && cx.m.bits(b).is_some())
            || (vector_of(a).is_some() && vector_of(a) == vector_of(b))
    })
}

pub static LANES_FACTOR: RewriteRule =
    RewriteRule::exact("lanes-factor", &[Construct], common_factor).in_family(Family::FuseLanes);

/// `vec(a * g, b * g)` → `vec(a, b) * g`, and `vec(a / g, b / g)` → `vec(a, b) / g`
fn common_factor(cx: &mut Rewriter, lanes: &[Value]) -> Option<Value> {
    let &[first, ..] = lanes else { return None };
    let op = cx.m.op(first);
    if !matches!(op, FMul | FDiv) || !is_vector_of_scalars(cx, lanes) {
        return None;
    }
    let [left, right] = cx.defined_by(op, first)?;
    for factor in [right, left] {
        let cofactors: Option<Values> =
            lanes.iter().map(|&lane| cofactor(cx, op, lane, factor)).collect();
        if let Some(cofactors) = cofactors {
            let cofactors = cx.build(Construct, &cofactors)?;
            let factors = cx.build(Construct, &Values::from_elem(factor, lanes.len()))?;
            return cx.build(op, &[cofactors, factors]);
        }
    }
    None
}

/// The `x` for which `lane` is `x op factor`.
fn cofactor(cx: &Rewriter, op: Op, lane: Value, factor: Value) -> Option<Value> {
    match cx.one_use(op, lane)? {
        [x, right] if right == factor => Some(x),
        [left, x] if left == factor && op == FMul => Some(x),
        _ => None,
    }
}

pub static LANES_MAJORITY: RewriteRule =
    RewriteRule::fast_math("lanes-majority", &[Construct], majority_factor)
        .in_family(Family::FuseLanes);

/// A lane as `variable * coefficient`. A constant lane has no variable.
struct Monomial {
    variable: Option<Value>,
    coefficient: Value,
}

impl Monomial {
    fn of(cx: &Rewriter, lane: Value, one: Value) -> Self {
        if let Some([x, coefficient]) = cx.one_use(FMul, lane)
            && cx.m.bits(coefficient).is_some()
        {
            Monomial { variable: Some(x), coefficient }
        } else if cx.m.bits(lane).is_some() {
            Monomial { variable: None, coefficient: lane }
        } else {
            Monomial { variable: Some(lane), coefficient: one }
        }
    }
}

/// `vec(x * 13, y * 13, z * 12)` → `vec(x, y, z * (12 / 13)) * 13`, where that multiplies less often
fn majority_factor(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let scalar = cx.scalar_type(cx.inst)?;
    if !scalar.is_float() || !is_vector_of_scalars(cx, args) {
        return None;
    }
    let lane_type = cx.m.lane_type(cx.ty);
    let one = cx.m.scalar(lane_type, scalar.encode(1.0));
    let lanes: Vec<Monomial> = args.iter().map(|&lane| Monomial::of(cx, lane, one)).collect();
    let factor = profitable_factor(&lanes, one)?;

    let mut ratios = Values::new();
    for &Monomial { coefficient, .. } in &lanes {
        let ratio = cx.evaluate(FDiv, &[coefficient, factor])?;
        let was_zero = cx.float(coefficient) == Some(0.0);
        let is_in_range = if was_zero { cx.is_normal_or_zero(ratio) } else { cx.is_normal(ratio) };
        if !is_in_range {
            return None;
        }
        ratios.push(ratio);
    }
    let mut cofactors = Values::new();
    for (lane, ratio) in lanes.iter().zip(ratios) {
        cofactors.push(match lane.variable {
            Some(x) => cx.build_typed(FMul, lane_type, &[x, ratio]),
            None => ratio,
        });
    }
    let cofactors = cx.build(Construct, &cofactors)?;
    cx.build(Scale, &[cofactors, factor])
}

/// The coefficient of most lanes, if factoring it out saves a multiplication.
fn profitable_factor(lanes: &[Monomial], one: Value) -> Option<Value> {
    // The coefficients of the lanes that have a variable.
    let coefficients =
        || lanes.iter().filter(|lane| lane.variable.is_some()).map(|lane| lane.coefficient);
    let is_majority = |factor| 2 * coefficients().filter(|&c| c == factor).count() > lanes.len();
    let factor = coefficients().find(|&c| c != one && is_majority(c))?;

    let multiplications_before = coefficients().filter(|&c| c != one).count();
    let multiplications_after = coefficients().filter(|&c| c != factor).count() + 1;
    (multiplications_after < multiplications_before).then_some(factor)
}
