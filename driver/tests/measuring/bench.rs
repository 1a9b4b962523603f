//! The figures and the reports of `bench`, and its shards.

use crate::common::Workspace;
use crate::{corpus, csv_rows, json, stored};
use serde_json::Value as Json;

/// Without the times, and with the lists that have no order sorted.
fn counts(mut results: Json) -> Json {
    match &mut results {
        Json::Object(fields) => {
            fields.retain(|key, _| key != "seconds" && key != "shards");
            for (key, value) in fields {
                *value = counts(value.take());
                if let (Some(list), "shaders" | "passes") = (value.as_array_mut(), key.as_str()) {
                    list.sort_by_key(|item| item["name"].to_string());
                }
            }
        }
        Json::Array(items) => {
            items.retain(|item| item["metric"] != "time");
            for item in items {
                *item = counts(item.take());
            }
        }
        _ => {}
    }
    results
}

#[test]
fn the_figures_are_those_of_the_outputs() {
    let workspace = corpus();
    let run = workspace
        .run("bench in -O --passes dce --peer spirv-opt --repeats 2 --json r.json --csv r.csv")
        .succeeds();
    for wanted in ["dce / O", "O / spirv-opt", "Hurt most by dce", "Passes of O"] {
        assert!(run.text().contains(wanted), "{}", run.text());
    }
    workspace.run("opt in -o out").succeeds();
    let outputs: Vec<_> =
        workspace.files("out").iter().map(|file| workspace.read(&format!("out/{file}"))).collect();
    let results = json(&workspace, "r.json");
    let own = &results["pipelines"][0];
    assert_eq!(own["output"]["bytes"], outputs.iter().map(Vec::len).sum::<usize>());
    assert_eq!(
        own["output"]["instructions"],
        outputs.iter().map(|bytes| planish::body_instructions(bytes).unwrap()).sum::<usize>()
    );
    assert_eq!(own["seconds"].as_array().unwrap().len(), 2);
    let passes = own["passes"].as_array().unwrap();
    let inline = passes.iter().find(|pass| pass["name"] == "inline").unwrap();
    assert_eq!([&inline["runs"], &inline["changed"]], [12, 0]);
    let removed: i64 = passes
        .iter()
        .map(|pass| {
            pass["operations_in"].as_i64().unwrap() - pass["operations_out"].as_i64().unwrap()
        })
        .sum();
    let stages: Vec<i64> = own["stages"]
        .as_array()
        .unwrap()
        .iter()
        .map(|stage| stage["operations"].as_i64().unwrap())
        .collect();
    assert!(removed > 0 && removed == stages[0] - stages[stages.len() - 1]);
    assert_eq!(String::from_utf8(workspace.read("r.csv")).unwrap().lines().count(), 1 + 12 * 3);
}

#[test]
fn shards_under_gnu_parallel_merge_to_the_single_run() {
    let workspace = corpus();
    let parallel = |line: &str| {
        let mut command = std::process::Command::new("parallel");
        command
            .args(["-q", env!("CARGO_BIN_EXE_planish")])
            .args(line.split(' '))
            .args(["--shard", "{}/3", ":::", "1", "2", "3"]);
        let output =
            command.current_dir(workspace.path("")).output().expect("GNU parallel is installed");
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stderr).unwrap()
    };
    parallel("bench in -O -Os --json part{}.json");
    workspace.run("bench in -O -Os --json whole.json").succeeds();
    workspace.run("bench --merge part3.json part1.json part2.json --json merged.json").succeeds();
    assert_eq!(counts(json(&workspace, "merged.json")), counts(json(&workspace, "whole.json")));
    assert!((1..=3).all(|part| {
        json(&workspace, &format!("part{part}.json"))["pipelines"][0]["shaders"].as_u64() < Some(12)
    }));
    assert!(
        workspace
            .run("bench --merge part1.json part3.json")
            .succeeds()
            .stderr
            .contains("missing is 2")
    );
    assert!(
        workspace
            .run("bench --merge part1.json whole.json")
            .exits(1)
            .stderr
            .contains("count twice")
    );
    workspace.run("bench in -O --shard 2/3 --json other.json").succeeds();
    assert!(
        workspace
            .run("bench --merge part1.json other.json")
            .exits(1)
            .stderr
            .contains("other pipelines")
    );

    parallel("opt in -o parts");
    workspace.run("opt in -o all").succeeds();
    assert_eq!(workspace.files("parts"), workspace.files("all"));
    let passed = parallel("check in")
        .lines()
        .filter_map(|line| line.split_once(" passed, ")?.0.parse::<u32>().ok())
        .sum::<u32>();
    assert_eq!(passed, 12);
    workspace.run("opt in -o none --shard 0/3").exits(2);
}

