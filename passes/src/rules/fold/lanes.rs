//! Follows each lane of a vector back through constructs, inserts and shuffles, and builds the
//! vector again in one instruction, or none.

use super::{RewriteRule, Rewriter};
use planish_ir::{Op, Value, Values};

/// How many instructions a lane is followed through.
const FURTHEST: u8 = 8;

/// Where a lane can be had: as a scalar, as a lane of a vector, both, or, if it is undefined, neither.
#[derive(Clone, Copy, Default)]
struct Lane {
    scalar: Option<Value>,
    place: Option<(Value, u32)>,
}

pub static LANES: RewriteRule =
    RewriteRule::exact("lanes", &[Op::Construct, Op::Insert, Op::Shuffle], rebuild);

fn rebuild(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let len = cx.m.vector_len(cx.ty).filter(|_| cx.m.is_data(cx.ty))? as u32;
    let is_built = |&arg: &Value| matches!(cx.m.op(arg), Op::Construct | Op::Insert | Op::Shuffle);
    let reaches = if args.iter().any(is_built) { &[FURTHEST, 2, 1][..] } else { &[1] };
    let (op, operands) = reaches.iter().copied().find_map(|reach| {
        let mut lanes = [Lane::default(); 4];
        (0..len).for_each(|index| lanes[index as usize] = step(cx, cx.inst, index, reach));
        let lanes = &lanes[..len as usize];
        as_constant(cx, lanes)
            .or_else(|| as_widened(cx, lanes))
            .or_else(|| as_shuffle(cx, lanes))
            .or_else(|| as_construct(cx, lanes))
    })?;
    match op {
        Op::Copy => Some(operands[0]),
        _ if op == cx.op && operands[..] == *args => None,
        _ => cx.build(op, &operands),
    }
}

fn of_scalar(cx: &Rewriter, scalar: Value) -> Lane {
    let place = cx.lane_of(scalar);
    Lane { scalar: Some(scalar).filter(|&scalar| cx.m.op(scalar) != Op::Undef), place }
}

fn of_vector(cx: &Rewriter, vector: Value, index: u32, reach: u8) -> Lane {
    match cx.source(vector) {
        Some(Op::Undef) => Lane::default(),
        Some(Op::Composite) => of_scalar(cx, cx.m.arg(vector, index as usize)),
        Some(Op::Construct | Op::Insert | Op::Shuffle) if reach > 0 => {
            step(cx, vector, index, reach)
        }
        _ => Lane { scalar: None, place: Some((vector, index)) },
    }
}

/// Lane `index` of a construct, an insert or a shuffle, from its operands.
fn step(cx: &Rewriter, vector: Value, mut index: u32, reach: u8) -> Lane {
    let (args, len) =
        (cx.m.args(vector), |value| cx.m.vector_len(cx.m.ty(value)).map(|len| len as u32));
    let pieces = match cx.m.op(vector) {
        Op::Insert if cx.m.word(args[2]) == index => return of_scalar(cx, args[0]),
        Op::Insert => &args[1..2],
        Op::Shuffle => {
            index = cx.m.word(args[2 + index as usize]);
            &args[..2]
        }
        _ => args,
    };
    for &piece in pieces {
        match len(piece) {
            None if index == 0 => return of_scalar(cx, piece),
            Some(len) if index < len => return of_vector(cx, piece, index, reach - 1),
            len => index -= len.unwrap_or(1),
        }
    }
    Lane::default()
}

/// The bits of a lane that is a constant, or that may as well be.
fn known(cx: &Rewriter, lane: &Lane) -> Option<u64> {
    match (lane.scalar, lane.place) {
        (None, None) => Some(0),
        (scalar, _) => cx.m.bits(scalar?),
    }
}

fn as_constant(cx: &mut Rewriter, lanes: &[Lane]) -> Option<(Op, Values)> {
    let is_constant = lanes.iter().all(|lane| known(cx, lane).is_some());
    is_constant.then(|| (Op::Copy, Values::from_slice(&[known_lanes(cx, lanes)])))
}

/// The constant that has each lane that is known, and zero in the others.
fn known_lanes(cx: &mut Rewriter, lanes: &[Lane]) -> Value {
    let bits = [0, 1, 2, 3].map(|at| lanes.get(at).and_then(|lane| known(cx, lane)).unwrap_or(0));
    cx.m.from_lanes(cx.ty, &bits)
}

