//! Finds interpolations that could be written more cheaply: between constants, at a weight of 0 or
//! 1, or with a boolean for a weight.
//!
//! Each rule looks at the operands of every `mix` once constants have been folded. `sites.rs` finds
//! the call in the source, so that a finding can quote it, and `spelling.rs` writes the rewrites.

mod sites;
mod spelling;

use super::source::Language;
use super::{Lint, Linter, Snippet};
use planish_ir::{Module, Op, Result, Value};
use sites::find_lerps;
use spelling::{Literal, parenthesized};

/// Finds `mix(0.1, 0.9, t)`.
pub static SELECT_VS_LERP_OF_CONSTANT: Lint = Lint::new(
    "select-vs-lerp-of-constant",
    "an interpolation between two constants",
    "Between constant ends, an interpolation is one multiply-add, since the difference of the ends is a \
         constant too. Whether a compiler sees that depends on the compiler and on how the constants are \
         written, so the same source can cost one instruction on one backend and three on another.\n\n\
         There are two ways to write it out. `t * (b - a) + a` is the single multiply-add, but at t = 1 it \
         can miss `b` by a rounding step. `(1 - t) * a + t * b` costs more, and gives each end exactly. Only \
         the author knows which matters, so the rule shows both and applies neither.",
    &between_constants,
);

/// Finds `mix(a, b, 0.0)` and `mix(a, b, 1.0)`.
pub static LERP_EXTREMES: Lint = Lint::new(
    "lerp-extremes",
    "an interpolation whose weight is 0 or 1",
    "At a weight of 0 or 1 the result is one of the ends. A compiler that keeps to IEEE arithmetic must \
         still work out the other end and multiply it by zero, and an infinity or a NaN there spoils the \
         result. Often the weight is left over from an experiment.",
    &at_extremes,
);

/// Finds `mix(a, b, float(condition))`.
pub static LERP_ON_BOOL_COND: Lint = Lint::new(
    "lerp-on-bool-cond",
    "an interpolation whose weight is a boolean made float",
    "This is a choice, written as arithmetic. It costs a conversion and an interpolation where one select \
         would do, it can miss the second end by a rounding step, and an infinity or a NaN in the end that \
         is not chosen spoils the result.",
    &on_booleans,
);

fn between_constants(linter: &mut Linter) -> Result<()> {
    let m = linter.module;
    let language = linter.sources.language;
    for lerp in find_lerps(linter) {
        let (Some(a), Some(b)) = (Literal::of(m, lerp.a), Literal::of(m, lerp.b)) else { continue };
        if Literal::of(m, lerp.t).is_some() {
            continue;
        }
        // `fma` takes operands of one type, so a scalar weight must be written as a vector.
        let needs_splat = language != Language::Hlsl
            && splatted_scalar(m, lerp.t).is_some()
            && !lerp.text.t.starts_with("vec");
        let weight = if needs_splat {
            format!("{}({})", a.vector_type(language), lerp.text.t)
        } else {
            lerp.text.t.clone()
        };
        let difference = b.minus(&a).spell(language);
        let a = a.spell(language);
        let b = b.spell(language);
        let t = parenthesized(&lerp.text.t);
        let rewrites = vec![
            Snippet {
                label: "one multiply-add",
                code: format!("{}({weight}, {difference}, {a})", language.mad()),
            },
            Snippet { label: "exact at both ends", code: format!("(1.0 - {t}) * {a} + {t} * {b}") },
        ];
        let message = format!("both ends of this `{}` are constants", language.lerp());
        let help = "the multiply-add is the cheapest everywhere, and may miss the far end by a rounding step; \
                    the other form costs two more instructions, and hits both ends";
        lerp.report(linter, message, help, rewrites);
    }
    Ok(())
}

fn at_extremes(linter: &mut Linter) -> Result<()> {
    let name = linter.sources.language.lerp();
    for lerp in find_lerps(linter) {
        let (weight, end, help) = match Literal::of(linter.module, lerp.t) {
            Some(t) if t.is_all(0.0) => (0, &lerp.text.a, "use its first end"),
            Some(t) if t.is_all(1.0) => (1, &lerp.text.b, "use its second end"),
            _ => continue,
        };
        let message = format!("the weight of this `{name}` is always {weight}");
        let rewrite = Snippet { label: "its value", code: end.clone() };
        lerp.report(linter, message, help, vec![rewrite]);
    }
    Ok(())
}

fn on_booleans(linter: &mut Linter) -> Result<()> {
    let language = linter.sources.language;
    let help = match language {
        Language::Wgsl => "choose with `select(a, b, condition)`",
        Language::Hlsl => "choose with `condition ? b : a`",
        Language::Glsl => "choose with `condition ? b : a`, or give `mix` the boolean itself",
    };
    for lerp in find_lerps(linter) {
        if is_converted_boolean(linter.module, lerp.t) {
            let message =
                format!("the weight of this `{}` is a boolean made float", language.lerp());
            lerp.report(linter, message, help, Vec::new());
        }
    }
    Ok(())
}

/// Whether a condition makes a value 1 or 0, which is how a boolean is converted to a number.
fn is_converted_boolean(m: &Module, value: Value) -> bool {
    let number = |value| Some(m.shape(m.ty(value))?.scalar.value_of(m.splat_bits(value)?));
    let value = splatted_scalar(m, value).unwrap_or(value);
    match (m.op(value), m.args(value)) {
        (Op::Select, &[_, if_true, if_false]) => matches!(
            (number(if_true), number(if_false)),
            (Some(1.0), Some(0.0)) | (Some(0.0), Some(1.0))
        ),
        (Op::SToF | Op::UToF | Op::FConvert, &[operand]) => is_converted_boolean(m, operand),
        _ => false,
    }
}

/// The `s` of `vec(s, s, s)`.
fn splatted_scalar(m: &Module, value: Value) -> Option<Value> {
    let (&first, rest) = m.args(value).split_first()?;
    let is_splat = m.op(value) == Op::Construct && rest.iter().all(|&lane| lane == first);
    is_splat.then_some(first)
}
