//! Runs each file in `filetests/`.

use libtest_mimic::{Arguments, Trial};
use planish_testsuite::{in_repository, run_file_test, shaders_in, test_name};

fn main() {
    let trials = shaders_in(&in_repository("testsuite/filetests")).into_iter().map(|path| {
        Trial::test(test_name(&path), move || {
            Ok(run_file_test(&std::fs::read_to_string(&path)?, &path)?)
        })
    });
    libtest_mimic::run(&Arguments::from_args(), trials.collect()).exit();
}
