//! Rules for taking composites apart and putting them together, and for pointers into them.

use super::{RewriteRule, Rewriter};
use Op::*;
use planish_ir::{Op, Value, Values};

/// How many inserts a rule looks back through.
const LONGEST_CHAIN: usize = 256;

fn joined(head: &[Value], tail: &[Value]) -> Values {
    head.iter().chain(tail).copied().collect()
}

/// The part of `whole` at `path`, which may be empty.
fn part(cx: &mut Rewriter, whole: Value, path: &[Value]) -> Option<Value> {
    if path.is_empty() { Some(whole) } else { cx.build(Extract, &joined(&[whole], path)) }
}

pub static COPY: RewriteRule = RewriteRule::exact("copy", &[Copy], copy);

fn copy(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    Some(args[0]).filter(|&value| !cx.m.needs_mark(cx.inst, value))
}

pub static ACCESS_CHAIN: RewriteRule = RewriteRule::exact("access-chain", &[Access], access_chain);

/// `access(access(p, a), b)` → `access(p, a, b)`, and `access(p)` → `p`
fn access_chain(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    if let &[pointer] = args {
        return Some(pointer).filter(|&pointer| cx.m.ty(pointer) == cx.ty);
    }
    let chain = (cx.source(args[0])? == Access).then(|| joined(cx.m.args(args[0]), &args[1..]))?;
    cx.build(Access, &chain)
}

pub static EXTRACT: RewriteRule = RewriteRule::exact("extract", &[Extract], extract).when(&[
    Constant,
    Construct,
    SpecComposite,
    Extract,
    Insert,
    Shuffle,
]);

/// A part of something that was just put together → what was put there
fn extract(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let (whole, path) = (args[0], &args[1..]);
    let (index, len) = (cx.m.word(path[0]), |cx: &Rewriter, v| cx.m.vector_len(cx.m.ty(v)));
    let (source, operands) = (cx.source(whole)?, cx.m.copy_args(whole));
    match source {
        Composite | Null | Undef if cx.m.is_data(cx.ty) => {
            path.iter().try_fold(whole, |whole, &index| cx.m.constant_part(whole, cx.m.word(index)))
        }
        Construct if len(cx, whole).is_some() => {
            let mut lanes = operands
                .iter()
                .flat_map(|&piece| (0..len(cx, piece).unwrap_or(1)).map(move |lane| (piece, lane)));
            let (piece, lane) = lanes.nth(index as usize)?;
            let lane = cx.m.literal(lane as u32);
            part(cx, piece, len(cx, piece).map(|_| lane).as_slice())
        }
        Construct | SpecComposite => part(cx, *operands.get(index as usize)?, &path[1..]),
        Extract => cx.build(Extract, &joined(&operands, path)),
        Insert => extract_inserted(cx, whole, path),
        Shuffle => match (cx.m.word(operands[2 + index as usize]), len(cx, operands[0])? as u32) {
            (u32::MAX, _) => Some(cx.m.undef(cx.ty)),
            (pick, split) => {
                let lane = cx.m.literal(if pick < split { pick } else { pick - split });
                part(cx, operands[usize::from(pick >= split)], &[lane])
            }
        },
        _ => None,
    }
}

fn extract_inserted(cx: &mut Rewriter, start: Value, path: &[Value]) -> Option<Value> {
    let mut whole = start;
    for _ in 0..LONGEST_CHAIN {
        let Some([value, before]) = cx.defined_by(Insert, whole) else { break };
        let written = &cx.m.args(whole)[2..];
        if let Some(inside) = path.strip_prefix(written) {
            return part(cx, value, inside);
        }
        if written.starts_with(path) {
            break;
        }
        whole = before;
    }
    (whole != start).then(|| part(cx, whole, path))?
}

pub static CONSTANT_LANE: RewriteRule =
    RewriteRule::exact("constant-lane", &[ExtractLane, InsertLane], constant_lane);

/// A dynamic lane whose index is a constant, in range → a fixed one
fn constant_lane(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let index =
        cx.m.index_value(*args.last()?).filter(|&i| Some(i) < cx.m.part_count(cx.m.ty(args[0])))?;
    let index = cx.m.literal(index);
    match cx.op {
        ExtractLane => cx.build(Extract, &[args[0], index]),
        _ => cx.build(Insert, &[args[1], args[0], index]),
    }
}

pub static CONSTRUCT_AGGREGATE: RewriteRule =
    RewriteRule::exact("construct-aggregate", &[Construct], construct_aggregate);

/// A struct, array or matrix of constants → a constant; of all the parts of another → that one
fn construct_aggregate(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    if cx.m.vector_len(cx.ty).is_some() {
        return None;
    }
    if args.iter().all(|&arg| cx.m.is_constant(arg)) && cx.m.is_data(cx.ty) {
        // An undefined part is harmless in an instruction, and upsets drivers in a constant.
        let mut defined =
            |&arg: &Value| if cx.m.op(arg) == Undef { cx.m.null(cx.m.ty(arg)) } else { arg };
        let parts: Values = args.iter().map(&mut defined).collect();
        let has_address = parts.iter().any(|&part| cx.m.holds_pointer(cx.m.ty(part)));
        return (!has_address).then(|| cx.m.composite(cx.ty, &parts));
    }
    let (_, outer) = cx.m.args(*args.first()?).split_last()?;
    let is_part = |(index, &arg): (u32, &Value)| {
        cx.source(arg) == Some(Extract)
            && cx
                .m
                .args(arg)
                .split_last()
                .is_some_and(|(&last, rest)| rest == outer && cx.m.word(last) == index)
    };
    let outer = Values::from_slice(outer);
    let is_whole = (0..).zip(args).all(is_part) && {
        let ty = outer[1..]
            .iter()
            .try_fold(cx.m.ty(outer[0]), |ty, &index| cx.m.part_type(ty, cx.m.word(index)));
        ty == Some(cx.ty)
    };
    is_whole.then(|| part(cx, outer[0], &outer[1..]))?
}

pub static INSERT_AGGREGATE: RewriteRule =
    RewriteRule::exact("insert-aggregate", &[Insert], insert_aggregate);

/// An insert into a struct, array or matrix of which every other part is at hand → a construct
fn insert_aggregate(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[value, whole, index, ref inside @ ..] = args else { return None };
    if cx.source(value) == Some(Extract) && cx.m.args(value) == &args[1..] {
        return Some(whole);
    }
    let count =
        cx.m.part_count(cx.ty).filter(|&count| count <= 32 && cx.m.vector_len(cx.ty).is_none())?;
    let mut parts = match cx.source(whole)? {
        Construct | Composite => cx.m.copy_args(whole),
        Null | Undef if cx.m.is_data(cx.ty) => {
            (0..count).map(|i| cx.m.constant_part(whole, i)).collect::<Option<_>>()?
        }
        Insert if cx.m.args(whole)[2..].starts_with(&args[2..]) => {
            return cx.build(Insert, &joined(&[value, cx.m.arg(whole, 1)], &args[2..]));
        }
        _ => return None,
    };
    let slot = &mut parts[cx.m.word(index) as usize];
    *slot = match inside {
        [] => value,
        _ => cx.build_typed(Insert, cx.m.ty(*slot), &joined(&[value, *slot], inside)),
    };
    cx.build(Construct, &parts)
}
