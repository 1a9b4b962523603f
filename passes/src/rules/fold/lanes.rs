//! Rules for the lanes of vectors.
//!
//! `lanes` combines shuffles. It traces each lane of a vector back through constructors, inserts
//! and shuffles, and then builds the vector again from those origins in one instruction, or none.
//! Where the origins are too many for that, it tries again with a shorter trace.

use super::{RewriteRule, Rewriter};
use crate::rules::matchers::{LaneSource, VectorLane};
use planish_ir::{Op, Value, Values};

const MAX_LANES: usize = 4;

/// How many instructions each try traces a lane through.
const TRACE_DEPTHS: [u8; 3] = [8, 2, 1];

/// The pick of a shuffle that leaves a lane undefined.
const UNDEFINED_PICK: u32 = u32::MAX;

/// Where a lane can be had: as a scalar, as a lane of a vector, or both.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Origin {
    scalar: Option<Value>,
    lane: Option<VectorLane>,
}

impl Origin {
    const UNDEFINED: Origin = Origin { scalar: None, lane: None };

    /// The bits of a constant lane. An undefined one may as well be zero.
    fn constant_bits(self, cx: &Rewriter) -> Option<u64> {
        if self == Origin::UNDEFINED { Some(0) } else { cx.m.bits(self.scalar?) }
    }
}

/// A way to get a vector from the origins of its lanes.
enum Recipe {
    Existing(Value),
    Build(Op, Values),
}

pub static LANES: RewriteRule =
    RewriteRule::exact("lanes", &[Op::Construct, Op::Insert, Op::Shuffle], rebuild_vector);

/// `vec(v.zyx, 1).xz` → `v.zx`, and `vec(v.x, v.y, v.z)` → `v`
fn rebuild_vector(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let len = cx.m.vector_len(cx.ty)?;
    if !cx.m.is_data(cx.ty) || is_plainly_simplest(cx, args, len) {
        return None;
    }
    let can_trace_further = args.iter().any(|&arg| moves_lanes(cx.m.op(arg)));
    let depths: &[u8] = if can_trace_further { &TRACE_DEPTHS } else { &[1] };
    for &depth in depths {
        let mut origins = [Origin::UNDEFINED; MAX_LANES];
        let origins = &mut origins[..len];
        for (index, origin) in (0..).zip(&mut *origins) {
            *origin = trace_operands(cx, VectorLane { vector: cx.inst, index }, depth);
        }
        match choose_recipe(cx, origins) {
            Some(Recipe::Existing(vector)) => return Some(vector),
            // The instruction has its simplest form already.
            Some(Recipe::Build(op, operands)) if op == cx.op && *operands == *args => return None,
            Some(Recipe::Build(op, operands)) => return cx.build(op, &operands),
            None => {}
        }
    }
    None
}

/// A quick answer for the usual constructor and the usual swizzle, whose lanes lead nowhere else. `len` is
/// that of the result.
fn is_plainly_simplest(cx: &Rewriter, args: &[Value], len: usize) -> bool {
    let m = &*cx.m;
    let is_origin = |value: Value| {
        let op = m.op(value);
        !moves_lanes(op) && !matches!(op, Op::Composite | Op::Null | Op::Undef)
    };
    match (cx.op, args) {
        (Op::Construct, [_, _, ..]) => {
            args.iter().all(|&piece| is_origin(piece) && m.op(piece) != Op::Extract)
                && !args.iter().all(|&piece| m.is_constant(piece))
        }
        (Op::Shuffle, &[first, second, ref picks @ ..]) if first == second && is_origin(first) => {
            let source_len = cx.lane_count(first).unwrap_or(0);
            let is_identity = len == source_len && (0..).zip(picks).all(|(i, &it)| m.word(it) == i);
            len <= source_len
                && picks.iter().all(|&pick| (m.word(pick) as usize) < source_len)
                && !is_identity
        }
        _ => false,
    }
}

fn moves_lanes(op: Op) -> bool {
    matches!(op, Op::Construct | Op::Insert | Op::Shuffle)
}

