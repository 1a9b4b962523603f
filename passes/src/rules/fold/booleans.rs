//! Rules for booleans and selects.

use super::{RewriteRule, Rewriter};
use crate::utils::ops::{are_opposites, inverse_comparison};
use Op::*;
use planish_ir::{Op, Value, Values};

pub static NOT: RewriteRule = RewriteRule::exact("not", &[Not], not);

/// The negation of a negation or of a comparison.
fn not(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[operand] = args else { return None };
    match (cx.defining_op(operand)?, cx.m.args(operand)) {
        // !!x → x
        (Not, &[x]) => Some(x),
        // !(a < b) → a >= b
        (op, &[a, b]) if cx.m.flags(operand) == cx.m.flags(cx.inst) => {
            cx.build(inverse_comparison(op)?, &[a, b])
        }
        _ => None,
    }
}

pub static LOGIC: RewriteRule = RewriteRule::exact("logic", &[And, Or, BoolEq, BoolNe], logic);

/// A logical op with a constant, or with one value twice.
fn logic(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[x, y] = args else { return None };
    match (cx.op, cx.bool(y)) {
        (And | Or, _) if x == y => Some(x), // x && x, x || x → x
        (BoolEq, _) if x == y => cx.splat(true.into()), // x == x → true
        (BoolNe, _) if x == y => cx.splat(false.into()), // x != x → false
        (And | BoolEq, Some(true)) => Some(x), // x && true, x == true → x
        (Or | BoolNe, Some(false)) => Some(x), // x || false, x != false → x
        (And, Some(false)) | (Or, Some(true)) => Some(y), // x && false → false, x || true → true
        (BoolEq, Some(false)) => cx.build(Not, &[x]), // x == false → !x
        (BoolNe, Some(true)) => cx.build(Not, &[x]), // x != true → !x
        _ => None,
    }
}

pub static SELECT_CONDITION: RewriteRule =
    RewriteRule::exact("select-condition", &[Select], select_condition);

/// A select whose condition is constant, negated, or the same in every lane.
fn select_condition(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[condition, x, y] = args else { return None };
    match (cx.defining_op(condition)?, cx.bool(condition)) {
        (_, Some(true)) => Some(x),               // true ? x : y → x
        (_, Some(false)) | (Undef, _) => Some(y), // false ? x : y → y
        // !c ? x : y → c ? y : x
        (Not, _) if let Some([c]) = cx.defined_by(Not, condition) => cx.build(Select, &[c, y, x]),
        // vec(c, c) ? x : y → c ? x : y
        (Construct, _) if let Some(c) = cx.splatted_scalar(condition) => {
            cx.build(Select, &[c, x, y])
        }
        // vec(true, false) ? x : y → shuffle(x, y, 0, 3)
        (Composite, _) if cx.m.is_data(cx.ty) => {
            let (shape, takes_x) = cx.m.lanes(condition)?;
            let len = u32::from(shape.rows);
            let mut shuffle = Values::from_slice(&[x, y]);
            for lane in 0..len {
                let pick = if takes_x[lane as usize] != 0 { lane } else { len + lane };
                shuffle.push(cx.m.literal(pick));
            }
            cx.build(Shuffle, &shuffle)
        }
        _ => None,
    }
}

pub static SELECT_ARMS: RewriteRule = RewriteRule::exact("select-arms", &[Select], select_arms);

/// A select between equal values, with an undefined one, or with a select on the same condition.
fn select_arms(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[c, if_true, if_false] = args else { return None };
    // c ? x : x, c ? x : undef → x
    if if_true == if_false || cx.m.op(if_false) == Undef {
        return Some(if_true);
    }
    // c ? undef : y → y
    if cx.m.op(if_true) == Undef {
        return Some(if_false);
    }
    // c ? (c ? x : _) : y → c ? x : y
    if let Some([inner_condition, x, _]) = cx.defined_by(Select, if_true)
        && inner_condition == c
    {
        return cx.build(Select, &[c, x, if_false]);
    }
    // c ? x : (c ? _ : y) → c ? x : y
    if let Some([inner_condition, _, y]) = cx.defined_by(Select, if_false)
        && inner_condition == c
    {
        return cx.build(Select, &[c, if_true, y]);
    }
    None
}

pub static SELECT_BOOLEAN: RewriteRule =
    RewriteRule::exact("select-boolean", &[Select], select_boolean);

/// A select of booleans that is a logical op.
fn select_boolean(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[c, if_true, if_false] = args else { return None };
    if cx.m.ty(c) != cx.ty {
        return None;
    }
    // !c ? x : c → c ? c : x
    if are_opposites(cx.m, c, if_false) && !are_opposites(cx.m, if_false, if_true) {
        return cx.build(Select, &[if_false, if_false, if_true]);
    }
    let (logic, x) = match (cx.bool(if_true), cx.bool(if_false)) {
        (Some(false), Some(true)) => return cx.build(Not, &[c]), // c ? false : true → !c
        (_, Some(false)) => (And, if_true),                      // c ? x : false → c && x
        _ if if_false == c => (And, if_true),                    // c ? x : c → c && x
        (Some(true), _) => (Or, if_false),                       // c ? true : x → c || x
        _ if if_true == c => (Or, if_false),                     // c ? c : x → c || x
        _ => return None,
    };
    // The select keeps poison in `x` out of the result where `x` is not taken, and logic does not.
    if cx.may_be_poison(x) {
        return None;
    }
    cx.build(logic, &[c, x])
}

pub static SELECT_COMPARED: RewriteRule =
    RewriteRule::exact("select-compared", &[IEq, INe], select_compared);

/// `(c ? a : b) == k` → `c ? a == k : b == k` for constants `a`, `b` and `k`, which then folds to
/// `c`, `!c` or a constant
fn select_compared(cx: &mut Rewriter, args: &[Value]) -> Option<Value> {
    let &[select, k] = args else { return None };
    let [c, a, b] = cx.defined_by(Select, select)?;
    let k = cx.int(k)?;
    let holds_for = |arm: i64| if cx.op == IEq { arm == k } else { arm != k };
    let holds_for_a = holds_for(cx.int(a)?);
    let holds_for_b = holds_for(cx.int(b)?);
    let if_true = cx.splat(holds_for_a.into())?;
    let if_false = cx.splat(holds_for_b.into())?;
    if cx.m.ty(c) != cx.ty {
        return None;
    }
    cx.build(Select, &[c, if_true, if_false])
}
