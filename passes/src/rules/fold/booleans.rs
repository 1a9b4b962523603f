//! Rules for booleans and selects.

use super::{RewriteRule, Rewriter};
use Op::*;
use planish_ir::{Op, Type, Value, Values};

/// Each comparison, and the one that holds when it does not. A NaN is why floats change order.
const OPPOSITES: [(Op, Op); 12] = [
    (IEq, INe),
    (BoolEq, BoolNe),
    (ULt, UGe),
    (UGt, ULe),
    (SLt, SGe),
    (SGt, SLe),
    (FEq, FUnordNe),
    (FNe, FUnordEq),
    (FLt, FUnordGe),
    (FLe, FUnordGt),
    (FGt, FUnordLe),
    (FGe, FUnordLt),
];

/// The comparison that holds when `op` does not.
pub(in crate::rules) fn opposite(op: Op) -> Option<Op> {
    OPPOSITES.iter().find_map(|&(a, b)| (op == a).then_some(b).or((op == b).then_some(a)))
}

pub static NOT: RewriteRule = RewriteRule::exact("not", &[Not], not);

/// `!!x` → `x`, and `!(a < b)` → `a >= b`
fn not(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let inner = cx.source(args[0])?;
    if inner == Not {
        return Some(cx.m.arg(args[0], 0));
    }
    let opposite = opposite(inner)?;
    let operands: [Value; 2] = cx.defined_by(inner, args[0])?;
    (cx.m.flags(args[0]) == cx.m.flags(cx.inst)).then(|| cx.build(opposite, &operands))?
}

pub static LOGIC: RewriteRule = RewriteRule::exact("logic", &[And, Or, BoolEq, BoolNe], logic);

/// An op with a constant, or with one value twice
fn logic(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    match (cx.op, cx.int(args[1]).map(|bits| bits != 0)) {
        (And | Or, _) if args[0] == args[1] => Some(args[0]),
        (op, _) if args[0] == args[1] => cx.splat((op == BoolEq).into()),
        (And | BoolEq, Some(true)) | (Or | BoolNe, Some(false)) => Some(args[0]),
        (And | Or, Some(_)) => Some(args[1]),
        (_, Some(_)) => cx.build(Not, &[args[0]]),
        _ => None,
    }
}

pub static SELECT_CONDITION: RewriteRule =
    RewriteRule::exact("select-condition", &[Select], select_condition);

/// A select whose condition is constant, negated, or the same in every lane
fn select_condition(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[condition, yes, no] = args else { return None };
    match (cx.int(condition), cx.source(condition)?) {
        (Some(0), _) | (_, Undef) => Some(no),
        (Some(_), _) => Some(yes),
        (_, Not) => cx.build(Select, &[cx.m.arg(condition, 0), no, yes]),
        (_, Construct) => {
            let (&first, rest) = cx.m.args(condition).split_first()?;
            let is_splat = cx.m.ty(first) == Type::BOOL && rest.iter().all(|&lane| lane == first);
            is_splat.then(|| cx.build(Select, &[first, yes, no]))?
        }
        (_, Composite) if cx.m.is_data(cx.ty) => {
            let (shape, lanes) = cx.m.lanes(condition)?;
            let pick =
                |lane: u32| lane + if lanes[lane as usize] == 0 { shape.rows.into() } else { 0 };
            let picks = (0..shape.rows.into()).map(|lane| cx.m.literal(pick(lane)));
            let args: Values = [yes, no].into_iter().chain(picks).collect();
            cx.build(Shuffle, &args)
        }
        _ => None,
    }
}

pub static SELECT_ARMS: RewriteRule = RewriteRule::exact("select-arms", &[Select], select_arms);

/// A select between equal values, with an undefined one, or with a select on the same condition
fn select_arms(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[condition, yes, no] = args else { return None };
    let on_same =
        |arm| cx.defined_by(Select, arm).filter(|inner: &[Value; 3]| inner[0] == condition);
    match (on_same(yes), on_same(no)) {
        _ if yes == no || cx.m.op(no) == Undef => Some(yes),
        _ if cx.m.op(yes) == Undef => Some(no),
        (Some([_, yes, _]), _) => cx.build(Select, &[condition, yes, no]),
        (_, Some([_, _, no])) => cx.build(Select, &[condition, yes, no]),
        _ => None,
    }
}

pub static SELECT_BOOLEAN: RewriteRule =
    RewriteRule::exact("select-boolean", &[Select], select_boolean);

/// `c ? x : false` → `c && x`, `c ? true : x` → `c || x`, and `c ? false : true` → `!c`. A select
/// keeps poison in `x` out of the result where `x` is not taken, and the logical ops do not.
fn select_boolean(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[condition, yes, no] = args else { return None };
    if cx.m.ty(condition) != cx.ty {
        return None;
    }
    let (logic, other) = match (cx.int(yes), cx.int(no)) {
        (Some(0), Some(-1)) => return cx.build(Not, &[condition]),
        (_, known) if known == Some(0) || no == condition => (And, yes),
        (known, _) if known == Some(-1) || yes == condition => (Or, no),
        _ => return None,
    };
    if cx.may_be_poison(other) { None } else { cx.build(logic, &[condition, other]) }
}

pub static SELECT_COMPARED: RewriteRule =
    RewriteRule::exact("select-compared", &[IEq, INe], select_compared);

/// `(c ? a : b) == k` → `c`, `!c` or a constant, for constants `a`, `b` and `k`
fn select_compared(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let [condition, yes, no] = cx.defined_by(Select, args[0])?;
    let (wanted, equal) = (cx.int(args[1])?, cx.op == IEq);
    let [yes, no] = [cx.int(yes)?, cx.int(no)?].map(|arm| (arm == wanted) == equal);
    let [yes, no] = [cx.splat(yes.into())?, cx.splat(no.into())?];
    (cx.m.ty(condition) == cx.ty).then(|| cx.build(Select, &[condition, yes, no]))?
}