/// The origin of a lane of an instruction that [moves lanes](moves_lanes).
fn trace_operands(cx: &Rewriter, VectorLane { vector, index }: VectorLane, depth: u8) -> Origin {
    let m = &*cx.m;
    let source = if let Some(insert) = m.as_insert(vector) {
        Some(match *insert.indices {
            [written] if m.word(written) == index => LaneSource::Scalar(insert.part),
            _ => LaneSource::Vector(VectorLane { vector: insert.composite, index }),
        })
    } else if let Some(shuffle) = m.as_shuffle(vector) {
        let pick = m.word(shuffle.picks[index as usize]);
        cx.find_lane(&[shuffle.first, shuffle.second], pick)
    } else {
        cx.find_lane(m.args(vector), index)
    };
    match source {
        Some(LaneSource::Scalar(scalar)) => trace_scalar(cx, scalar),
        Some(LaneSource::Vector(lane)) => trace_lane(cx, lane, depth - 1),
        None => Origin::UNDEFINED,
    }
}

fn trace_lane(cx: &Rewriter, lane: VectorLane, depth: u8) -> Origin {
    match cx.defining_op(lane.vector) {
        Some(Op::Undef) => Origin::UNDEFINED,
        Some(Op::Composite) => trace_scalar(cx, cx.m.arg(lane.vector, lane.index as usize)),
        Some(op) if moves_lanes(op) && depth > 0 => trace_operands(cx, lane, depth),
        _ => Origin { scalar: None, lane: Some(lane) },
    }
}

fn trace_scalar(cx: &Rewriter, scalar: Value) -> Origin {
    if cx.m.op(scalar) == Op::Undef {
        return Origin::UNDEFINED;
    }
    Origin { scalar: Some(scalar), lane: cx.extracted_lane(scalar) }
}

/// The cheapest recipe that fits.
fn choose_recipe(cx: &mut Rewriter, origins: &[Origin]) -> Option<Recipe> {
    if origins.iter().all(|origin| origin.constant_bits(cx).is_some()) {
        return Some(Recipe::Existing(constant_lanes(cx, origins)));
    }
    if let Some(pieces) = widening_pieces(cx, origins) {
        return Some(Recipe::Build(Op::Construct, pieces));
    }
    if let Some(recipe) = shuffle_recipe(cx, origins) {
        return Some(recipe);
    }
    Some(Recipe::Build(Op::Construct, constructor_pieces(cx, origins)?))
}

/// The constant vector that has each constant lane, and zero in the others.
fn constant_lanes(cx: &mut Rewriter, origins: &[Origin]) -> Value {
    let mut lanes = [0; MAX_LANES];
    for (bits, origin) in lanes.iter_mut().zip(origins) {
        *bits = origin.constant_bits(cx).unwrap_or(0);
    }
    cx.m.from_lanes(cx.ty, &lanes)
}

/// Whole shorter vectors and constants, as in `vec4(rgb, 1.0)`. A shuffle would take more words,
/// and a constant vector.
fn widening_pieces(cx: &mut Rewriter, origins: &[Origin]) -> Option<Values> {
    let fits = |origin: &Origin| match (origin.lane, origin.scalar) {
        (Some(lane), _) => cx.lane_count(lane.vector).is_some_and(|len| len < origins.len()),
        (None, Some(scalar)) => cx.m.bits(scalar).is_some(),
        (None, None) => false,
    };
    if !origins.iter().all(fits) {
        return None;
    }
    let pieces = constructor_pieces(cx, origins)?;
    let splits_a_vector = pieces.iter().any(|&piece| cx.extracted_lane(piece).is_some());
    if splits_a_vector { None } else { Some(pieces) }
}

