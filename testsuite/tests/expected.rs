//! Each shader of the corpus that states its result gives it, on lavapipe and in the interpreter:
//! as it is, under the built-in pipelines, and under random ones.

use libtest_mimic::{Arguments, Trial};
use planish::ir::text;
use planish::{Device, Optimizer, Shader};
use planish_testsuite::{
    Expectation, Outcome, corpus, directives, lavapipe, random_pipeline, read_back, test_name,
};
use std::collections::HashSet;
use std::path::Path;

const RANDOM_PIPELINES: usize = 200;

fn main() {
    let sources =
        corpus().into_iter().filter_map(|path| Some((std::fs::read_to_string(&path).ok()?, path)));
    let stating = sources.filter(|(source, _)| directives(source, "expect:").next().is_some());
    let trials: Vec<_> = stating
        .map(|(source, path)| Trial::test(test_name(&path), move || Ok(run(&source, &path)?)))
        .collect();
    assert!(!trials.is_empty());
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}

fn run(source: &str, path: &Path) -> Outcome {
    let shader = Optimizer::new().read(source.as_bytes(), Some(path))?;
    let expectations = Expectation::all(source)?;
    let mut devices = vec![lavapipe().clone()];
    if !text::print(&shader.module).contains("= subgroup_") {
        devices.push(Device::interpreter());
    }
    let check = |shader: &Shader| -> Outcome {
        devices.iter().try_for_each(|device| {
            expectations.iter().try_for_each(|expected| expected.check(device, shader))
        })
    };
    check(&shader).map_err(|error| format!("unoptimized: {error}"))?;

    let mut rng = fastrand::Rng::with_seed(source.len() as u64);
    let built_in = ["", "O", "Os", "O3"].map(String::from).into_iter();
    let mut seen = HashSet::new();
    for passes in built_in.chain((0..RANDOM_PIPELINES).map(|_| random_pipeline(&mut rng))) {
        for fast_math in [true, false] {
            let optimizer = Optimizer::new().passes(&passes)?.fast_math(fast_math);
            let mut optimized = shader.clone();
            optimizer.run(&mut optimized, &mut |_| {})?;
            let words = optimizer.write(optimized.module)?;
            // Many pipelines come to the same words, which need to run only once.
            if seen.insert(words.clone()) {
                check(&read_back(&words)?)
                    .map_err(|error| format!("under '{passes}', fast math {fast_math}: {error}"))?;
            }
        }
    }
    Ok(())
}
