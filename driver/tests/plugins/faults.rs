//! Each fault of a plugin is an error that names it, and writes nothing.

use crate::common::Workspace;
use crate::{ROOT, cc, cc_with_header, shipped};

fn faulty(workspace: &Workspace, output: &str, name: &str, pipeline: &str) {
    let flags = [format!("-DNAME=\"{name}\""), format!("-DPIPELINE=\"{pipeline}\"")];
    cc_with_header(workspace, "driver/tests/plugins/faults.c", output, &[&flags[0], &flags[1]]);
}

#[track_caller]
fn fails(workspace: &Workspace, plugin: &str, flags: &str, wanted: &str) {
    let run = workspace.run(&format!("opt a.frag -o out.spv {flags} --plugin {plugin}")).exits(1);
    assert!(
        run.stderr.contains(&format!("plugin `{plugin}`")) && run.stderr.contains(wanted),
        "{flags}: {}",
        run.stderr
    );
    assert!(!workspace.path("out.spv").exists());
}

#[test]
fn a_plugin_that_cannot_be_loaded() {
    let workspace = Workspace::with(&[
        ("a.frag", ROOT),
        ("text.so", "no library"),
        ("other.c", "int answer(void) { return 42; }"),
        (
            "new.c",
            "unsigned planish_plugin_abi(void) { return 999; }\nvoid planish_plugin_register(void) { __builtin_trap(); }",
        ),
    ]);
    cc(&workspace, "other.c", "other.so", &[]);
    cc(&workspace, "new.c", "new.so", &[]);
    for (output, name, pipeline) in [
        ("taken.so", "fold", "O"),
        ("space.so", "a b", "O"),
        ("lost.so", "x", "flod"),
        ("one.so", "x", "O"),
        ("two.so", "x", "O"),
    ] {
        faulty(&workspace, output, name, pipeline);
    }
    fails(&workspace, "missing.so", "-O", "No such file");
    fails(&workspace, "text.so", "-O", "a plugin is a shared library");
    fails(&workspace, "other.so", "-O", "but no plugin");
    fails(&workspace, "new.so", "-O", "built for ABI 999");
    fails(&workspace, "taken.so", "-O", "there already is a pass or pipeline `fold`");
    fails(&workspace, "space.so", "-O", "`a b` cannot be a name");
    fails(&workspace, "lost.so", "-O", "did you mean `fold`?");
    fails(&workspace, "two.so", "--plugin one.so", "`x`, from `one.so`");
}

#[test]
fn a_pass_or_a_writer_that_goes_wrong() {
    let workspace = Workspace::with(&[("a.frag", ROOT)]);
    faulty(&workspace, "bad.so", "fault", "O");
    let faults = [
        "it is stale: it is from another call",
        "it is out of range",
        "it is null",
        "it is stale: that value has been removed",
        "values and types do not mix",
        "does not end in a terminator",
        "which is not in scope there",
        "`fadd` takes floats",
        "`size` is not set",
        "shade = sqrt(x)",
    ];
    for (kind, wanted) in (1..).zip(faults) {
        fails(&workspace, "bad.so", &format!("--passes fault,fault<kind={kind}>"), wanted);
    }
    fails(&workspace, "bad.so", "--target garbage", "the writer of");
    fails(&workspace, &shipped("samples"), "--passes sample-panic", "it panicked: 1 functions");
}

#[test]
fn in_a_batch_the_other_shaders_are_still_written() {
    let compute = "@compute @workgroup_size(1) fn main() {}";
    let workspace = Workspace::with(&[("in/a.frag", ROOT), ("in/b.wgsl", compute)]);
    let run = workspace
        .run(&format!("opt in -o out --target dataflow --plugin {}", shipped("dataflow")))
        .exits(1);
    assert!(run.stderr.contains("has no GLCompute stage"), "{}", run.stderr);
    assert_eq!(workspace.files("out"), ["a.frag.json"]);
}
