//! Plugins, built and loaded as their users do it.

mod bounds_check;
#[path = "../common/mod.rs"]
mod common;
mod faults;
mod guide;
mod hosting;
mod no_int64;
mod projects;
mod reduce;

use common::{Workspace, example};
use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::Path;
use std::process::Command;

const CARGO_TARGET: &str = concat!(env!("CARGO_TARGET_TMPDIR"), "/guide");

const ROOT: &str = "#version 450
layout(location = 0) in float x;
layout(location = 0) out float shade;
void main() {
    shade = sqrt(x) + sqrt(abs(x));
}";

fn in_repository(path: &str) -> String {
    format!("{}/../{path}", env!("CARGO_MANIFEST_DIR"))
}

/// One of the workspace's Rust plugins, which cargo has put beside this program.
fn shipped(name: &str) -> String {
    let file = format!("{DLL_PREFIX}planish_{name}{DLL_SUFFIX}");
    std::env::current_exe().unwrap().with_file_name(file).display().to_string()
}

/// Runs cargo with no network. All projects share one target folder, so the SDK is built once.
fn cargo(verb: &str, folder: &Path) -> String {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args([verb, "--offline"]).env("CARGO_TARGET_DIR", CARGO_TARGET).current_dir(folder);
    let output = cargo.output().unwrap();
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success() && !text.contains("warning"), "{text}");
    text
}

fn cc(workspace: &Workspace, source: &str, output: &str, flags: &[&str]) {
    let mut cc = Command::new("cc");
    cc.args(["-shared", "-fPIC", "-std=c99", "-Wall", "-Wextra", "-Werror", source, "-o", output])
        .args(flags);
    assert!(cc.current_dir(workspace.path("")).status().unwrap().success());
}

fn cc_with_header(workspace: &Workspace, source: &str, output: &str, flags: &[&str]) {
    cc(
        workspace,
        &in_repository(source),
        output,
        &[&["-I", &in_repository("plugins/abi/include")], flags].concat(),
    );
}

#[test]
fn a_plugin_of_version_1_still_works() {
    let workspace = Workspace::with(&[("a.frag", ROOT)]);
    cc(&workspace, &in_repository("driver/tests/plugins/v1/plugin.c"), "old.so", &[]);
    let run = |line: &str| workspace.run(&format!("{line} --plugin old.so")).succeeds();
    let listed = run("passes").text() + &run("targets").text();
    assert!(
        ["amplify", "gain=2", "[old.so]", "loud", "census: what", "cost 21"]
            .iter()
            .all(|part| listed.contains(part)),
        "{listed}"
    );
    assert_eq!(run("opt a.frag --target census").text(), "roots of main 42\n");

    let loud = run("opt a.frag -g --passes loud --validate --emit ir");
    assert!(loud.text().contains("10.0") && loud.text().contains("%amplified"), "{}", loud.text());
    assert!(loud.stderr.contains("a.frag:5: an output is amplified"), "{}", loud.stderr);
    let differs = workspace.run("check a.frag --passes fold,amplify --plugin old.so").exits(1);
    assert!(differs.text().contains("first after `amplify`"));
    run("check a.frag --passes amplify<gain=1>");
    let found = workspace.run("lint a.frag --plugin old.so --deny no-roots").exits(1).text();
    assert!(found.contains("error[no-roots]: a root") && found.contains("a.frag:5"), "{found}");
}

#[test]
fn the_c_pass_guards_what_may_be_negative_under_plain_o() {
    let workspace = Workspace::with(&[("a.frag", ROOT)]);
    cc_with_header(&workspace, "plugins/guard-domain/guard_domain.c", "guard.so", &[]);
    let count = |flags: &str| {
        workspace
            .run(&format!("opt a.frag --emit ir --validate {flags}"))
            .succeeds()
            .text()
            .matches("fmax")
            .count()
    };
    assert_eq!(count("-O"), 0, "nothing loads from the current folder by itself");
    for flags in
        ["-O", "-Os", "--target flat", "--passes repeat(guard-domain)", "--passes hook-end"]
    {
        assert_eq!(count(&format!("{flags} --plugin guard.so --plugin ./guard.so")), 1, "{flags}");
    }
    assert_eq!(count("--passes guard-domain<least=0.001> --plugin guard.so"), 2);
    assert_eq!(count("--passes fold --plugin guard.so"), 0);
}

