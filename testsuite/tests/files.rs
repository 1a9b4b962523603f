//! Runs each file in `filetests/`.

use libtest_mimic::{Arguments, Trial};
use planish_testsuite::{
    directives, has_current_tools, in_repository, run_file_test, shaders_in, test_name,
};

fn main() {
    let trials = shaders_in(&in_repository("testsuite/filetests")).into_iter().map(|path| {
        let source = std::fs::read_to_string(&path).expect("a file test is text");
        let needs_current = directives(&source, "needs: current-tools").next().is_some();
        Trial::test(test_name(&path), move || Ok(run_file_test(&source, &path)?))
            .with_ignored_flag(needs_current && !has_current_tools())
    });
    libtest_mimic::run(&Arguments::from_args(), trials.collect()).exit();
}
