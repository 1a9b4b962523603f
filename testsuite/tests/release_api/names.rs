//! The names that pipeline text, flags and configs could use in release 0.1.

use planish_passes::{Lint, Pipeline, Rule, find_target};

const PASSES_AND_PIPELINES: &str = "
    compact cse dce expand fold fuse fuse-lanes fuse-sums hoist<from=all> hoist<from=loops>
    hoist<from=branches> inline<shared=all,hints=follow> inline<shared=small,hints=ignore>
    leaf-calls linearize load-vectors predicate<max=1> preshader promote ranges reassociate
    require-flat require-target scalarize<memory=split,dynamic=split,when=always>
    scalarize<memory=keep,dynamic=keep,when=needed> share simplify-flow sroa<max=1> unfuse
    unroll<max=1,grow=always> unroll<grow=marked> unroll<grow=never> unroll-all
    repeat<max=1>(dce) O Os lower scalar flatten flatten-flow flatten-fold flatten-fuse
    hook-start hook-inlined hook-end";

const RULES: &str = "
    access-chain bitcast-chain bound-twice constant-lane construct-aggregate copy dot-axis
    extract float-by-one float-chain float-constant-broadcast float-gather-products
    float-gather-sums float-identity float-negated float-negated-product float-reciprocal
    float-splat float-twice float-zero-lanes fma-identity form-lerp form-logic form-mix fuse-mad
    fuse-rounded insert-aggregate int-absorb int-any-sign int-cancel int-chain int-compare-known
    int-gather int-identity int-known-bits int-narrow-widened int-negated int-power-of-two
    int-self int-twice int-zero-lanes lanes lanes-alike lanes-factor lanes-majority
    lerp-of-constants logic mix-ends not regroup select-arms select-boolean select-compared
    select-condition sum-to-dot sum-to-hadd transpose-twice unfuse-fma unfuse-lerp unfuse-mad
    unfuse-mix uniform-reciprocal";

const LINT_RULES: &str = "
    derivative-in-divergent-flow lerp-extremes lerp-on-bool-cond loop-invariant-sample
    manual-mad-decomposition select-vs-lerp-of-constant uniform-work-per-pixel";

#[test]
fn passes_options_and_pipelines_keep_their_names() {
    for text in PASSES_AND_PIPELINES.split_whitespace() {
        assert!(text.parse::<Pipeline>().is_ok(), "{text}");
    }
}

#[test]
fn rules_keep_their_names() {
    for name in RULES.split_whitespace() {
        assert!(Rule::named(name).is_ok(), "{name}");
    }
    for name in LINT_RULES.split_whitespace() {
        assert!(Lint::named(name).is_ok(), "{name}");
    }
}

#[test]
fn targets_keep_their_names() {
    for name in ["vulkan", "flat", "scalar"] {
        assert!(find_target(name).is_ok(), "{name}");
    }
}
