//! The header says what the Rust side does.

use std::fs;
use std::path::Path;

const PREAMBLE: &str = "\
// Planish's optimizer for SPIR-V. This file is generated from the sources of the crate planish-capi.
//
// Make an optimizer, add passes, and run it on any number of modules. Any number of threads may run
// one optimizer at once. A call that changes or destroys it must be the only call on it at that time.
//
// Each pointer is null, or is valid for the length of the call. A string ends in a zero byte, and is
// UTF-8. The library keeps no pointer but the callback and its data, and no panic leaves it.";

#[test]
fn the_header_is_that_of_the_rust_side() {
    let config = cbindgen::Config {
        language: cbindgen::Language::C,
        cpp_compat: true,
        header: Some(PREAMBLE.into()),
        include_guard: Some("PLANISH_OPT_H".into()),
        no_includes: true,
        sys_includes: ["stdbool.h", "stddef.h", "stdint.h"].map(String::from).into(),
        usize_is_size_t: true,
        documentation_style: cbindgen::DocumentationStyle::C99,
        line_length: 110,
        tab_width: 4,
        ..Default::default()
    };

    let folder = Path::new(env!("CARGO_MANIFEST_DIR"));
    let builder = cbindgen::Builder::new().with_config(config).with_src(folder.join("src/lib.rs"));
    let mut generated = Vec::new();
    builder.generate().unwrap().write(&mut generated);

    let header = folder.join("include/planish_opt.h");
    if std::env::var_os("PLANISH_REFRESH").is_some() {
        fs::write(&header, &generated).unwrap();
    }
    let is_same = fs::read(header).unwrap() == generated;
    assert!(is_same, "run this test with PLANISH_REFRESH=1, and review the diff");
}
