//! Horizontal reduction: a sum of scalars becomes one `dot` or `hadd`. That pays most in a shader
//! graph, where each read of a lane is a node.
//!
//! At the root of a [chain](super::chain), the terms that read one vector are collected into a
//! vector of weights for a `dot`, or any four terms into an `hadd`. The other terms are added as
//! before.
//!
//! Both reorder a float sum, so both need fast math. Neither mixes uniform work into work that
//! varies, which would take it from a preshader.

use super::chain::Term;
use super::matchers::VectorLane;
use super::{Family, RewriteRule, Rewriter};
use Op::*;
use planish_ir::spirv::StorageClass;
use planish_ir::{HashMap, HashSet, Op, Value, Values};

/// How many instructions deep [`is_finite`] looks.
const MAX_DEPTH: u8 = 4;

/// The terms of the instruction, if it is the root of a sum of scalars and the target has `op`.
fn scalar_sum_for(cx: &Rewriter, op: Op) -> Option<Vec<Term>> {
    if !cx.target().has(op) || cx.m.vector_len(cx.ty).is_some() {
        return None;
    }
    cx.chain_terms()
}

/// A weight for each lane of a vector.
type Weights = [f64; 4];

/// A term that is a lane of a vector times a constant.
struct WeightedLane {
    lane: VectorLane,
    weight: f64,
}

impl WeightedLane {
    fn of(cx: &Rewriter, term: Term) -> Option<Self> {
        let (scalar, weight) = if let Some([x, weight]) = cx.one_use(FMul, term.value) {
            (x, cx.float(weight)?)
        } else if let Some([x]) = cx.one_use(FNeg, term.value) {
            (x, -1.0)
        } else {
            (term.value, 1.0)
        };
        let lane = cx.extracted_lane(scalar)?;
        let is_weighted = scalar != term.value;
        if is_weighted && cx.uses()?.is_hoisted_from(cx.m, cx.inst, term.value) {
            return None;
        }
        Some(WeightedLane { lane, weight: if term.is_subtracted { -weight } else { weight } })
    }
}

pub static SUM_TO_DOT: RewriteRule =
    RewriteRule::fast_math("sum-to-dot", &[FAdd, FSub], sum_to_dot).in_family(Family::FuseSums);

/// `v.x * a + v.y - v.z + rest` → `dot(v, vec(a, 1, -1)) + rest`
fn sum_to_dot(cx: &mut Rewriter, _: &[Value]) -> Option<Value> {
    let terms = scalar_sum_for(cx, Dot)?;
    let reads: Vec<Option<WeightedLane>> =
        terms.iter().map(|&term| WeightedLane::of(cx, term)).collect();

    let mut dots = HashMap::<Value, Weights>::default();
    for WeightedLane { lane, weight } in reads.iter().flatten() {
        dots.entry(lane.vector).or_default()[lane.index as usize] += weight;
    }
    let scalar = cx.scalar_type(cx.inst)?;
    dots.retain(|_, weights| {
        let all_fit = weights.iter().all(|&w| scalar.decode(scalar.encode(w)).is_finite());
        let lanes_read = weights.iter().filter(|&&w| w != 0.0).count();
        all_fit && lanes_read > 1
    });
    if dots.is_empty() {
        return None;
    }

    // Each `dot` stands where the first of its terms stood.
    let mut built = HashSet::default();
    let mut new_terms = Vec::new();
    for (term, read) in terms.into_iter().zip(reads) {
        if let Some(WeightedLane { lane, .. }) = read
            && let Some(&weights) = dots.get(&lane.vector)
        {
            if built.insert(lane.vector) {
                new_terms.push(Term::added(build_dot(cx, lane.vector, weights)?));
            }
        } else {
            new_terms.push(term);
        }
    }
    cx.build_chain(new_terms)
}

/// A lane that is not read gets a weight of zero. If it could be undefined or infinite, which a zero
/// does not cancel, it is left out by a swizzle instead.
fn build_dot(cx: &mut Rewriter, mut vector: Value, weights: Weights) -> Option<Value> {
    let len = cx.lane_count(vector)?;
    let scalar = cx.scalar_type(vector)?;
    let keeps_all = is_finite(cx, vector, 0);
    let kept: Vec<usize> = (0..len).filter(|&lane| keeps_all || weights[lane] != 0.0).collect();
    let ty = cx.m.vector(cx.ty, kept.len());
    if kept.len() < len {
        let mut swizzle = Values::from_slice(&[vector, vector]);
        for &lane in &kept {
            swizzle.push(cx.m.literal(lane as u32));
        }
        vector = cx.build_typed(Shuffle, ty, &swizzle);
    }
    let bits: Vec<u64> = kept.iter().map(|&lane| scalar.encode(weights[lane])).collect();
    let weights = cx.m.from_lanes(ty, &bits);
    cx.build(Dot, &[vector, weights])
}

/// Whether each lane comes from the shader's inputs, which fast math takes to be finite, by ops
/// that are defined everywhere.
fn is_finite(cx: &Rewriter, value: Value, depth: u8) -> bool {
    use StorageClass::{Input, PushConstant, Uniform};
    let m = &*cx.m;
    match m.op(value) {
        Constant | Composite | Literal => true,
        Sample | SampleLod | Gather => true,
        Load if let Some(load) = m.as_load(value) => {
            matches!(m.class_of(load.pointer), Some(Input | Uniform | PushConstant))
        }
        // A parameter of a function is an input, and a phi is not.
        Param => m.as_function(m.owner(m.param_block(value))).is_some(),
        FAdd | FSub | FMul | Scale | FNeg | FAbs | FMin | FMax | FClamp | Floor | Fract | Sin
        | Cos | Mix | Construct | Extract => {
            depth < MAX_DEPTH && m.args(value).iter().all(|&arg| is_finite(cx, arg, depth + 1))
        }
        _ => false,
    }
}

pub static SUM_TO_HADD: RewriteRule =
    RewriteRule::fast_math("sum-to-hadd", &[FAdd, FSub], sum_to_hadd).in_family(Family::FuseSums);

/// `a + b + c + d` → `hadd(vec(a, b, c, d))`. Fewer than four terms only break even.
fn sum_to_hadd(cx: &mut Rewriter, _: &[Value]) -> Option<Value> {
    let terms = scalar_sum_for(cx, Hadd)?;
    let uses = cx.uses()?;
    let can_be_lane = |term: &Term| match cx.m.op(term.value) {
        _ if term.is_subtracted => false,
        Constant => false,
        // A product is better in a multiply-add, and an `hadd` within another would make the graph
        // deeper. Neither matters for one that a preshader will take.
        FMul | Hadd => uses.is_hoisted_from(cx.m, cx.inst, term.value),
        _ => true,
    };
    let (lanes, others): (Vec<Term>, Vec<Term>) = terms.into_iter().partition(can_be_lane);
    let (groups, left_over) = lanes.as_chunks::<4>();
    let vec4 = cx.m.vector(cx.ty, 4);
    if groups.is_empty() {
        return None;
    }
    let mut new_terms = Vec::new();
    for group in groups {
        let vector = cx.build_typed(Construct, vec4, &group.map(|term| term.value));
        new_terms.push(Term::added(cx.build(Hadd, &[vector])?));
    }
    new_terms.extend(left_over);
    new_terms.extend(others);
    cx.build_chain(new_terms)
}
