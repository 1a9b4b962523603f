//! Turns arithmetic that is written lane by lane inside a constructor into one op on vectors.

use super::{Family, RewriteRule, Rewriter};
use Op::*;
use planish_ir::{Op, Props, Value, Values};

/// Whether the instruction makes a vector of one scalar for each lane.
fn is_of_scalars(cx: &Rewriter, args: &[Value]) -> bool {
    cx.m.vector_len(cx.ty) == Some(args.len()) && cx.m.is_data(cx.ty)
}

/// Whether two scalars can be lanes of a vector that costs at most one instruction.
fn are_alike(cx: &Rewriter, a: Value, b: Value) -> bool {
    let base = |value| cx.lane_of(value).map(|(vector, _)| vector);
    a == b
        || (cx.m.bits(a).is_some() && cx.m.bits(b).is_some())
        || (base(a).is_some() && base(a) == base(b))
}

pub static LANES_ALIKE: RewriteRule =
    RewriteRule::exact("lanes-alike", &[Construct], revectorize).of(Family::FuseLanes);

/// `vec(v.x + 1, v.y + 2)` → `v + vec(1, 2)`
fn revectorize(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let (op, lane) = (cx.m.op(*args.first()?), cx.m.lane_type(cx.ty));
    let is_uniformly_typed =
        |value: Value| cx.m.args(value).iter().all(|&arg| cx.m.ty(arg) == lane);
    // Every lane has run already, so a shift or a conversion does nothing that it did not do.
    let is_widened = op.props().contains(Props::LANEWISE | Props::SPECULATABLE)
        || matches!(op, Shl | UShr | SShr | FToU | FToS);
    if !is_of_scalars(cx, args)
        || !is_widened
        || !args.iter().all(|&arg| cx.absorbed::<0>(op, arg).is_some() && is_uniformly_typed(arg))
    {
        return None;
    }
    // Either order of the first lane's operands will do, since the others are turned to match it.
    let model = cx.m.copy_args(args[0]);
    let mut sides = vec![Values::new(); model.len()];
    for &arg in args {
        let mut operands = cx.m.copy_args(arg);
        let fits = |operands: &Values| {
            std::iter::zip(operands, &model).all(|(&a, &b)| are_alike(cx, a, b))
        };
        if !fits(&operands) && op.is(Props::COMMUTATIVE) {
            operands.reverse();
        }
        fits(&operands).then_some(())?;
        sides.iter_mut().zip(operands).for_each(|(side, operand)| side.push(operand));
    }
    let vectors: Values =
        sides.iter().map(|side| cx.build(Construct, side)).collect::<Option<_>>()?;
    cx.build(op, &vectors)
}

/// The other factor of a product that has `factor`.
fn cofactor(cx: &Rewriter, product: Value, factor: Value) -> Option<Value> {
    let [a, b] = cx.absorbed(FMul, product)?;
    (b == factor).then_some(a).or((a == factor).then_some(b))
}

pub static LANES_FACTOR: RewriteRule =
    RewriteRule::exact("lanes-factor", &[Construct], shared_factor).of(Family::FuseLanes);

/// `vec(a * g, b * g)` → `vec(a, b) * g`, and so with a divisor
fn shared_factor(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let op = Some(cx.m.op(*args.first()?))
        .filter(|op| matches!(op, FMul | FDiv) && is_of_scalars(cx, args))?;
    let rest_of = |lane, factor| match op {
        FMul => cofactor(cx, lane, factor),
        _ => {
            cx.absorbed(FDiv, lane).filter(|&[_, divisor]| divisor == factor).map(|[rest, _]| rest)
        }
    };
    let mut factors = cx.m.args(args[0]).iter().rev();
    let (factor, rests) = factors.find_map(|&factor| {
        Some((factor, args.iter().map(|&lane| rest_of(lane, factor)).collect::<Option<Values>>()?))
    })?;
    let (rests, factors) =
        (cx.build(Construct, &rests)?, cx.build(Construct, &[factor; 4][..args.len()])?);
    cx.build(op, &[rests, factors])
}

pub static LANES_MAJORITY: RewriteRule =
    RewriteRule::fast_math("lanes-majority", &[Construct], majority_factor).of(Family::FuseLanes);

/// `vec(x * 13, y * 13, z * 12)` → `vec(x, y, z * (12 / 13)) * 13`, where that multiplies less often
fn majority_factor(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let scalar =
        cx.scalar(cx.inst).filter(|scalar| scalar.is_float() && is_of_scalars(cx, args))?;
    let (lane, one) = (cx.m.lane_type(cx.ty), scalar.encode(1.0));
    let one = cx.m.scalar(lane, one);
    // Each lane as a value, if it has one, times a constant.
    let split = |&arg: &Value| match cx.absorbed(FMul, arg) {
        Some([x, by]) if cx.m.bits(by).is_some() => (Some(x), by),
        _ if cx.m.bits(arg).is_some() => (None, arg),
        _ => (Some(arg), one),
    };
    let lanes: Vec<(Option<Value>, Value)> = args.iter().map(split).collect();
    let count = |test: &dyn Fn(Value) -> bool| {
        lanes.iter().filter(|(x, by)| x.is_some() && test(*by)).count()
    };
    let factor = lanes
        .iter()
        .map(|lane| lane.1)
        .find(|&by| by != one && 2 * count(&|other| other == by) > lanes.len())?;
    if count(&|by| by != factor) + 1 >= count(&|by| by != one) {
        return None;
    }
    let ratios = lanes.iter().map(|&(_, by)| {
        cx.evaluate(FDiv, &[by, factor])
            .filter(|&ratio| cx.is_normal(ratio, cx.float(by) == Some(0.0)))
    });
    let ratios: Values = ratios.collect::<Option<_>>()?;
    let rests: Values = lanes
        .iter()
        .zip(ratios)
        .map(|(&(x, _), ratio)| x.map_or(ratio, |x| cx.build_typed(FMul, lane, &[x, ratio])))
        .collect();
    let rests = cx.build(Construct, &rests)?;
    cx.build(Scale, &[rests, factor])
}
