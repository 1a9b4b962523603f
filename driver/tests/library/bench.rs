use crate::{Events, add_bad_shader, shaders, threads};
use planish::batch::Shard;
use planish::bench::{Baseline, Bench, Kind, Merge, Metric, Peer, ReportOptions, Results};
use planish::{ErrorKind, Optimizer};
use std::fs::File;
use std::path::Path;

/// `-O`, against a pipeline that does nothing.
fn bench() -> Bench {
    Bench::new("none", Optimizer::new().passes("").unwrap())
        .pipeline("O", Optimizer::new())
        .repeats(2)
}

fn save(mut results: Results, path: &Path) {
    results.rows().unwrap().write_json(&mut File::create(path).unwrap()).unwrap();
}

#[test]
fn pipelines_are_compared_on_the_shaders_that_can_be_read() {
    let folder = shaders(3);
    add_bad_shader(&folder);
    let mut events = Events::default();
    let mut results =
        bench().batch(threads(2)).run(&[folder.path()], |event| events.record(event)).unwrap();
    assert_eq!(events.finished, 4);
    assert_eq!(events.failed, ["1b.wgsl"]);

    let header = results.header();
    let optimized = &header.pipelines[1].totals;
    assert_eq!((header.unread, optimized.shaders, optimized.seconds.seconds().len()), (1, 3, 2));
    let expected = (0..3).map(|index| {
        Optimizer::new()
            .compile_file(folder.path().join(format!("{index}.wgsl")))
            .unwrap()
            .bytes()
            .len()
    });
    assert_eq!(optimized.output.bytes, expected.sum::<usize>() as u64);

    let [comparison] = results.comparisons() else { panic!("there is one pair to compare") };
    assert_eq!((comparison.subject, comparison.reference, comparison.helped), (1, Some(0), 3));
    assert!(comparison.ratio(Metric::Instructions).unwrap() < 1.0);
    assert_eq!(comparison.ratio(Metric::Execute), None);

    let mut rows = results.rows().unwrap();
    let mut names: Vec<String> = rows.read().unwrap().map(|row| row.unwrap().name).collect();
    names.sort();
    assert_eq!(names, ["0.wgsl", "1.wgsl", "2.wgsl"]);
    let mut csv = Vec::new();
    rows.write_csv(&mut csv).unwrap();
    assert_eq!(String::from_utf8(csv).unwrap().lines().count(), 1 + 3 * 2);
    assert!(results.to_text().contains("O / none"));
    assert!(results.to_html().contains("<svg"));
}

#[test]
fn rows_that_were_not_kept_are_an_error() {
    let folder = shaders(1);
    let bench = bench().report(ReportOptions::new().keep_rows(false));
    assert!(bench.run(&[folder.path()], |_| {}).unwrap().rows().is_err());
}

#[test]
fn a_baseline_is_matched_by_the_name_of_its_pipeline() {
    let folder = shaders(2);
    let path = folder.path().join("earlier.json");
    save(bench().run(&[folder.path()], |_| {}).unwrap(), &path);
    let again = Bench::new("O", Optimizer::new()).baseline(Baseline::load(&path).unwrap());
    let results = again.run(&[folder.path()], |_| {}).unwrap();
    let saved = &results.header().pipelines[1];
    assert_eq!((saved.kind, saved.name.as_str()), (Kind::Saved, "O"));
    assert_eq!(results.comparisons()[0].ratio(Metric::Bytes), Some(1.0));
    assert!(Baseline::load(folder.path().join("0.wgsl")).is_err());
}

#[test]
fn merged_shards_have_the_counts_of_one_run() {
    let folder = shaders(8);
    let [first, second] = [1, 2].map(|index| {
        let path = folder.path().join(format!("part{index}.json"));
        let part = bench().shard(Shard::new(index, 2).unwrap());
        save(part.run(&[folder.path()], |_| {}).unwrap(), &path);
        path
    });
    let mut merge = Merge::new(&first, ReportOptions::new()).unwrap();
    assert!(merge.warning().unwrap().ends_with("missing is 2"));
    assert!(merge.add(&first).unwrap_err().message().contains("would count twice"));
    merge.add(&second).unwrap();
    assert_eq!(merge.warning(), None);

    let counts = |results: Results| {
        let totals = &results.header().pipelines[1].totals;
        (totals.shaders, totals.output.bytes, totals.cost, results.comparisons()[0].helped)
    };
    assert_eq!(counts(merge.finish()), counts(bench().run(&[folder.path()], |_| {}).unwrap()));
}

#[test]
fn a_peer_must_be_a_command_that_runs() {
    assert_eq!(Peer::new(" ").unwrap_err().kind(), ErrorKind::Input);
    assert_eq!(Peer::new("no-such-optimizer -O").unwrap_err().kind(), ErrorKind::Missing);
}