/// Lanes of at most two vectors, where the constants among them make one vector.
fn shuffle_recipe(cx: &mut Rewriter, origins: &[Origin]) -> Option<Recipe> {
    let mut vectors = Values::new();
    for origin in origins {
        if origin.constant_bits(cx).is_none() {
            let vector = origin.lane?.vector;
            if !vectors.contains(&vector) {
                vectors.push(vector);
            }
        }
    }
    let has_constants =
        origins.iter().any(|origin| origin.scalar.is_some() && origin.lane.is_none());
    let (first, second) = match (vectors.as_slice(), has_constants) {
        (&[vector], false) if is_identity_shuffle(cx, vector, origins) => {
            return Some(Recipe::Existing(vector));
        }
        (&[vector], false) => (vector, vector),
        (&[vector], true) => (vector, constant_lanes(cx, origins)),
        (&[first, second], false) => (first, second),
        _ => return None,
    };
    let first_len = cx.lane_count(first)? as u32;
    let mut operands = Values::from_slice(&[first, second]);
    for (position, origin) in (0..).zip(origins) {
        let pick = match (origin.lane, origin.scalar) {
            (Some(lane), _) if lane.vector == first => lane.index,
            (Some(lane), _) => first_len + lane.index,
            (None, Some(_constant)) => first_len + position,
            (None, None) => UNDEFINED_PICK,
        };
        operands.push(cx.m.literal(pick));
    }
    Some(Recipe::Build(Op::Shuffle, operands))
}

/// Whether `vector` has the instruction's type, and each lane that is read from it stays in place.
fn is_identity_shuffle(cx: &Rewriter, vector: Value, origins: &[Origin]) -> bool {
    let stays = |(index, origin): (u32, &Origin)| {
        origin.lane.is_none_or(|lane| lane == VectorLane { vector, index })
    };
    cx.m.ty(vector) == cx.ty && (0..).zip(origins).all(stays)
}

/// Whole vectors, and scalars that are at hand.
fn constructor_pieces(cx: &mut Rewriter, origins: &[Origin]) -> Option<Values> {
    let mut pieces = Values::new();
    let mut rest = origins;
    while let Some(&origin) = rest.first() {
        let (piece, len) = if let Some(VectorLane { vector, .. }) = origin.lane
            && let Some(len) = cx.lane_count(vector)
            && starts_with_all_lanes(rest, vector, len)
        {
            (vector, len)
        } else if origin == Origin::UNDEFINED {
            (cx.m.undef(cx.m.lane_type(cx.ty)), 1)
        } else {
            (origin.scalar?, 1)
        };
        pieces.push(piece);
        rest = &rest[len..];
    }
    Some(pieces)
}

/// Whether the first of `origins` are the `len` lanes of `vector`, in order.
fn starts_with_all_lanes(origins: &[Origin], vector: Value, len: usize) -> bool {
    let Some(run) = origins.get(..len) else { return false };
    (0..).zip(run).all(|(index, origin)| origin.lane == Some(VectorLane { vector, index }))
}

pub static FLOAT_ZERO_LANES: RewriteRule =
    RewriteRule::fast_math("float-zero-lanes", &[Op::FMul], zero_lanes)
        .when_operand_is(&[Op::Construct]);
pub static INT_ZERO_LANES: RewriteRule =
    RewriteRule::exact("int-zero-lanes", &[Op::IMul], zero_lanes).when_operand_is(&[Op::Construct]);

/// `vec(a, b) * vec(0, k)` → `vec(0, b) * vec(0, k)`, so that what fed the first lane is dead
fn zero_lanes(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[vector, constant] = args else { return None };
    if cx.defining_op(vector) != Some(Op::Construct) {
        return None;
    }
    let (shape, factors) = cx.m.lanes(constant)?;
    let mut factors = factors.as_slice();
    let mut pieces = cx.m.copy_args(vector);
    for piece in &mut pieces {
        let (own, later) = factors.split_at_checked(cx.lane_count(*piece).unwrap_or(1))?;
        factors = later;
        let is_cancelled = own.iter().all(|&factor| shape.scalar.value_of(factor) == 0.0);
        if is_cancelled && !cx.m.is_constant(*piece) {
            *piece = cx.m.null(cx.m.ty(*piece));
        }
    }
    if pieces.as_slice() == cx.m.args(vector) {
        return None;
    }
    let vector = cx.build_typed(Op::Construct, cx.m.ty(vector), &pieces);
    cx.build(cx.op, &[vector, constant])
}
