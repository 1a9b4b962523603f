//! Rules for taking composites apart and putting them together, and for pointers into them.
//!
//! A *path* is the list of literal indices of an extract or an insert. An *aggregate* is a struct,
//! an array or a matrix. The rules that build vectors are in `lanes.rs`.

use super::{RewriteRule, Rewriter};
use crate::rules::matchers::{LaneSource, VectorLane};
use crate::utils::constants::constant_at;
use Op::*;
use planish_ir::{Op, Value, Values};

/// How many inserts an extract looks back through.
const MAX_INSERTS: usize = 256;

/// The most parts of an aggregate for which an insert becomes a constructor.
const MAX_PARTS: u32 = 32;

fn concat(head: &[Value], tail: &[Value]) -> Values {
    head.iter().chain(tail).copied().collect()
}

/// The part of `composite` at `path`, which may be empty.
fn build_extract(cx: &mut Rewriter, composite: Value, path: &[Value]) -> Option<Value> {
    if path.is_empty() { Some(composite) } else { cx.build(Extract, &concat(&[composite], path)) }
}

pub static COPY: RewriteRule = RewriteRule::exact("copy", &[Copy], copy);

/// `copy(x)` → `x`, unless the copy is what marks `x` as non-uniform
fn copy(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[x] = args else { return None };
    if cx.m.needs_mark(cx.inst, x) { None } else { Some(x) }
}

pub static ACCESS_CHAIN: RewriteRule = RewriteRule::exact("access-chain", &[Access], access_chain);

/// An access chain that is empty, or that continues another.
fn access_chain(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    match *args {
        // access(p) → p
        [base] => (cx.m.ty(base) == cx.ty).then_some(base),
        // access(access(p, a), b) → access(p, a, b)
        [base, ref indices @ ..] if cx.defining_op(base) == Some(Access) => {
            cx.build(Access, &concat(cx.m.args(base), indices))
        }
        _ => None,
    }
}

pub static EXTRACT: RewriteRule = RewriteRule::exact("extract", &[Extract], extract)
    .when_operand_is(&[Constant, Construct, SpecComposite, Extract, Insert, Shuffle]);

/// A part of something that was just put together → what was put there
fn extract(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[composite, ref path @ ..] = args else { return None };
    let &[index, ref inner_path @ ..] = path else { return None };
    let index = cx.m.word(index);
    match cx.defining_op(composite)? {
        Composite | Null | Undef if cx.m.is_data(cx.ty) => constant_at(cx.m, composite, path),
        // vec(v, s).y → v.y
        Construct if cx.lane_count(composite).is_some() => {
            let source = cx.find_lane(cx.m.args(composite), index)?;
            build_lane_read(cx, source)
        }
        // array(a, b)[1] → b
        Construct | SpecComposite => {
            let &part = cx.m.args(composite).get(index as usize)?;
            build_extract(cx, part, inner_path)
        }
        // extract(extract(x, i), j) → extract(x, i, j)
        Extract => cx.build(Extract, &concat(cx.m.args(composite), path)),
        Insert => extract_from_inserts(cx, composite, path),
        // v.zx.y → v.x
        Shuffle if let Some(shuffle) = cx.m.as_shuffle(composite) => {
            let pick = cx.m.word(shuffle.picks[index as usize]);
            match cx.find_lane(&[shuffle.first, shuffle.second], pick) {
                Some(source) => build_lane_read(cx, source),
                None => Some(cx.m.undef(cx.ty)),
            }
        }
        _ => None,
    }
}

fn build_lane_read(cx: &mut Rewriter, source: LaneSource) -> Option<Value> {
    match source {
        LaneSource::Scalar(scalar) => Some(scalar),
        LaneSource::Vector(VectorLane { vector, index }) => {
            let index = cx.m.literal(index);
            cx.build(Extract, &[vector, index])
        }
    }
}

/// Looks back through a chain of inserts for the one that wrote `path`, past those that wrote
/// elsewhere.
fn extract_from_inserts(cx: &mut Rewriter, last_insert: Value, path: &[Value]) -> Option<Value> {
    let mut composite = last_insert;
    for _ in 0..MAX_INSERTS {
        let Some(insert) = cx.m.as_insert(composite) else { break };
        if !cx.can_look_through(composite) {
            break;
        }
        if let Some(inner_path) = path.strip_prefix(insert.indices) {
            return build_extract(cx, insert.part, inner_path);
        }
        // It wrote only some of what is read.
        if insert.indices.starts_with(path) {
            break;
        }
        composite = insert.composite;
    }
    if composite == last_insert {
        return None;
    }
    build_extract(cx, composite, path)
}

