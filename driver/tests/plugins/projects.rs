//! `planish plugin new` and `planish plugin test`

use crate::common::Workspace;
use crate::{CARGO_TARGET, cargo, cc_with_header, shipped};
use std::process::Command;

#[test]
fn a_new_rust_project_builds_tests_and_runs() {
    let workspace = Workspace::with(&[]);
    workspace.run("plugin new deep/my-squares --lang rust").succeeds();
    let folder = workspace.path("deep/my-squares");
    assert!(cargo("test", &folder).contains("1 passed"));
    cargo("build", &folder);
    let library = format!("{CARGO_TARGET}/debug/libmy_squares.so");
    let tested =
        workspace.run(&format!("plugin test {library} deep/my-squares/shaders --programs 3"));
    assert_eq!(tested.succeeds().stderr.matches("4 of 4 outputs valid").count(), 2);
    let shader = "deep/my-squares/shaders/power.frag";
    let ir = workspace.run(&format!("opt {shader} --plugin {library} --emit ir")).succeeds().text();
    assert!(ir.contains("fmul") && !ir.contains("pow "), "{ir}");
}

#[test]
fn a_new_c_project_builds_tests_and_runs() {
    let workspace = Workspace::with(&[]);
    workspace.run("plugin new my-squares --lang c").succeeds();
    let mut make = Command::new("make");
    make.args(["test", concat!("PLANISH=", env!("CARGO_BIN_EXE_planish"))]);
    let output = make.current_dir(workspace.path("my-squares")).output().unwrap();
    let stderr = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && !stderr.contains("warning"), "{stderr}");
    assert_eq!(stderr.matches("101 of 101 outputs valid").count(), 2, "{stderr}");
}

#[test]
fn a_project_takes_no_bad_name_and_overwrites_nothing() {
    let workspace = Workspace::with(&[("taken/plugin.c", "mine")]);
    for (flags, wanted) in [
        ("taken --lang c", "is there already"),
        ("Mixed", "cannot name a plugin"),
        ("fold", "Planish's own"),
        ("lost --sdk taken", "the SDK is not in"),
    ] {
        let stderr = workspace.run(&format!("plugin new {flags}")).exits(1).stderr;
        assert!(stderr.contains(wanted), "{stderr}");
    }
    workspace.run("plugin new plain --lang c --sdk taken").exits(2);
    assert_eq!(workspace.files(""), ["taken/plugin.c"]);
    assert_eq!(workspace.read("taken/plugin.c"), b"mine");
}

#[test]
fn a_test_reduces_the_first_failure_and_prints_its_command() {
    let workspace = Workspace::with(&[]);
    cc_with_header(&workspace, "driver/tests/plugins/hosting.c", "host.so", &[]);
    for (pass, symptom) in [("add-for-xor", "differs"), ("opaque-misfit", "spirv-val")] {
        let line = format!("plugin test host.so --programs 5 --trials 3 --passes {pass}");
        let run = workspace.run(&line).exits(1);
        assert!(
            run.stderr.contains("reduced to") && run.stderr.contains(symptom),
            "{}",
            run.stderr
        );
        assert!(workspace.read("reduced.spv").len() < 1500);
        let command = run.text().trim().replace('\'', "");
        assert!(command.contains("--trials=3"), "{command}");
        let again = workspace.run(command.strip_prefix("planish ").unwrap()).exits(1);
        assert!((again.text() + &again.stderr).contains(symptom));
    }
    workspace.run("plugin test host.so --programs 5 --passes add-for-xor --no-check").succeeds();
    workspace.run("plugin test host.so --programs 0").exits(2);
}

#[test]
fn a_test_covers_targets_and_counts_what_they_refuse() {
    let workspace = Workspace::with(&[("a.frag", crate::ROOT)]);
    let line = format!("plugin test {} --programs 2", shipped("dataflow"));
    let stderr = workspace.run(&format!("{line} a.frag")).succeeds().stderr;
    assert!(stderr.contains("refused 2 shaders") && stderr.contains("1 passed"), "{stderr}");
    workspace.run(&line).exits(1);
}
