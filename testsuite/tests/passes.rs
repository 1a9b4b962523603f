//! Every built-in pass is in the manual, and has file tests of its own.

use planish::passes::Pass;
use planish_testsuite::in_repository;

#[test]
fn each_pass_has_a_row_in_the_manual() {
    let manual = std::fs::read_to_string(in_repository("docs/passes.md")).unwrap();
    for pass in Pass::all() {
        let row = format!("\n| `{}` |", pass.name());
        assert!(manual.contains(&row), "docs/passes.md has no row for `{}`", pass.name());
    }
}

#[test]
fn each_pass_has_at_least_two_file_tests() {
    for pass in Pass::all() {
        let folder = format!("testsuite/filetests/{}", pass.name());
        let count = std::fs::read_dir(in_repository(&folder)).map_or(0, Iterator::count);
        assert!(
            count >= 2,
            "{folder} needs a test where the pass fires, and one where it must not"
        );
    }
}
