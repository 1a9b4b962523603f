//! The order of the turns, the intervals, and what results record of where they came from.

use crate::common::Workspace;
use crate::{corpus, csv_rows, json, ratio, stored};
use std::collections::HashMap;
use std::process::Command;

/// Writes its name to `turns`, and copies the shader.
const PEER: &str = r#"[ "$1" = --version ] && { echo; echo "copier 1.5"; exit; }
printf %s "$1" >>turns; cp "$2" "$4""#;

fn with_peer() -> Workspace {
    let workspace = corpus();
    std::fs::write(workspace.path("peer.sh"), format!("#!/bin/sh\n{PEER}")).unwrap();
    // A file that this process has written cannot be run while another thread's child still has it open.
    let mut install = Command::new("install");
    assert!(
        install
            .args(["peer.sh", "peer"])
            .current_dir(workspace.path(""))
            .status()
            .unwrap()
            .success()
    );
    workspace
}

#[test]
fn contenders_take_turns_in_the_order_that_the_rows_state() {
    let workspace = with_peer();
    let peers = ["--peer", "./peer a", "--peer", "./peer b", "--peer", "./peer c"];
    let flags = ["bench", "in/0/s0.wgsl", "--repeats", "8", "--tidy", "tidy"];
    workspace.run_args(&[&flags[..], &peers].concat(), b"").succeeds();

    let mut rows = csv_rows(&workspace, "tidy/repeats.csv");
    rows.sort_by_key(|row| (row["repeat"].clone(), row["place"].clone()));
    let stated: String =
        rows.iter().filter_map(|row| row["pipeline"].strip_prefix("./peer ")).collect();
    let turns = String::from_utf8(workspace.read("turns")).unwrap();
    let (warm_up, timed) = turns.split_at(turns.len() - 8 * 3);
    assert!(["a", "b", "c"].iter().all(|name| warm_up.contains(name)));
    assert_eq!(timed, stated);
    for place in ["0", "1", "2", "3"] {
        let is_there =
            |row: &&HashMap<String, String>| row["pipeline"] == "O" && row["place"] == place;
        assert_eq!(rows.iter().filter(is_there).count(), 2);
    }
}

#[test]
fn results_say_where_they_came_from() {
    let workspace = with_peer();
    workspace.run("opt in/0/s0.wgsl -o a.spv").succeeds();
    let flags = "bench a.spv -O --passes O --passes O --seed 9 --strip-debug --json r.json --peer";
    let arguments: Vec<&str> = flags.split(' ').chain(["./peer a"]).collect();
    workspace.run_args(&arguments, b"").succeeds();
    let results = json(&workspace, "r.json");
    let contenders = results["pipelines"].as_array().unwrap();
    let names: Vec<_> = contenders.iter().map(|it| it["name"].as_str().unwrap()).collect();
    assert_eq!(names, ["O", "O #2", "O #3", "./peer a"]);
    assert_eq!(contenders[0]["settings"], "target vulkan, fast math, strip debug");
    assert_eq!(contenders[3]["version"], "copier 1.5");
    assert_eq!((&results["format"], &results["seed"]), (&2.into(), &9.into()));
    assert!(!results["cpus"][0].as_str().unwrap().is_empty());

    let sum = Command::new("sha256sum").arg(workspace.path("a.spv")).output().unwrap().stdout;
    assert_eq!(results["shaders"][0]["sha256"].as_str().unwrap().as_bytes(), &sum[..64]);
}

#[test]
fn each_report_has_the_intervals_and_the_verdicts() {
    let workspace = corpus();
    let run =
        workspace.run("bench in -O --passes dce --passes O --json r.json --html r.html").succeeds();
    let results = json(&workspace, "r.json");
    let larger = ratio(&results, "dce", "bytes");
    let [low, middle, high] = ["low", "ratio", "high"].map(|key| larger[key].as_f64().unwrap());
    assert!(1.0 < low && low < middle && middle < high, "{larger}");
    assert_eq!(larger["verdict"], "higher");
    assert_eq!(ratio(&results, "O #2", "bytes")["verdict"], "same");
    assert!(ratio(&results, "O #2", "time")["low"].is_f64());

    let line = format!("{middle:.4}  {low:.4}  {high:.4}   higher");
    assert!(run.text().contains(&line), "{}", run.text());
    let page = String::from_utf8(workspace.read("r.html")).unwrap();
    assert!(page.contains(&format!("{middle:.4} higher")) && page.contains(&format!("{low:.4}")));
}

#[test]
fn one_time_of_one_shader_is_inconclusive_on_a_device_too() {
    let workspace = corpus();
    for (repeats, has_interval) in [(1, false), (3, true)] {
        let line = format!(
            "bench in/0/s0.wgsl -O -Os --device lavapipe --repeats {repeats} --json r.json"
        );
        workspace.run(&line).succeeds();
        let results = json(&workspace, "r.json");
        for metric in ["time", "create", "execute"] {
            let ratio = ratio(&results, "Os", metric);
            assert_eq!(ratio["low"].is_f64(), has_interval, "{ratio}");
            assert!(has_interval || ratio["verdict"] == "inconclusive");
        }
    }
}

#[test]
fn a_baseline_warns_of_other_contents_and_other_settings() {
    let workspace = corpus();
    workspace.run("bench in --json old.json").succeeds();
    assert!(
        !workspace
            .run("bench in --baseline old.json -Werror")
            .succeeds()
            .stderr
            .contains("warning")
    );
    for flags in ["--no-fast-math", "--uniform gain=2", "--leaves -mix", "--target-env vulkan1.3"] {
        let said =
            workspace.run(&format!("bench in --baseline old.json {flags}")).succeeds().stderr;
        assert!(said.contains("of the baseline had \"target vulkan, fast math\""), "{said}");
    }
    workspace.run("bench in --baseline old.json --no-fast-math -Werror").exits(1);

    // The size stays, so only a hash can tell.
    let source = String::from_utf8(workspace.read("in/0/s4.wgsl")).unwrap();
    std::fs::write(workspace.path("in/0/s4.wgsl"), source.replace("sin", "cos")).unwrap();
    let said = workspace.run("bench in --baseline old.json").succeeds().stderr;
    assert!(said.matches("other contents").count() == 1 && said.contains("s4.wgsl"), "{said}");
    workspace.run("bench in --baseline old.json -Werror").exits(1);
}

#[test]
fn a_baseline_of_format_1_warns_of_what_it_can_tell() {
    let workspace = corpus();
    let said = |flags: &str| {
        workspace
            .run(&format!("bench in --baseline {} {flags}", stored("bench-1.json")))
            .succeeds()
            .stderr
    };
    assert!(!said("--strip-debug").contains("has the settings"));
    assert!(said("--disable-rules copy").contains("has the settings"));
    let before = said("-O").matches("other contents").count();
    std::fs::copy(workspace.path("in/0/s2.wgsl"), workspace.path("in/0/s0.wgsl")).unwrap();
    assert_eq!((before, said("-O").matches("other contents").count()), (0, 1));
}
