//! `planish check`, as a user runs it.

mod common;

use common::{Workspace, example};

fn fragment(expression: &str) -> String {
    format!(
        "#version 450
        layout(binding = 0) uniform Look {{ float gain; int pick; }};
        layout(location = 0) in vec2 uv;
        layout(location = 0) out float shade;
        void main() {{ float table[8] = float[](1, 2, 3, 4, 5, 6, 7, 8); shade = {expression}; }}"
    )
}

fn against(before: &str, after: &str, flags: &str) -> common::Run {
    Workspace::with(&[("a.frag", &fragment(before)), ("b.frag", &fragment(after))])
        .run(&format!("check a.frag --against b.frag{flags}"))
}

#[test]
fn the_examples_pass_on_each_device() {
    let workspace = Workspace::with(&[]);
    let ways = [
        ("-O", "within 0.001, on the interpreter"),
        ("-Os --no-fast-math", "bit for bit"),
        ("--device lavapipe --validation-layer", "on llvmpipe"),
    ];
    for (flags, how) in ways {
        let run = workspace.run(&format!("check {} {flags}", example(""))).succeeds();
        assert!(
            run.stderr.contains(" passed, 0 differed, 0 skipped") && run.stderr.contains(how),
            "{}",
            run.stderr
        );
    }
}

#[test]
fn a_difference_shows_both_values_and_an_input_that_run_repeats() {
    let workspace = Workspace::with(&[
        ("a.frag", &fragment("uv.x * gain")),
        ("b.frag", &fragment("uv.x * abs(gain)")),
    ]);
    let report = workspace.run("check a.frag --against b.frag").exits(1).text();
    let between =
        |from: &str, to: &str| report.split_once(from).unwrap().1.split_once(to).unwrap().0;
    assert!(
        report.starts_with("differs a.frag\n  shade at pixel (0, 0): ")
            && report.contains("Look.gain = -"),
        "{report}"
    );
    for (file, value) in
        [("a.frag", between("(0, 0): ", " before")), ("b.frag", between("before, ", " after"))]
    {
        let line =
            format!("run {file} --print --device interpreter --seed {}", between("--seed ", "`"));
        assert!(
            workspace
                .run(&line)
                .succeeds()
                .text()
                .starts_with(&format!("pixel (0, 0): shade = {value}\n"))
        );
    }
}

#[test]
fn bits_or_a_tolerance_decide() {
    let before = "uv.x * gain";
    let after = "uv.x * gain * 1.00001";
    against(before, after, "").succeeds();
    against(before, after, " --no-fast-math").exits(1);
    against(before, "uv.x * gain + 0.01", "").exits(1);
    against(before, "uv.x * gain + 0.01", " --tolerance 0.05").succeeds();
    against("0.0 * gain", "0.0", " --no-fast-math").exits(1);
}

#[test]
fn rounding_that_the_original_magnifies_is_no_difference() {
    let run =
        against("fract(sin(uv.x / 0.3) * 437585.5)", "fract(sin(uv.x * 3.3333333) * 437585.5)", "")
            .succeeds();
    assert!(run.stderr.contains("1 of those that passed"), "{}", run.stderr);
}

#[test]
fn a_new_fault_or_discard_is_a_difference() {
    let report = against("table[pick]", "table[pick + 7] * 0.0 + table[pick]", "").exits(1).text();
    assert!(report.contains("it ran before, and after: index "), "{report}");
    let report = against("0.0", "0.0; if (uv.x > 0.5) discard", "").exits(1).text();
    assert!(report.contains("(not discarded) at pixel"), "{report}");
}

#[test]
fn what_cannot_be_executed_is_skipped_with_its_reason() {
    let geometry =
        "#version 450\nlayout(points) in; layout(points, max_vertices = 1) out; void main() {}";
    let workspace = Workspace::with(&[
        ("in/a.geom", geometry),
        ("in/b.frag", &fragment("table[pick + 10]")),
        ("in/c.frag", &fragment("gain; float unset; shade = unset")),
    ]);
    let run = workspace.run("check in").succeeds();
    assert!(run.stderr.starts_with("0 passed, 0 differed, 3 skipped"), "{}", run.stderr);
    for reason in
        ["a.geom: the Geometry stage", "b.frag:5: index", "c.frag: it gives no defined value"]
    {
        assert!(run.text().contains(reason), "{}", run.text());
    }
}

#[test]
fn a_folder_is_checked_against_its_mirror_and_a_bad_file_fails_alone() {
    let workspace =
        Workspace::with(&[("in/a.frag", &fragment("gain")), ("in/deep/b.frag", &fragment("uv.y"))]);
    workspace.run("opt in -o out --strip-debug").succeeds();
    assert!(workspace.run("check in --against out").succeeds().stderr.starts_with("2 passed"));
    std::fs::write(workspace.path("out/a.frag.spv"), [3, 2, 0x23, 7]).unwrap();
    let run = workspace.run("check in --against out").exits(1);
    assert!(
        run.stderr.contains("out/a.frag.spv")
            && run.stderr.contains("1 passed, 0 differed, 0 skipped, 1 file failed")
    );
    workspace.run("check in --against out/a.frag.spv").exits(2);
}
