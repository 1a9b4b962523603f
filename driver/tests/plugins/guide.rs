//! Follows `docs/plugins.md` in Rust and in C, in a folder outside the checkout.

use crate::common::Workspace;
use crate::{CARGO_TARGET, cargo, cc, in_repository};

const POWER: &str = "#version 450
layout(location = 0) in float x;
layout(location = 0) out float shade;
void main() { shade = x > 0.0 ? pow(abs(x), 3.0) : sin(x); }";

const QUOTIENT: &str = "#version 450
layout(local_size_x = 20) in;
layout(binding = 0) buffer Data { vec2 v[20]; };
void main() { v[gl_LocalInvocationIndex] /= abs(v[gl_LocalInvocationIndex].yx) + 1.0; }";

/// The guide's code block that starts with these words.
fn block(start: &str) -> String {
    let guide = std::fs::read_to_string(in_repository("docs/plugins.md")).unwrap();
    let mut bodies = guide.split("```").filter_map(|block| Some(block.split_once('\n')?.1));
    bodies.find(|text| text.starts_with(start)).unwrap().replace("PLANISH/", &in_repository(""))
}

fn workspace(files: &[(&str, String)]) -> Workspace {
    let files = files.iter().map(|(name, text)| (*name, text.as_str()));
    Workspace::with(&files.chain([("a.frag", POWER), ("a.comp", QUOTIENT)]).collect::<Vec<_>>())
}

#[test]
fn the_plugin_in_rust_works() {
    let workspace = workspace(&[
        ("Cargo.toml", block("# Cargo.toml")),
        ("src/lib.rs", block("// src/lib.rs")),
        ("src/census.rs", block("// src/census.rs")),
        ("src/acme.rs", block("// src/acme.rs")),
        ("mine.c", block("/* mine.c")),
        // The lock file lets cargo do without the network.
        ("Cargo.lock", std::fs::read_to_string(in_repository("Cargo.lock")).unwrap()),
    ]);
    assert!(cargo("test", &workspace.path("")).contains("1 passed"));
    cargo("build", &workspace.path(""));
    does_what_the_guide_says(&workspace, &format!("--plugin {CARGO_TARGET}/debug/libmine.so"));
    runs_the_commands_of_the_guide(&workspace);
}

/// The lines that follow the two of Cargo, which the caller has run.
fn runs_the_commands_of_the_guide(workspace: &Workspace) {
    let commands = block("cargo test\ncargo build\n")
        .replace("target/debug", &format!("{CARGO_TARGET}/debug"));
    let mut printed = String::new();
    for line in commands.lines().skip(2) {
        if let Some(arguments) = line.strip_prefix("planish ") {
            printed += &workspace.run(&arguments.replace('\'', "")).succeeds().text();
        } else {
            let mut shell = std::process::Command::new("sh");
            assert!(
                shell
                    .args(["-c", line])
                    .current_dir(workspace.path(""))
                    .status()
                    .unwrap()
                    .success()
            );
        }
    }
    assert!(printed.contains("fn %main") && printed.contains("sin\n"), "{printed}");
}

#[test]
fn the_plugins_in_c_work() {
    let files = ["mine.c", "census.c", "acme.c"].map(|name| (name, block(&format!("/* {name}"))));
    let workspace = workspace(&files);
    for (name, _) in files {
        let include = in_repository("plugins/abi/include");
        cc(&workspace, name, &name.replace(".c", ".so"), &["-pedantic", "-I", &include]);
    }
    does_what_the_guide_says(&workspace, "--plugin mine.so --plugin census.so --plugin acme.so");
}

#[test]
fn the_headers_can_be_included_from_cpp() {
    let workspace = Workspace::with(&[("a.cpp", "#include <planish_ops.h>\n")]);
    let mut compiler = std::process::Command::new("c++");
    compiler.args(["-fsyntax-only", "-Wall", "-Wextra", "-Werror", "-pedantic", "a.cpp", "-I"]);
    compiler.arg(in_repository("plugins/abi/include")).current_dir(workspace.path(""));
    assert!(compiler.status().unwrap().success());
}

fn does_what_the_guide_says(workspace: &Workspace, plugins: &str) {
    let run = |line: &str| workspace.run(&format!("{line} {plugins}")).succeeds();
    assert!(run("opt a.frag --passes promote,pow-to-mul<max=2> --emit ir").text().contains("pow"));
    let ir = run("opt a.frag -O --emit ir").text();
    assert!(ir.contains("fmul") && !ir.contains("pow"), "{ir}");
    let listing = run("opt a.frag --target listing").text();
    assert!(["sin\n", "select\n", "fmul\n"].iter().all(|op| listing.contains(op)), "{listing}");
    assert!(!listing.contains("fabs"), "{listing}");

    run("opt a.comp --passes census<label=\"a,b\">,O,census<label=\"a,b\"> --validate -o a.spv");
    assert_eq!(workspace.read("a.spv.note.txt"), b"a,b is at 1\n");
    let zeros = ["0"; 16].join(",");
    let counts = run(&format!("run a.spv --device lavapipe --set counts={zeros}")).text();
    assert!(counts.contains("2, 2, 2, 2, 1, 1"), "{counts}");

    let lowered = run("opt a.comp --target acme --validate --emit ir").text();
    assert!(lowered.contains("inverse_sqrt") && !lowered.contains("fdiv"), "{lowered}");
    assert!(run("check a.comp --target acme").stderr.contains("1 passed"));
    let stored = in_repository("driver/tests/formats/ir-3.pir");
    let folded = run(&format!("opt {stored} --passes fold,cse,dce --emit ir")).text();
    assert!(folded.starts_with("planish 3") && folded.contains("0.25"), "{folded}");
    assert_eq!(folded.matches("acme.rcp").count(), 1, "{folded}");
    assert!(run(&format!("check {stored} --passes fold,cse,dce")).stderr.contains("1 passed"));
    let left = workspace.run(&format!("opt {stored} -o b.spv {plugins}")).exits(1).stderr;
    assert!(left.contains("acme.rcp"), "{left}");
    assert!(workspace.run(&format!("opt {stored} -o b.spv")).exits(1).stderr.contains("acme.rcp"));
}