#[test]
fn the_path_names_files_and_folders() {
    for (path, is_loaded) in [("", false), (":", false), ("more", true), (":more/guard.so", true)] {
        let workspace =
            Workspace::with(&[("more/notes.txt", "")]).with_variable("PLANISH_PLUGIN_PATH", path);
        cc_with_header(&workspace, "plugins/guard-domain/guard_domain.c", "more/guard.so", &[]);
        std::fs::copy(workspace.path("more/guard.so"), workspace.path("here.so")).unwrap();
        assert_eq!(
            workspace.run("passes").succeeds().text().contains("guard-domain"),
            is_loaded,
            "{path}"
        );
    }
}

#[test]
fn minimal_vulkan_matches_the_source() {
    let workspace = Workspace::with(&[]);
    let target = format!("--target minimal-vulkan --plugin {}", shipped("minimal_vulkan"));
    let shaders = [
        "examples",
        "testsuite/shaders/flow.comp",
        "testsuite/shaders/aggregates.comp",
        "testsuite/shaders/graph.frag",
    ];
    let shaders = shaders.map(in_repository).join(" ");
    for flags in [
        "",
        "--no-fast-math --passes lower",
        "--no-fast-math -Os --target-env spv1.5",
        "--device lavapipe --validation-layer",
    ] {
        let run =
            workspace.run(format!("check {shaders} {target} --validate {flags}").trim()).succeeds();
        assert!(run.stderr.contains("9 passed, 0 differed, 0 skipped"), "{flags}: {}", run.stderr);
    }
    // The plugin knows nothing of these rules, which the host keeps for it.
    for name in ["handle_in_its_block.frag", "negative_index.comp"] {
        let shader = in_repository(&format!("testsuite/filetests/write/{name}"));
        let passes = "inline,promote,unroll,fold,cse,dce,lower";
        workspace.run(&format!("opt {shader} {target} --passes {passes} --validate")).succeeds();
    }
    let assembly = workspace
        .run(&format!("opt {} {target} --emit spvasm", example("raymarch.frag")))
        .succeeds()
        .text();
    assert!(
        assembly.contains("OpLoopMerge") && !assembly.contains("OpPhi"),
        "Planish's own writer has phis"
    );
    assert!(
        !["FMix", "SmoothStep", "Fma", "OpDot", "Normalize"].iter().any(|op| assembly.contains(op))
    );

    let sums = workspace.run(&format!(
        "run {} {target} --device lavapipe --set numbers=1,2,3,4,5,6,7,8",
        example("prefix_sum.comp")
    ));
    assert!(sums.succeeds().text().contains("1, 3, 6, 10, 15, 21, 28, 36"));
}

#[test]
fn a_target_s_formats_are_picked_by_name_and_do_not_depend_on_the_jobs() {
    let workspace = Workspace::with(&[]);
    let target = format!("--target dataflow --plugin {}", shipped("dataflow"));
    let shaders =
        ["rings.wgsl", "blur.frag", "raymarch.frag", "tonemap.frag.hlsl"].map(example).join(" ");
    for jobs in [1, 4] {
        workspace.run(&format!("opt {shaders} {target} -j {jobs} -o j{jobs}")).succeeds();
    }
    assert_eq!(
        workspace.files("j1"),
        ["blur.frag.json", "raymarch.frag.json", "rings.wgsl.json", "tonemap.frag.hlsl.json"]
    );
    assert!(
        workspace
            .files("j1")
            .iter()
            .all(|file| workspace.read(&format!("j1/{file}"))
                == workspace.read(&format!("j4/{file}")))
    );

    let rings = format!("opt {} {target}", example("rings.wgsl"));
    workspace.run(&format!("{rings} -o rings.dot")).succeeds();
    assert!(workspace.read("rings.dot").starts_with(b"digraph"));
    assert!(
        workspace
            .run(&format!("{rings} --emit svg"))
            .exits(2)
            .stderr
            .contains("it has: json, dot, spv")
    );
    assert!(
        workspace
            .run(&format!("{rings} -o rings.spv"))
            .exits(2)
            .stderr
            .contains("preshader needs a file")
    );
    workspace.run(&format!("check {shaders} {target}")).succeeds();
}
