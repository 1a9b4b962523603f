//! Each built-in op that has a formula computes the same when the target lacks it.

use planish::{Checker, Optimizer, Target, Verdict};

const EXACT: [&str; 15] = [
    "mix(a, b, c) + smoothstep(-abs(a) - 0.1, abs(b), c)",
    "clamp(a, -abs(b), abs(c)) + min(a, b) * max(b, c) + step(a, b) + sign(a)",
    "vec4(clamp(ivec4(a * 3), -1, 2) + abs(ivec4(b * 2)) + sign(ivec4(c))) + vec4(min(uvec4(abs(a)), 2u))",
    "fract(a) + ceil(b) + trunc(c) + mod(a, abs(b) + 0.5)",
    "radians(a) + degrees(b)",
    "normalize(a) + length(b) + distance(a, c) + dot(a, b) + normalize(a.x)",
    "reflect(a, b) + faceforward(a, b, c) + refract(normalize(a), normalize(b), c.x)",
    "vec4(cross(a.xyz, b.xyz), float(any(lessThan(a, b))) + 2 * float(all(lessThan(a, c))))",
    "mat4(a, b, c, a.wzyx) * b + c * mat4(a, c, b, b.yxwz)",
    "(transpose(mat2x4(a, b)) * mat3x4(c, b, a) * c.x)[1].xyxy + outerProduct(a, b.xy)[1]",
    "vec4(isnan(sqrt(a))) + vec4(isinf(1 / floor(b)))",
    "modf(a, whole) * 2 + whole",
    "inverse(mat4(a, b, c, a.wzyx) * 0.02 + mat4(1))[2] + determinant(mat3(a.xyz, b.xyz, c.xyz))",
    "unpackUnorm4x8(packSnorm4x8(a * 0.4)) + unpackSnorm4x8(packUnorm4x8(b * 0.4))",
    "vec4(unpackUnorm2x16(packSnorm2x16(a.xy * 0.4)), unpackSnorm2x16(packUnorm2x16(b.xy * 0.4)))",
];

const ROUNDED: [&str; 3] = [
    "tan(fract(a)) + cos(b) + fma(a, b, c) + fwidth(a * b)",
    "pow(abs(a) + 0.1, b) + exp(c) + log(abs(a) + 0.1) + inversesqrt(abs(b) + 0.1)",
    "sinh(a) + cosh(b) + tanh(c * 40)",
];

/// Gives the warnings.
fn check(expression: &str, leaves: &str, fast_math: bool) -> Vec<String> {
    let source = format!(
        "#version 450
        layout(location = 0) in vec4 a; layout(location = 1) in vec4 b; layout(location = 2) in vec4 c;
        layout(location = 0) out vec4 result;
        void main() {{ vec4 whole; result = {expression}; }}"
    );
    let mut target = Target::flat();
    target.leaves.edit(leaves).unwrap();
    let optimizer = Optimizer::new().target(target).unwrap().fast_math(fast_math).validate(true);
    let shader = optimizer.read(source.as_bytes(), Some("a.frag".as_ref())).unwrap();
    // `flatten` ends by refusing any op that is no leaf.
    let verdict = Checker::new(optimizer.clone()).check(&shader).unwrap().remove(0).verdict;
    assert!(matches!(verdict, Verdict::Same { .. }), "{expression} with {leaves}: {verdict:?}");
    optimizer.compile(source.as_bytes(), Some("a.frag".as_ref())).unwrap().warnings
}

const FEW: &str = "floor,round_even,sqrt,sin,exp2,log2,ddx,ddy,modf";

#[test]
fn a_formula_that_spir_v_gives_keeps_every_bit() {
    for expression in EXACT {
        for leaves in [FEW.to_owned(), format!("{FEW},hadd,mad,lerp,broadcast_div")] {
            assert_eq!(check(expression, &leaves, false), [""; 0]);
            check(expression, &leaves, true);
        }
    }
}

#[test]
fn any_other_is_close() {
    for expression in ROUNDED.iter() {
        assert_eq!(check(expression, FEW, true), [""; 0]);
    }
}

#[test]
fn without_fast_math_any_other_is_warned_of() {
    assert_eq!(
        check("fma(a, vec4(0), c)", FEW, false),
        ["the target has no `fma`, and what stands for it rounds otherwise"]
    );
}
