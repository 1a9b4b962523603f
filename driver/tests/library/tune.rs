use crate::{Events, add_bad_shader, shader, shaders, threads};
use planish::config::Config;
use planish::tune::{Progress, Tuner};
use planish::{Optimizer, batch};
use std::time::Duration;

/// A search that starts from a weak pipeline, and that its count of candidates ends.
fn tuner() -> Tuner {
    Tuner::new(Optimizer::new().passes("inline").unwrap()).candidates(60).budget(Duration::MAX)
}

#[test]
fn a_search_reports_its_progress_and_finds_a_smaller_output() {
    let folder = shaders(4);
    add_bad_shader(&folder);
    let mut reading = Events::default();
    let mut checking = Events::default();
    let mut ratios = Vec::new();
    let outcome = tuner().run(&batch::find(&[folder.path()]), |progress| match progress {
        Progress::Reading(event) => reading.record(event),
        Progress::Searching { ratio, .. } => ratios.push(ratio),
        Progress::Checking(event) => checking.record(event),
        other => panic!("unexpected {other:?}"),
    });
    let outcome = outcome.unwrap();
    assert_eq!(reading.failed, ["1b.wgsl"]);
    assert_eq!((outcome.failed_inputs, outcome.checks.len(), checking.finished), (1, 4, 4));

    let winner = outcome.winner.unwrap();
    assert_eq!((winner.tried, winner.search_shaders, winner.held_out_shaders), (60, 3, 1));
    assert!(ratios.is_sorted_by(|earlier, later| earlier >= later));
    assert_eq!(ratios.last(), Some(&winner.search_ratio));
    assert!(winner.held_out.size < 1.0, "{}", winner.summary());

    let text = winner.to_toml(&Config::default()).unwrap();
    let saved = Config::parse(&text, "tuned.toml").unwrap().optimizer().unwrap();
    let words =
        |optimizer: &Optimizer| optimizer.compile(shader(0).as_bytes(), None).unwrap().words;
    assert_eq!(words(&saved), words(winner.optimizer()));
}

#[test]
fn the_winner_does_not_depend_on_the_threads() {
    let folder = shaders(4);
    let inputs = batch::find(&[folder.path()]);
    let winner = |count| {
        let outcome = tuner().seed(5).batch(threads(count)).run(&inputs, |_| {}).unwrap();
        outcome.winner.unwrap().pipeline.to_string()
    };
    assert_eq!(winner(1), winner(3));
}

#[test]
fn copies_of_one_shader_are_too_few() {
    let folder = shaders(1);
    std::fs::write(folder.path().join("copy.wgsl"), shader(0)).unwrap();
    let error = tuner().run(&batch::find(&[folder.path()]), |_| {}).unwrap_err();
    assert!(error.message().contains("at least two different shaders"), "{error}");
}
