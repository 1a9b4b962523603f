//! The target `no-int64` agrees with its source, in the interpreter and on lavapipe.

use planish_testsuite::{Floats, Property, lavapipe, setting};

#[test]
fn generated_programs_lose_their_64_bit_integers_and_keep_their_results() {
    use planish_no_int64::planish_plugin_register;
    #[allow(unsafe_code)]
    // SAFETY: the SDK has made the function.
    unsafe { planish_plugins::load_linked("no-int64", planish_plugin_register) }.unwrap();
    let property = Property::new(&[Floats::Exact]).without_int64("no-int64").also_on(lavapipe());
    let cases = setting("PLANISH_CASES").unwrap_or(200);
    if let Some((flaw, case)) = property.search(cases, setting("PLANISH_SEED").unwrap_or(0)) {
        panic!("{flaw}\n\n{}", case.file_test());
    }
}
