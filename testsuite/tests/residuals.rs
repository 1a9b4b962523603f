//! The residual check finds each kind of missed work, and heeds `--no-fast-math`.

#[path = "rules/expressions.rs"]
#[allow(dead_code)]
mod expressions;

use expressions::Sheet;
use planish::passes::{Missed, Settings, residuals};
use planish::{PreshaderOptions, Target};

#[test]
fn each_kind_is_found_and_an_inexact_one_only_under_fast_math() {
    use Missed::*;
    let cases = [
        ("fadd(1.0, 2.0)", Fold, true),
        ("sin(1.0)", Fold, false),
        ("fmul(x, 1.0)", Fold, true),
        ("fmul(x, 0.0)", Fold, false),
        ("select(true, x, y)", Fold, true),
        ("not(true)", Fold, true),
        ("vec(x, y, z).zy", Fold, true),
        ("fadd(fadd(x, 0.5), 0.6)", Fold, false),
        ("iadd(iadd(i, 5u), 6u)", Fold, true),
        ("fdiv(x, 3.0)", Fold, false),
        ("fmul(v, vec(x, x, x))", Fold, true),
        ("fmul(vec(x, y), vec(0.0, 2.0))", Fold, false),
        ("mix(x, y, 1.0)", Fold, false),
        ("fadd(x, y), fadd(y, x)", Share, true),
        ("copy(x)", Share, true),
        ("fsub(1.0, x), fadd(fsub(y, x), 1.0)", Share, false),
        ("fmul(sin(U), x)", Hoist, true),
        ("fdiv(x, U)", Hoist, false),
        ("fadd(fmul(x, y), z)", Fusion, true),
        ("fadd(fneg(x), y)", Fusion, true),
        ("mad(fsub(y, x), t, x)", Fusion, true),
        ("fadd(v.x, v.z)", Fusion, false),
        ("fadd(fadd(x, y), fadd(z, w))", Fusion, false),
        ("vec(fadd(v.x, 1.0), fadd(v.y, 2.0))", Fusion, true),
        ("vec(fmul(x, t), fmul(t, y))", Fusion, true),
        ("vec(fmul(x, 3.0), fmul(y, 3.0), fmul(z, 2.0))", Fusion, false),
    ];
    let mut settings = Settings::default();
    (settings.target, settings.preshader) = (Target::flat(), Some(PreshaderOptions::new()));
    for (expression, missed, is_exact) in cases {
        for fast_math in [true, false] {
            settings.fast_math = fast_math;
            let found: Vec<Missed> = residuals(&Sheet::of(expression).unwrap().m, &settings)
                .iter()
                .map(|residual| residual.missed)
                .collect();
            assert_eq!(
                found,
                Vec::from_iter((is_exact || fast_math).then_some(missed)),
                "{expression}, fast math {fast_math}"
            );
        }
    }
}