pub static CONSTANT_LANE: RewriteRule =
    RewriteRule::exact("constant-lane", &[ExtractLane, InsertLane], constant_lane);

/// A dynamic lane whose index is a constant, in range → a fixed one
fn constant_lane(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[vector, .., index] = args else { return None };
    let index = cx.m.index_value(index)?;
    if index >= cx.m.part_count(cx.m.ty(vector))? {
        return None;
    }
    let index = cx.m.literal(index);
    match (cx.op, args) {
        (InsertLane, &[_, scalar, _]) => cx.build(Insert, &[scalar, vector, index]),
        _ => cx.build(Extract, &[vector, index]),
    }
}

pub static CONSTRUCT_AGGREGATE: RewriteRule =
    RewriteRule::exact("construct-aggregate", &[Construct], construct_aggregate);

/// An aggregate of constants, or of all the parts of another.
fn construct_aggregate(cx: &mut Rewriter, parts: &[Value]) -> Option<Value> {
    if cx.m.vector_len(cx.ty).is_some() {
        return None;
    }
    if parts.iter().all(|&part| cx.m.is_constant(part)) && cx.m.is_data(cx.ty) {
        constant_aggregate(cx, parts)
    } else {
        reassembled_aggregate(cx, parts)
    }
}

/// `array(1, 2)` → a constant, unless it would hold an address
fn constant_aggregate(cx: &mut Rewriter, parts: &[Value]) -> Option<Value> {
    let mut parts = Values::from_slice(parts);
    for part in &mut parts {
        // An undefined part is harmless in an instruction, and upsets drivers in a constant.
        if cx.m.op(*part) == Undef {
            *part = cx.m.null(cx.m.ty(*part));
        }
    }
    if parts.iter().any(|&part| cx.m.holds_pointer(cx.m.ty(part))) {
        return None;
    }
    Some(cx.m.composite(cx.ty, &parts))
}

/// `array(a[0], a[1])` → `a`, where `a` may itself be a part of a larger composite
fn reassembled_aggregate(cx: &mut Rewriter, parts: &[Value]) -> Option<Value> {
    let m = &*cx.m;
    let first = m.as_extract(*parts.first()?)?;
    let (_, path) = first.indices.split_last()?;
    for (position, &part) in (0..).zip(parts) {
        let extract = m.as_extract(part)?;
        let (&index, part_path) = extract.indices.split_last()?;
        let is_in_place =
            extract.composite == first.composite && part_path == path && m.word(index) == position;
        if !is_in_place || !cx.can_look_through(part) {
            return None;
        }
    }
    let mut ty = m.ty(first.composite);
    for &index in path {
        ty = m.part_type(ty, m.word(index))?;
    }
    if ty != cx.ty {
        return None;
    }
    let path = Values::from_slice(path);
    build_extract(cx, first.composite, &path)
}

pub static INSERT_AGGREGATE: RewriteRule =
    RewriteRule::exact("insert-aggregate", &[Insert], insert_aggregate);

/// An insert that changes nothing, that hides another, or whose other parts are all at hand.
fn insert_aggregate(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[part, composite, ref path @ ..] = args else { return None };
    let &[index, ref inner_path @ ..] = path else { return None };
    // insert(a[i], a, i) → a
    if let Some(extract) = cx.m.as_extract(part)
        && extract.composite == composite
        && extract.indices == path
        && cx.can_look_through(part)
    {
        return Some(composite);
    }
    let count = cx.m.part_count(cx.ty)?;
    if count > MAX_PARTS || cx.m.vector_len(cx.ty).is_some() {
        return None;
    }
    let mut parts = match cx.defining_op(composite)? {
        // insert(y, insert(x, a, i), i) → insert(y, a, i)
        Insert if let Some(earlier) = cx.m.as_insert(composite) => {
            if !earlier.indices.starts_with(path) {
                return None;
            }
            return cx.build(Insert, &concat(&[part, earlier.composite], path));
        }
        Construct | Composite => cx.m.copy_args(composite),
        Null | Undef if cx.m.is_data(cx.ty) => {
            (0..count).map(|index| cx.m.constant_part(composite, index)).collect::<Option<_>>()?
        }
        _ => return None,
    };
    // insert(z, array(x, y), 0) → array(z, y)
    let slot = &mut parts[cx.m.word(index) as usize];
    *slot = match inner_path {
        [] => part,
        _ => cx.build_typed(Insert, cx.m.ty(*slot), &concat(&[part, *slot], inner_path)),
    };
    cx.build(Construct, &parts)
}