/// Whole shorter vectors and constants, as in `vec4(rgb, 1.0)`. A shuffle would take more words, and a
/// constant vector.
fn as_widened(cx: &mut Rewriter, lanes: &[Lane]) -> Option<(Op, Values)> {
    let fits = |value| match cx.m.vector_len(cx.m.ty(value)) {
        Some(len) => len < lanes.len(),
        None => cx.m.bits(value).is_some(),
    };
    let origin = |lane: &Lane| lane.place.map(|(vector, _)| vector).or(lane.scalar);
    if !lanes.iter().all(|lane| origin(lane).is_some_and(fits)) {
        return None;
    }
    let is_lane_read = |cx: &Rewriter, piece| cx.lane_of(piece).is_some();
    as_construct(cx, lanes)
        .filter(|(_, pieces)| !pieces.iter().any(|&piece| is_lane_read(cx, piece)))
}

/// Lanes of at most two vectors, where the constants among them make one vector.
fn as_shuffle(cx: &mut Rewriter, lanes: &[Lane]) -> Option<(Op, Values)> {
    let mut sources = Values::new();
    for lane in lanes.iter().filter(|lane| known(cx, lane).is_none()) {
        let (vector, _) = lane.place?;
        if !sources.contains(&vector) {
            sources.push(vector);
        }
    }
    let has_constants = lanes.iter().any(|lane| lane.scalar.is_some() && lane.place.is_none());
    if sources.len() + usize::from(has_constants) > 2 {
        return None;
    }
    let first = sources[0];
    let is_in_place =
        |(index, lane): (u32, &Lane)| lane.place.is_none_or(|place| place == (first, index));
    if !has_constants && cx.m.ty(first) == cx.ty && (0..).zip(lanes).all(is_in_place) {
        return Some((Op::Copy, sources));
    }
    if has_constants {
        sources.push(known_lanes(cx, lanes));
    }
    sources.resize(2, first);
    let split = cx.m.vector_len(cx.m.ty(first))? as u32;
    for (position, lane) in (0..).zip(lanes) {
        sources.push(cx.m.literal(match (lane.place, lane.scalar) {
            (Some((vector, index)), _) => index + if vector == first { 0 } else { split },
            (None, Some(_)) => split + position,
            (None, None) => u32::MAX,
        }));
    }
    Some((Op::Shuffle, sources))
}

/// Scalars that are at hand, and whole vectors.
fn as_construct(cx: &mut Rewriter, lanes: &[Lane]) -> Option<(Op, Values)> {
    let (mut pieces, mut rest) = (Values::new(), lanes);
    while let Some(lane) = rest.first() {
        let whole = lane.place.and_then(|(vector, _)| {
            let run = rest.get(..cx.m.vector_len(cx.m.ty(vector))?)?;
            (0..)
                .zip(run)
                .all(|(index, lane)| lane.place == Some((vector, index)))
                .then_some((vector, run.len()))
        });
        let (piece, len) = match (whole, lane.scalar, lane.place) {
            (Some(whole), ..) => whole,
            (_, Some(scalar), _) => (scalar, 1),
            (_, _, None) => (cx.m.undef(cx.m.lane_type(cx.ty)), 1),
            _ => return None,
        };
        pieces.push(piece);
        rest = &rest[len..];
    }
    Some((Op::Construct, pieces))
}

pub static FLOAT_ZERO_LANES: RewriteRule =
    RewriteRule::fast_math("float-zero-lanes", &[Op::FMul], zero_lanes).when(&[Op::Construct]);
pub static INT_ZERO_LANES: RewriteRule =
    RewriteRule::exact("int-zero-lanes", &[Op::IMul], zero_lanes).when(&[Op::Construct]);

/// `vec(a, b) * vec(0, k)` → `vec(0, b) * vec(0, k)`, so that what fed the first lane is dead
fn zero_lanes(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let ((shape, factors), []) = (cx.m.lanes(args[1])?, cx.defined_by(Op::Construct, args[0])?);
    let (mut pieces, mut factors) = (cx.m.copy_args(args[0]), factors.into_iter());
    for piece in &mut pieces {
        let len = cx.m.vector_len(cx.m.ty(*piece)).unwrap_or(1);
        let zeros = factors
            .by_ref()
            .take(len)
            .filter(|&factor| shape.scalar.value_of(factor) == 0.0)
            .count();
        if zeros == len && !cx.m.is_constant(*piece) {
            *piece = cx.m.null(cx.m.ty(*piece));
        }
    }
    let vector = (pieces[..] != *cx.m.args(args[0]))
        .then(|| cx.build_typed(Op::Construct, cx.m.ty(args[0]), &pieces))?;
    cx.build(cx.op, &[vector, args[1]])
}