#[test]
fn results_of_format_1_open_as_a_baseline_and_in_a_merge() {
    let workspace = corpus();
    let saved = stored("bench-1.json");
    let text = workspace.run(&format!("bench in --baseline {saved}")).succeeds().text();
    let ratios = text.lines().find_map(|line| line.strip_prefix("O / dce (saved)")).expect(&text);
    assert_eq!(ratios.split_whitespace().take(3).collect::<Vec<_>>(), ["12", "12", "0"]);
    workspace.run(&format!("bench --merge {saved} --json again.json")).succeeds();
    let mut again = json(&workspace, "again.json");
    again.as_object_mut().unwrap().remove("ratios").unwrap();
    assert_eq!(counts(again), counts(json(&workspace, &saved)));
    std::fs::write(workspace.path("new.json"), "{\"format\": 3}").unwrap();
    assert!(workspace.run("bench in --baseline new.json").exits(1).stderr.contains("of format 3"));
}

#[test]
fn results_of_format_2_open_whole() {
    let workspace = corpus();
    let saved = stored("bench-2.json");
    let text = workspace.run(&format!("bench in --baseline {saved}")).succeeds().text();
    assert!(text.contains("O / dce (saved)"), "{text}");
    workspace.run(&format!("bench --merge {saved} --json again.json --tidy tidy")).succeeds();
    let [mut again, mut original] = ["again.json", &saved].map(|name| json(&workspace, name));
    // The last digits of an interval depend on the system's logarithm.
    let verdicts = [&mut again, &mut original].map(|results| {
        let ratios = results["ratios"].take();
        ratios.as_array().unwrap().iter().map(|it| it["verdict"].clone()).collect::<Vec<_>>()
    });
    assert_eq!((again, &verdicts[0]), (original, &verdicts[1]));

    let both = format!("bench --merge {saved} {}", stored("bench-1.json"));
    assert!(workspace.run(&both).exits(1).stderr.contains("another version of the format"));
}

#[test]
fn the_tidy_tables_add_up_to_the_output() {
    let workspace = corpus();
    workspace.run("bench in -O --passes dce --repeats 2 --tidy tidy").succeeds();
    let table = |name: &str| csv_rows(&workspace, &format!("tidy/{name}.csv"));
    assert_eq!([table("shaders").len(), table("repeats").len()], [12 * 2, 12 * 2 * 2]);

    // `--stats` counts the same things in another way.
    let stats = workspace.run("opt in/1/s3.wgsl -o a.spv --stats").succeeds().stderr;
    let stated = |name: &str, column: usize| -> i64 {
        let line = stats.lines().find_map(|line| line.strip_prefix(name)).expect(&stats);
        line.split_whitespace().nth(column).unwrap().parse().unwrap()
    };
    let sum = |name: &str, key: &str, value: &str, column: &str| -> i64 {
        let mut rows = table(name);
        rows.retain(|row| {
            row["shader"] == "1/s3.wgsl" && row["pipeline"] == "O" && row[key] == value
        });
        rows.iter().map(|row| row[column].parse::<i64>().unwrap()).sum()
    };
    assert_eq!(sum("passes", "pass", "(read)", "memory"), stated("memory", 0));
    assert_eq!(sum("passes", "pipeline", "O", "arithmetic"), stated("arithmetic", 1));
    assert!(sum("passes", "pass", "promote", "memory") < 0);
    assert_eq!(sum("rules", "rule", "float-by-one", "fired"), stated("float-by-one", 1));
    assert_eq!(
        sum("rules", "pass", "simplify", "fired"),
        sum("passes", "pass", "simplify", "rules_fired")
    );

    workspace.run("bench in --json plain.json").succeeds();
    assert!(
        workspace.run("bench --merge plain.json --tidy more").exits(1).stderr.contains("--tidy")
    );
    workspace.run("bench in --tidy plain.json").exits(2);
    workspace.run("bench in --tidy tidy --csv tidy/rules.csv").exits(2);
}

#[test]
fn names_stay_plain_text_and_a_bad_file_fails_alone() {
    let source = "@fragment fn main() -> @location(0) f32 { var x = 1.0; return x; }";
    let workspace = Workspace::with(&[
        ("in/<img src=x>&.wgsl", source),
        ("in/=1+1,\"x\".wgsl", source),
        ("in/bad.spv", "no"),
    ]);
    assert!(
        workspace.run("bench in --html r.html --csv r.csv").exits(1).stderr.contains("bad.spv")
    );
    let [page, csv] =
        ["r.html", "r.csv"].map(|name| String::from_utf8(workspace.read(name)).unwrap());
    assert!(
        page.contains("&lt;img src=x&gt;&amp;.wgsl")
            && !page.contains("<img")
            && !page.contains("<script")
    );
    assert_eq!(page.matches("<svg").count(), 5);
    assert!(csv.contains("\n\"'=1+1,\"\"x\"\".wgsl\",O,"), "{csv}");
}

#[test]
fn a_device_times_the_outputs() {
    let workspace = corpus();
    workspace.run("bench in/0/s0.wgsl --device lavapipe --repeats 1 --json r.json").succeeds();
    let figures = &json(&workspace, "r.json")["shaders"][0]["results"][0];
    assert!(
        ["create_seconds", "execute_seconds"].iter().all(|key| figures[key].as_f64() > Some(0.0)),
        "{figures}"
    );
}
