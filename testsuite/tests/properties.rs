//! Generated programs compute the same under random pipelines. `PLANISH_CASES` sets how many there
//! are, and `PLANISH_SEED` which.

use planish_testsuite::{Floats, Property, lavapipe, setting};

fn holds(property: Property, usual_cases: u64) {
    let (cases, seed) =
        (setting("PLANISH_CASES").unwrap_or(usual_cases), setting("PLANISH_SEED").unwrap_or(0));
    if let Some((flaw, case)) = property.search(cases, seed) {
        let path = format!("{}/failure-{}.pir", env!("CARGO_TARGET_TMPDIR"), case.seed);
        std::fs::write(&path, case.file_test()).unwrap();
        panic!("{flaw}\n\nThis file test is saved as {path}:\n\n{}", case.file_test());
    }
}

#[test]
fn without_fast_math_every_bit_is_kept() {
    holds(Property::new(&[Floats::Exact, Floats::Any]), 1500);
}

#[test]
fn fast_math_keeps_results_that_need_no_rounding() {
    holds(Property::new(&[Floats::Exact]).with_fast_math(), 500);
}

#[test]
fn the_standard_pipelines_round_as_the_shader_does() {
    holds(Property::new(&[Floats::Unfused]).with_fast_math().standard_pipelines(), 400);
}

#[test]
fn a_variant_of_a_prepared_program_computes_the_same() {
    holds(Property::new(&[Floats::Exact, Floats::Any]).as_variant(), 300);
    holds(
        Property::new(&[Floats::Unfused]).with_fast_math().standard_pipelines().as_variant(),
        300,
    );
}

#[test]
fn lavapipe_agrees_with_the_interpreter() {
    holds(Property::new(&[Floats::Exact]).also_on(lavapipe()), 60);
}

#[test]
fn flattening_finishes_and_keeps_the_bits() {
    holds(Property::new(&[Floats::Exact, Floats::Any]).flattened(false), 400);
}

#[test]
fn so_does_flattening_with_a_preshader() {
    holds(Property::new(&[Floats::Exact, Floats::Any]).flattened(true), 400);
}

#[test]
fn flattening_finishes_under_fast_math() {
    for has_preshader in [false, true] {
        holds(Property::new(&[Floats::Exact]).with_fast_math().flattened(has_preshader), 200);
    }
}

#[test]
fn the_pipeline_for_cycles_computes_the_same_with_a_preshader() {
    holds(Property::new(&[Floats::Exact, Floats::Any]).for_cycles(), 300);
    holds(Property::new(&[Floats::Exact]).with_fast_math().for_cycles(), 300);
}

#[test]
fn wgsl_output_computes_the_same() {
    holds(Property::new(&[Floats::Exact]).through_wgsl(), 300);
}
