//! Planish in the place of spirv-opt: each flag on each shader of the corpus, the legalization of
//! HLSL, and rich debug information. spirv-opt and spirv-val are the judges.

mod debug_info;
mod effects;
mod flags;
mod legalization;
mod tools;

use libtest_mimic::Arguments;
use planish_testsuite::has_current_tools;

fn main() {
    let trials =
        [flags::trials(), legalization::trials(), debug_info::trials()].into_iter().flatten();
    let trials = trials.map(|trial| trial.with_ignored_flag(!has_current_tools()));
    libtest_mimic::run(&Arguments::from_args(), trials.collect()).exit();
}
