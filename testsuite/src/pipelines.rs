//! Draws pipelines from the registry, so that a pass is tested as soon as it is registered.

use fastrand::Rng;
use planish::passes::{Pass, PassOption};

fn random_option(rng: &mut Rng, option: &PassOption) -> String {
    match rng.choice(option.choices()) {
        Some(choice) => format!("{}={choice}", option.name()),
        None => format!("{}={}", option.name(), [0, 1, 3, 8, 40, 300][rng.usize(..6)]),
    }
}

fn random_pass(rng: &mut Rng) -> String {
    let passes: Vec<_> =
        Pass::all().into_iter().filter(|pass| !pass.is_check() && !pass.is_contract()).collect();
    let pass = passes[rng.usize(..passes.len())];
    let chosen: Vec<_> = pass.options().iter().filter(|_| rng.bool()).collect();
    let options = chosen.into_iter().map(|option| random_option(rng, option));
    match options.collect::<Vec<_>>().join(",") {
        options if options.is_empty() => pass.name().into(),
        options => format!("{}<{options}>", pass.name()),
    }
}

/// The text of a pipeline of passes, with options, repeats, ablations and the built-in pipelines.
pub fn random_pipeline(rng: &mut Rng) -> String {
    let stages = (0..rng.usize(1..=14)).map(|_| match rng.u8(..24) {
        0 => "O".into(),
        1 => "Os".into(),
        2 => "O3".into(),
        3 => {
            let left_out = ["fold", "simplify-flow", "predicate", "cse", "promote", "dce"];
            format!("without<{}>(O)", left_out[rng.usize(..left_out.len())])
        }
        4..=6 => {
            let passes: Vec<String> = (0..rng.usize(1..=5)).map(|_| random_pass(rng)).collect();
            format!("repeat({})", passes.join(","))
        }
        _ => random_pass(rng),
    });
    stages.collect::<Vec<_>>().join(",")
}
