//! `planish tune`: its strategies, its log and the user's own goal.

use crate::common::{Run, Workspace};
use crate::{corpus, stored};
use serde_json::Value as Json;

fn tune(workspace: &Workspace, flags: &str) -> Run {
    workspace.run(&format!("tune in --passes cse --no-fast-math --budget 10m {flags}"))
}

fn log(workspace: &Workspace, name: &str) -> Vec<Json> {
    let text = String::from_utf8(workspace.read(name)).unwrap();
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// The pipeline of each candidate, with its ratio.
fn candidates(workspace: &Workspace, name: &str) -> Vec<[Json; 2]> {
    log(workspace, name)[1..]
        .iter()
        .map(|line| ["pipeline", "ratio"].map(|key| line[key].clone()))
        .collect()
}

#[test]
fn tune_improves_a_poor_pipeline_and_writes_it_as_a_config() {
    let workspace = corpus();
    let tune = |flags: &str| {
        workspace
            .run(&format!(
                "tune in --passes cse --no-fast-math --candidates 60 --budget 10m --seed 1 {flags}"
            ))
            .succeeds()
    };
    let said = tune("-o a.toml -j 1").stderr;
    assert!(
        said.contains("12 passed, 0 differed")
            && said.contains("on the 3 shaders held out")
            && !said.contains("no better"),
        "{said}"
    );
    tune("-o b.toml -j 2");
    assert_eq!(workspace.read("a.toml"), workspace.read("b.toml"));
    assert!(String::from_utf8(workspace.read("a.toml")).unwrap().contains("fast-math = false"));
    let size =
        |flags: &str| workspace.run(&format!("opt in/1/s11.wgsl {flags}")).succeeds().stdout.len();
    assert!(size("--config a.toml") < size("--passes cse"));
    assert!(workspace.run("tune in/0/s0.wgsl -o c.toml").exits(1).stderr.contains("at least two"));
}

#[test]
fn each_strategy_improves_and_a_resumed_search_ends_as_an_unbroken_one() {
    let mut searches = Vec::new();
    for strategy in ["greedy", "random", "genetic"] {
        let workspace = corpus();
        let search = |flags: &str| {
            tune(&workspace, &format!("--search {strategy} {flags}")).succeeds().stderr
        };
        let said = search("--candidates 60 --log whole.jsonl -o whole.toml");
        assert!(!said.contains("no better"), "{said}");
        let whole = candidates(&workspace, "whole.jsonl");
        assert_eq!(whole.len(), 60);

        search("--candidates 30 --log part.jsonl --resume -o part.toml");
        let part = workspace.read("part.jsonl");
        let killed_in_the_last_line = &part[..part.len() - 20];
        std::fs::write(workspace.path("part.jsonl"), killed_in_the_last_line).unwrap();
        search("--candidates 60 --log part.jsonl --resume -o part.toml");
        assert_eq!(candidates(&workspace, "part.jsonl"), whole);
        assert_eq!(workspace.read("part.toml"), workspace.read("whole.toml"));
        assert!(!searches.contains(&whole));
        searches.push(whole);
    }
}

#[test]
fn a_resumed_search_takes_its_scores_from_the_log() {
    let workspace = corpus();
    tune(&workspace, "--candidates 40 --log a.jsonl -o a.toml").succeeds();
    let before = workspace.read("a.jsonl");
    let as_windows_saves_it =
        format!("\u{feff}{}", String::from_utf8_lossy(&before).replace('\n', "\r\n"));
    std::fs::write(workspace.path("a.jsonl"), as_windows_saves_it).unwrap();
    workspace
        .run("tune in --passes cse --no-fast-math --budget 0 --log a.jsonl --resume -o b.toml")
        .succeeds();
    assert_eq!(workspace.read("b.toml"), workspace.read("a.toml"));
    assert_eq!(workspace.read("a.jsonl"), before);
}

#[test]
fn a_log_is_never_replaced_or_mixed_with_another_search() {
    let workspace = corpus();
    tune(&workspace, "--candidates 3 --log a.jsonl -o a.toml").succeeds();
    let before = workspace.read("a.jsonl");
    for (flags, reason) in [
        ("--log a.jsonl", "the log exists"),
        ("--log a.jsonl --resume --seed 1", "another seed"),
        ("--log a.jsonl --resume --goal cost", "another goal"),
        ("--log a.jsonl --resume --search random", "another strategy"),
        ("--log a.jsonl --resume --strip-debug", "other settings"),
        ("--log a.jsonl --resume --sample 8", "other shaders"),
        ("--log a.toml --resume", "no log of `planish tune`"),
        ("--log -", "plain file"),
    ] {
        let said = tune(&workspace, &format!("--candidates 3 -o b.toml {flags}")).exits(1).stderr;
        assert!(said.contains(reason), "{said}");
    }
    assert_eq!(workspace.read("a.jsonl"), before);
    let damaged = String::from_utf8(before).unwrap().replacen("\"size\":", "\"seize\":", 1);
    std::fs::write(workspace.path("a.jsonl"), &damaged).unwrap();
    let said = tune(&workspace, "--log a.jsonl --resume -o b.toml").exits(1).stderr;
    assert!(said.contains("line 2") && workspace.read("a.jsonl") == damaged.as_bytes(), "{said}");
    tune(&workspace, "--log in/0/s0.wgsl -o b.toml").exits(2);
    tune(&workspace, "--log b.toml -o b.toml").exits(2);
}

#[test]
fn a_log_of_format_1_is_resumed() {
    let shader = |op: &str| {
        format!(
            "planish 1\nentry GLCompute %main \"main\"\nmode %main LocalSize 1, 1, 1\n\
             fn %main() {{\n  %x = {op} 2u, 3u\n  return\n}}\n"
        )
    };
    let workspace =
        Workspace::with(&[("in/a.pir", &shader("iadd")), ("in/b.pir", &shader("imul"))]);
    std::fs::copy(stored("tune-log-1.jsonl"), workspace.path("a.jsonl")).unwrap();
    let before = log(&workspace, "a.jsonl");
    tune(&workspace, "--candidates 5 --log a.jsonl --resume -o a.toml").succeeds();
    let after = log(&workspace, "a.jsonl");
    assert!(after.starts_with(&before) && after.len() > before.len());
}

#[test]
fn a_command_can_be_the_goal() {
    let workspace = corpus();
    let with_goal = |script: &str, flags: &str| {
        std::fs::write(workspace.path("goal.sh"), script).unwrap();
        let line = format!(
            "tune in --passes cse --no-fast-math --budget 10m --candidates 30 {flags} --goal-command"
        );
        workspace.run_args(&line.split(' ').chain(["sh goal.sh"]).collect::<Vec<_>>(), b"")
    };
    with_goal("echo measuring; wc -c <$1; echo", "-o a.toml --log own.jsonl").succeeds();
    tune(&workspace, "--candidates 30 -o b.toml --log size.jsonl").succeeds();
    assert_eq!(candidates(&workspace, "own.jsonl"), candidates(&workspace, "size.jsonl"));

    for (script, flags, reason) in [
        ("echo 1,5", "-o c.toml", "printed `1,5`"),
        ("echo 0", "-o c.toml", "above zero"),
        ("echo no licence >&2; exit 3", "-o c.toml", "no licence"),
        ("exec sleep 600", "-o c.toml --sample 2 --goal-timeout 0.1", "had not finished"),
    ] {
        let said = with_goal(script, flags).exits(1).stderr;
        assert!(said.contains(reason), "{said}");
    }
    with_goal("echo 1", "-o goal.sh").exits(2);
}

#[test]
fn a_candidate_that_fails_is_logged_with_its_reason() {
    let workspace = corpus();
    // It takes the first outputs, which are those of the start, and no other.
    let script = "echo >>runs; [ $(wc -l <runs) -le 2 ] && echo 1";
    std::fs::write(workspace.path("goal.sh"), script).unwrap();
    let line =
        "tune in --passes cse --sample 2 --candidates 30 -j 1 --budget 10m --log a.jsonl -o a.toml";
    let arguments: Vec<&str> = line.split(' ').chain(["--goal-command", "sh goal.sh"]).collect();
    workspace.run_args(&arguments, b"").succeeds();
    let lines = log(&workspace, "a.jsonl");
    let failed = lines[1..].iter().find(|line| line["ratio"].is_null()).unwrap();
    assert!(failed["error"].as_str().unwrap().contains("exit status: 1"), "{failed}");
    assert_eq!(lines.len(), 1 + 30);
}
