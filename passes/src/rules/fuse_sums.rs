//! Turns sums of scalars into one horizontal op. In a shader graph each read of a lane is a node.

use super::chain::Term;
use super::{Family, RewriteRule, Rewriter};
use Op::*;
use planish_ir::spirv::StorageClass;
use planish_ir::{Op, Value, Values};

/// A term that is a lane of a vector, times a constant.
struct Reading {
    vector: Value,
    lane: usize,
    weight: f64,
}

fn reading(cx: &Rewriter, term: Term) -> Option<Reading> {
    let (read, weight) = match (cx.absorbed(FMul, term.value), cx.absorbed(FNeg, term.value)) {
        (Some([read, weight]), _) => (read, cx.float(weight)?),
        (_, Some([read])) => (read, -1.0),
        _ => (term.value, 1.0),
    };
    let (vector, lane) = cx.lane_of(read)?;
    // What a preshader could take stays apart from what it cannot.
    let uses = cx.uses().filter(|uses| {
        uses.is_uniform(cx.m, cx.inst) || !uses.is_uniform(cx.m, term.value) || read == term.value
    });
    uses.map(|_| Reading {
        vector,
        lane: lane as usize,
        weight: if term.is_subtracted { -weight } else { weight },
    })
}

pub static SUM_TO_DOT: RewriteRule =
    RewriteRule::fast_math("sum-to-dot", &[FAdd, FSub], to_dot).of(Family::FuseSums);

/// `v.x * a + v.y - v.z + rest` → `dot(v, vec(a, 1, -1)) + rest`
fn to_dot(cx: &mut Rewriter, _: &[Value]) -> Option<Value> {
    let terms = cx.terms().filter(|_| cx.target().has(Dot) && cx.m.vector_len(cx.ty).is_none())?;
    let readings: Vec<Option<Reading>> = terms.iter().map(|&term| reading(cx, term)).collect();
    let mut weights = planish_ir::HashMap::<Value, Option<[f64; 4]>>::default();
    for reading in readings.iter().flatten() {
        weights.entry(reading.vector).or_default().get_or_insert_default()[reading.lane] +=
            reading.weight;
    }
    let scalar = cx.scalar(cx.inst)?;
    let is_usable = |weight: &f64| scalar.decode(scalar.encode(*weight)).is_finite();
    weights.retain(|_, mask| {
        mask.is_some_and(|mask| {
            mask.iter().all(is_usable) && mask.iter().filter(|&&w| w != 0.0).count() > 1
        })
    });
    if weights.is_empty() {
        return None;
    }
    let mut kept = Vec::new();
    for (term, reading) in terms.into_iter().zip(readings) {
        match reading
            .and_then(|reading| Some((reading.vector, weights.get_mut(&reading.vector)?.take())))
        {
            Some((vector, Some(mask))) => kept.push(Term::added(dot(cx, vector, mask)?)),
            Some((_, None)) => {}
            None => kept.push(term),
        }
    }
    cx.join(kept)
}

/// A lane that is not read gets a weight of zero. If it could be undefined or infinite, which a zero
/// does not cancel, it is left out by a swizzle instead.
fn dot(cx: &mut Rewriter, mut vector: Value, mask: [f64; 4]) -> Option<Value> {
    let (len, scalar) = (cx.m.vector_len(cx.m.ty(vector))?, cx.scalar(vector)?);
    let keeps_all = is_finite(cx, vector, 4);
    let lanes: Vec<usize> = (0..len).filter(|&lane| keeps_all || mask[lane] != 0.0).collect();
    let ty = cx.m.vector(cx.ty, lanes.len());
    if lanes.len() < len {
        let args: Values = [vector; 2]
            .into_iter()
            .chain(lanes.iter().map(|&lane| cx.m.literal(lane as u32)))
            .collect();
        vector = cx.build_typed(Shuffle, ty, &args);
    }
    let weights = cx
        .m
        .from_lanes(ty, &lanes.iter().map(|&lane| scalar.encode(mask[lane])).collect::<Vec<_>>());
    cx.build(Dot, &[vector, weights])
}

/// Whether each lane comes of the shader's inputs, by ops that are defined everywhere.
fn is_finite(cx: &Rewriter, value: Value, depth: u8) -> bool {
    use StorageClass::*;
    let m = &*cx.m;
    match m.op(value) {
        Load => {
            matches!(m.pointee(m.ty(m.arg(value, 0))), Some((Input | Uniform | PushConstant, _)))
        }
        Param => m.as_function(m.owner(m.param_block(value))).is_some(),
        Constant | Composite | Literal => true,
        FAdd | FSub | FMul | Scale | FNeg | FAbs | FMin | FMax | FClamp | Floor | Fract | Sin
        | Cos | Mix | Construct | Extract => {
            depth > 0 && m.args(value).iter().all(|&arg| is_finite(cx, arg, depth - 1))
        }
        op => matches!(op, Sample | SampleLod | Gather),
    }
}

pub static SUM_TO_HADD: RewriteRule =
    RewriteRule::fast_math("sum-to-hadd", &[FAdd, FSub], to_hadd).of(Family::FuseSums);

/// `a + b + c + d` → `hadd(vec(a, b, c, d))`. Fewer than four only break even, a product is better
/// in a multiply-add, and an `hadd` within another would make the graph deeper.
fn to_hadd(cx: &mut Rewriter, _: &[Value]) -> Option<Value> {
    let terms = cx.terms().filter(|_| cx.target().has(Hadd) && cx.m.vector_len(cx.ty).is_none())?;
    let uses = cx.uses()?;
    let is_hoisted = |value| uses.is_uniform(cx.m, value) && !uses.is_uniform(cx.m, cx.inst);
    let is_lane = |term: &Term| match cx.m.op(term.value) {
        FMul | Hadd => !term.is_subtracted && is_hoisted(term.value),
        op => !term.is_subtracted && op != Constant,
    };
    let (lanes, rest): (Vec<Term>, Vec<Term>) = terms.into_iter().partition(is_lane);
    let ((groups, left), quad) = (lanes.as_chunks::<4>(), cx.m.vector(cx.ty, 4));
    groups.first()?;
    let sums = groups.iter().map(|group| {
        let vector = cx.build_typed(Construct, quad, &group.map(|term| term.value));
        cx.build(Hadd, &[vector]).map(Term::added)
    });
    let sums: Vec<Term> = sums.collect::<Option<_>>()?;
    cx.join([&sums, left, &rest].concat())
}
