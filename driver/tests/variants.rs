//! `planish variants`: what it builds, shares, keeps and refuses.

mod common;

use common::Workspace;
use serde_json::Value as Json;
use std::fs;

const LIT: &str = "#version 450
    #include \"fog.h\"
    layout(constant_id = 0) const int steps = 1;
    layout(binding = 0) uniform Look { vec3 tint; };
    layout(location = 0) out vec4 colour;
    void main() {
        colour = vec4(tint, steps);
    #ifdef FOG
        colour *= DENSITY;
    #endif
    }";

const PLAIN: &str =
    "#version 450\nlayout(location = 0) out float shade; void main() { shade = 1.0; }";

const BUILD: &str = "variants shaders/all.toml -o out";

fn workspace() -> Workspace {
    Workspace::with(&[
        ("shaders/all.toml", include_str!("formats/variants-1.toml")),
        ("shaders/lit.frag", LIT),
        ("shaders/plain.glsl", PLAIN),
        ("shaders/headers/fog.h", "#define DENSITY 0.5"),
    ])
}

fn index(workspace: &Workspace) -> Vec<Json> {
    let index: Json = serde_json::from_slice(&workspace.read("out/index.json")).unwrap();
    index["variants"].as_array().unwrap().clone()
}

#[track_caller]
fn builds(workspace: &Workspace, line: &str, summary: &str) {
    let run = workspace.run(line).succeeds();
    assert!(run.stderr.contains(summary), "{}", run.stderr);
}

#[test]
fn each_variant_is_what_opt_writes_and_equal_ones_share_a_file() {
    let workspace = workspace();
    builds(
        &workspace,
        &format!("{BUILD} --validate"),
        "18 variants in 9 files: 18 built, 0 up to date",
    );
    assert_eq!(workspace.files("out").len(), 10);
    for variant in index(&workspace).iter().filter(|variant| variant["source"] == "lit.frag") {
        let fog = if variant["defines"]["FOG"] == true { " -DFOG" } else { "" };
        let values = format!(
            "--spec steps={} --uniform tint={}",
            variant["spec"]["steps"], variant["uniforms"]["tint"]
        );
        let alone = workspace
            .run(&format!("opt shaders/lit.frag -I shaders/headers{fog} {values}"))
            .succeeds();
        assert_eq!(
            alone.stdout,
            workspace.read(&format!("out/{}", variant["file"].as_str().unwrap()))
        );
    }
    workspace.run("variants shaders/all.toml -o serial --validate -j 1").succeeds();
    assert_eq!(workspace.read("serial/index.json"), workspace.read("out/index.json"));
}

#[test]
fn only_what_has_changed_is_built_again() {
    let workspace = workspace();
    workspace.run(BUILD).succeeds();
    fs::write(workspace.path("out/notes.txt"), "mine").unwrap();
    builds(&workspace, BUILD, "0 built, 18 up to date");

    fs::write(workspace.path("shaders/headers/fog.h"), "#define DENSITY 0.25").unwrap();
    builds(&workspace, BUILD, "16 built, 2 up to date");
    assert_eq!(workspace.files("out").len(), 11, "the old outputs go, and other files stay");
    // A header beside the source now hides the other.
    fs::write(workspace.path("shaders/fog.h"), "#define DENSITY 1.0").unwrap();
    builds(&workspace, BUILD, "in 5 files: 16 built");

    let damaged = format!("out/{}", index(&workspace)[17]["file"].as_str().unwrap());
    let whole = workspace.read(&damaged);
    fs::write(workspace.path(&damaged), "").unwrap();
    builds(&workspace, BUILD, "2 built, 16 up to date");
    assert_eq!(workspace.read(&damaged), whole);

    let longer = include_str!("formats/variants-1.toml").replace("[1, 2] }", "[1, 2, 3] }");
    fs::write(workspace.path("shaders/all.toml"), longer).unwrap();
    builds(&workspace, BUILD, "8 built, 18 up to date");
    builds(&workspace, &format!("{BUILD} --strip-debug"), "26 built, 0 up to date");
}

#[test]
fn an_index_of_version_1_is_read() {
    let workspace = workspace();
    let old = "out/0123456789abcdef0123456789abcdef.spv";
    fs::create_dir(workspace.path("out")).unwrap();
    fs::write(workspace.path("out/index.json"), include_str!("formats/variants-index-1.json"))
        .unwrap();
    fs::write(workspace.path(old), "").unwrap();
    workspace.run(BUILD).succeeds();
    assert!(!workspace.path(old).exists());
}

#[test]
fn preshaders_go_beside_their_shaders() {
    let source = "override fast: bool = true; @group(0) @binding(0) var<uniform> time: f32;
        @fragment fn main(@location(0) x: f32) -> @location(0) f32 { return x * select(sin(time), cos(time), fast); }";
    let manifest = "source = 'a.wgsl'\ndefines.fast = [false, true]";
    let workspace = Workspace::with(&[("a.wgsl", source), ("a.toml", manifest)]);
    builds(&workspace, "variants a.toml -o out --preshader", "2 variants in 2 files");
    builds(&workspace, "variants a.toml -o out --preshader", "2 up to date");
    assert_eq!(workspace.files("out").len(), 7);
    assert_eq!(index(&workspace)[0]["beside"].as_array().unwrap().len(), 2);
}

#[test]
fn a_variant_that_fails_is_named_and_the_others_are_built() {
    let source =
        "#version 450\nlayout(location = 0) out float shade; void main() { shade = VALUE; }";
    let workspace = Workspace::with(&[
        ("a.frag", source),
        ("a.toml", "source = 'a.frag'\ndefines.VALUE = [1.5, 'oops']"),
    ]);
    let run = workspace.run("variants a.toml -o out").exits(1);
    assert!(
        run.stderr.contains("with VALUE=\"oops\"") && run.stderr.contains("1 failed"),
        "{}",
        run.stderr
    );
    assert_eq!(index(&workspace).len(), 1);
}

#[test]
fn a_bad_manifest_or_folder_is_refused() {
    let many: String = (0..17).map(|bit| format!("defines.B{bit} = [0, 1]\n")).collect();
    for (manifest, message) in [
        (format!("source = 'a.frag'\n{many}"), "more than 65536 variants"),
        ("format = 2\nwhatever = 1".into(), "format 2"),
        ("source = 'a.frag'\ndefine.A = 1".into(), "unknown field `define`"),
        ("source = 'a.frag'\nspec.a = []".into(), "`a` has no value to try"),
        ("source = 'a.frag'\ndefines.A = [[1]]".into(), "each value of `A`"),
        (String::new(), "names no shader"),
    ] {
        let workspace = Workspace::with(&[("a.frag", PLAIN), ("a.toml", &manifest)]);
        let run = workspace.run("variants a.toml -o out").exits(2);
        assert!(run.stderr.contains(message), "{}", run.stderr);
    }
    let escaping = include_str!("formats/variants-index-1.json")
        .replace("0123456789abcdef0123456789abcdef.spv", "../a.frag");
    for foreign in ["{\"pages\": []}", &escaping] {
        let files =
            [("a.frag", PLAIN), ("a.toml", "source = 'a.frag'"), ("out/index.json", foreign)];
        let workspace = Workspace::with(&files);
        workspace.run("variants a.toml -o out").exits(1);
        assert_eq!(workspace.read("out/index.json"), foreign.as_bytes());
        assert!(workspace.path("a.frag").exists());
    }
}
