//! No command loses a file, a depfile states each name rightly, and `-Werror` writes nothing.

#![cfg(unix)]

mod common;

use common::Workspace;
use std::fs;
use std::os::unix::fs::symlink;
use std::process::Command;
use std::time::{Duration, SystemTime};

const WGSL: &str =
    "@fragment fn main(@location(0) x: f32) -> @location(0) vec4f { return vec4f(x / 4.0); }";
const OTHER_WGSL: &str = "@fragment fn main() -> @location(0) vec4f { return vec4f(0.5); }";

fn including(header: &str) -> String {
    format!(
        "#version 450\n#extension GL_GOOGLE_include_directive : require\n#include \"{header}\"\n\
         layout(location = 0) out vec4 colour; void main() {{ colour = vec4(GAIN); }}\n"
    )
}

fn contents(w: &Workspace) -> Vec<(String, Vec<u8>)> {
    w.files(".").into_iter().map(|name| (name.clone(), w.read(&name))).collect()
}

/// The command exits with `code`, says all of `words`, and changes no file.
#[track_caller]
fn writes_nothing(w: &Workspace, line: &str, code: i32, words: &[&str]) {
    let before = contents(w);
    let stderr = w.run(line).exits(code).stderr;
    assert!(words.iter().all(|word| stderr.contains(word)), "{line}: {stderr}");
    assert!(contents(w) == before, "{line} has changed a file");
}

#[track_caller]
fn refused(w: &Workspace, line: &str, roles: [&str; 2]) {
    writes_nothing(w, line, 2, &roles);
}

#[test]
fn no_command_writes_over_its_input() {
    let w = Workspace::with(&[("in/a.wgsl", WGSL), ("in/b.wgsl", OTHER_WGSL), ("c.json", WGSL)]);
    for (line, role) in [
        ("opt in/a.wgsl -o in/a.wgsl", "the output of in/a.wgsl"),
        ("opt in/a.wgsl -o in/a.wgsl --emit spv", "the output of"),
        ("opt in -o in --emit wgsl", "the output of"),
        ("opt in -o out --depfile in/b.wgsl", "the depfile"),
        ("opt in -o out --shard 1/99 --trace in/b.wgsl", "the trace"),
        ("opt in/a.wgsl -o a.spv --preshader in/a.wgsl", "the preshader of"),
        ("opt c.json -o a.spv --preshader c.spv", "the preshader layout"),
        ("check c.json --preshader c.spv", "the preshader layout"),
        ("lint in -o in/b.wgsl", "the report"),
        ("bench in --json in/a.wgsl", "the JSON report"),
        ("bench in --csv in/a.wgsl", "the CSV report"),
        ("bench in --html in/a.wgsl", "the HTML report"),
        ("bench --merge c.json --json c.json", "the JSON report"),
        ("tune in --candidates 1 -o in/a.wgsl", "the tuned config"),
    ] {
        refused(&w, line, [role, "an input"]);
    }
}

#[test]
fn side_inputs_are_kept() {
    let compute = "@group(0) @binding(0) var<storage, read_write> data: array<u32, 1>;
        @compute @workgroup_size(1) fn main() { data[0] += 1; }";
    let sampling = "@group(0) @binding(0) var pic: texture_2d<f32>;
        @fragment fn main() -> @location(0) vec4f { return textureLoad(pic, vec2(0), 0); }";
    let w = Workspace::with(&[
        ("a.wgsl", WGSL),
        ("b.wgsl", compute),
        ("c.wgsl", sampling),
        ("data.bin", "1234"),
        ("lab.toml", "# mine"),
        ("peer.sh", "# mine"),
        ("art.fx", "solid(0.2).out(o0)"),
        ("fx/glow/definition.json", r#"{ "passes": [{ "program": "code.txt" }] }"#),
        ("fx/glow/code.txt", "mine"),
        ("fx/glow/wgsl/glow.wgsl", WGSL),
    ]);
    w.run("run a.wgsl --device interpreter --size 2 -o a.png").succeeds();
    w.run("bench a.wgsl --json old.json").succeeds();
    for (line, role) in [
        ("opt a.wgsl --config lab.toml -o lab.toml", "the config"),
        ("lint a.wgsl --config lab.toml -o lab.toml", "the config"),
        ("tune . --candidates 1 --config lab.toml -o lab.toml", "the config"),
        ("render art.fx --config lab.toml --emit ast -o lab.toml", "the config"),
        ("bench a.wgsl --baseline old.json --json old.json", "the baseline"),
        ("bench a.wgsl --peer sh\tpeer.sh --csv peer.sh", "a file of a peer"),
        ("run b.wgsl --save data=b.wgsl", "the shader"),
        ("run b.wgsl --buffer data=data.bin --save data=data.bin", "a buffer"),
        ("run c.wgsl --texture pic=a.png -o a.png", "a texture"),
        ("render art.fx --emit ast -o art.fx", "the program"),
        ("render --list --effects fx -o fx/glow/definition.json", "a file of an effect"),
        ("render --list --effects fx -o fx/glow/code.txt", "a file of an effect"),
        ("render --list --effects fx -o fx/glow/wgsl/glow.wgsl", "a file of an effect"),
    ] {
        refused(&w, line, ["is already", role]);
    }
}

#[test]
fn a_plugin_is_kept() {
    use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
    let w = Workspace::with(&[("a.wgsl", WGSL)]);
    let name = format!("{DLL_PREFIX}planish_samples{DLL_SUFFIX}");
    fs::copy(std::env::current_exe().unwrap().with_file_name(name), w.path("mine.so")).unwrap();
    refused(&w, "opt a.wgsl --plugin ./mine.so -o mine.so", ["the output of", "a plugin"]);
}

#[test]
fn a_file_is_known_under_any_name() {
    let w = Workspace::with(&[("in/a.wgsl", WGSL), ("in/deep/notes.txt", "")]);
    symlink("in/a.wgsl", w.path("soft")).unwrap();
    symlink("in/deep", w.path("door")).unwrap();
    fs::hard_link(w.path("in/a.wgsl"), w.path("hard")).unwrap();
    for name in
        ["soft", "hard", "./in/../in/a.wgsl", "door/../a.wgsl", "new/../in/a.wgsl", "new/../soft"]
    {
        refused(&w, &format!("opt in/a.wgsl -o {name}"), ["the output of", "an input"]);
    }
    let mut command = Command::new(env!("CARGO_BIN_EXE_planish"));
    command.args(["opt", "-", "-o"]).arg(w.path("in/a.wgsl"));
    let output = command.stdin(fs::File::open(w.path("in/a.wgsl")).unwrap()).output().unwrap();
    assert_eq!((output.status.code(), w.read("in/a.wgsl")), (Some(2), WGSL.into()));
}

#[test]
fn two_outputs_never_share_a_file_that_is_yet_to_be_made() {
    let w = Workspace::with(&[("a.wgsl", WGSL), ("out/notes.txt", "")]);
    symlink("out", w.path("door")).unwrap();
    symlink("out/new", w.path("far")).unwrap();
    symlink("far/a.spv", w.path("dangling")).unwrap();
    for name in ["out/new/a.spv", "door/new/a.spv", "far/a.spv", "dangling", "x/../out/new/a.spv"] {
        let line = format!("opt a.wgsl -o out/new/a.spv --trace {name}");
        refused(&w, &line, ["the output of a.wgsl", "the trace"]);
    }
    refused(&w, "opt a.wgsl -o out --depfile out/a.wgsl.spv", ["the output of", "the depfile"]);
    refused(&w, "opt a.wgsl -o a.spv --depfile x --trace x", ["the depfile", "the trace"]);
    refused(&w, "opt a.wgsl -o a.spv --preshader p.spv --trace p.json", ["layout", "the trace"]);
    refused(&w, "bench a.wgsl --json x --csv ./x", ["the JSON report", "the CSV report"]);
    refused(&w, "run a.wgsl -O --preshader a.png -o a.png", ["a picture", "the preshader"]);

    w.run("opt a.wgsl -o dangling").succeeds();
    assert!(w.path("dangling").is_symlink() && w.path("out/new/a.spv").is_file());
}

#[test]
fn the_further_pictures_of_a_run_count() {
    let two = "#version 450\nlayout(location = 0) out vec4 a; layout(location = 1) out vec4 b;
        void main() { a = vec4(0); b = vec4(1); }";
    let w = Workspace::with(&[("two.frag", two)]);
    refused(&w, "run two.frag -o x.png --save a=x.1.png", ["--save a", "a picture of -o"]);
}

#[test]
fn of_two_inputs_with_one_output_the_second_fails() {
    let w =
        Workspace::with(&[("in/a.wgsl", WGSL), ("in/b.wgsl", OTHER_WGSL), ("out/notes.txt", "")]);
    symlink("a.wgsl.spv", w.path("out/b.wgsl.spv")).unwrap();
    let stderr = w.run("opt in -o out").exits(1).stderr;
    assert!(stderr.contains("output of in/a.wgsl") && stderr.contains("output of in/b.wgsl"));
    assert_eq!(w.read("out/a.wgsl.spv"), w.run("opt in/a.wgsl").succeeds().stdout);
}

#[test]
fn devices_and_standard_output_collide_with_nothing() {
    let w = Workspace::with(&[("a.wgsl", WGSL)]);
    w.run("opt a.wgsl -o /dev/null --depfile /dev/null --trace /dev/null").succeeds();
    w.run("bench a.wgsl --json - --csv -").succeeds();
}

#[test]
fn a_header_is_kept() {
    let w = Workspace::with(&[
        ("a.frag", &including("outer.h")),
        ("bad.frag", &(including("outer.h") + "oops")),
        ("lib/outer.h", "#include \"sub/middle.h\"\n"),
        ("lib/sub/middle.h", "#include \"gain.h\"\n"),
        ("lib/sub/gain.h", "#define GAIN 0.5\n"),
    ]);
    for line in [
        "opt a.frag -o",
        "opt a.frag -o a.spv --depfile",
        "opt bad.frag -o a.spv --trace",
        "lint a.frag -o",
        "lint bad.frag -o",
        "bench a.frag --json",
        "tune . -o",
    ] {
        refused(&w, &format!("{line} lib/sub/gain.h -I lib"), ["gain.h is already", "includes"]);
    }
    refused(&w, "run a.frag -I lib --save colour=lib/outer.h", ["--save colour", "includes"]);

    let before = contents(&w);
    for source in ["a.frag", "bad.frag"] {
        for line in ["opt - -o a.spv --trace", "lint - -o", "opt - -o"] {
            let line = format!("{line} lib/outer.h -I lib --stage frag");
            w.run_args(&line.split(' ').collect::<Vec<_>>(), &w.read(source)).exits(2);
            assert!(contents(&w) == before, "{line}");
        }
    }
}

#[test]
fn an_output_never_replaces_the_header_of_a_later_input() {
    let w = Workspace::with(&[
        ("in/a.wgsl", WGSL),
        ("in/z.frag", &including("a.wgsl")),
        ("lib/a.wgsl", "#define GAIN 0.5\n"),
    ]);
    let line = "opt in -I lib -o lib --emit wgsl -j 1";
    refused(&w, line, ["the output of in/a.wgsl", "in/z.frag includes"]);
}

#[test]
fn only_spirv_is_optimized_in_place() {
    let w = Workspace::with(&[("a.wgsl", WGSL), ("text.spv", "#version 450\nvoid main() {}")]);
    let plain = w.run("opt a.wgsl --passes=").succeeds().stdout;
    for name in ["a.spv", "a.bin"] {
        fs::write(w.path(name), &plain).unwrap();
        let optimized = w.run(&format!("opt {name}")).succeeds().stdout;
        writes_nothing(&w, &format!("opt {name} -o {name} --entry none"), 1, &["no entry point"]);
        w.run(&format!("opt {name} -o ./{name}")).succeeds();
        assert!(w.read(name) == optimized && optimized != plain);
    }
    let roles = ["is already", "an input"];
    refused(&w, "opt a.spv -o a.spv --emit ir", roles);
    refused(&w, "opt a.spv -o b.spv --trace a.spv", roles);
    refused(&w, "opt text.spv -o text.spv --language glsl --stage frag", roles);
    writes_nothing(&w, "opt text.spv -o text.spv", 1, &["not SPIR-V"]);

    fs::create_dir_all(w.path("in/in")).unwrap();
    for name in ["in/a.spv", "in/in/a.spv"] {
        fs::write(w.path(name), &plain).unwrap();
    }
    refused(&w, "opt in -o .", ["the output of in/in/a.spv", "an input"]);
}

#[test]
fn a_second_run_in_one_folder_gives_the_same() {
    for line in [
        "opt dir -o dir",
        "opt dir -o ./dir/../dir --preshader dir",
        "opt dir -o dir --emit ir",
        "check dir --preshader dir",
    ] {
        let w = Workspace::with(&[("dir/a.wgsl", WGSL), ("dir/sub/b.wgsl", OTHER_WGSL)]);
        w.run(line).succeeds();
        let first = contents(&w);
        w.run(line).succeeds();
        assert!(first.len() > 2 && contents(&w) == first, "{line}");
    }
}

#[test]
fn a_second_run_follows_the_source_but_replaces_no_text() {
    let w = Workspace::with(&[("dir/a.wgsl", WGSL)]);
    w.run("opt dir -o dir").succeeds();
    fs::write(w.path("dir/a.wgsl"), OTHER_WGSL).unwrap();
    w.run("opt dir -o dir").succeeds();
    assert_eq!(w.read("dir/a.wgsl.spv"), w.run("opt dir/a.wgsl").succeeds().stdout);

    let w = Workspace::with(&[("dir/a.wgsl", WGSL), ("dir/a.wgsl.pir", "; mine")]);
    writes_nothing(&w, "opt dir -o dir --emit ir", 1, &["a.wgsl.pir is among the inputs"]);
}

/// Whether Make would build the `.spv` file that `goal` names, given the depfile `a.d`.
#[track_caller]
fn is_stale(w: &Workspace, goal: &str) -> bool {
    fs::write(w.path("Makefile"), "all: $(value GOAL)\n%.spv:\n\t@:\ninclude a.d\n").unwrap();
    let goal: String =
        goal.chars().map(|c| if c.is_alphanumeric() || c == '.' { c } else { '?' }).collect();
    let mut make = Command::new("make");
    let output = make.arg("-rq").env("GOAL", &goal).current_dir(w.path("")).output().unwrap();
    assert_ne!(output.status.code(), Some(2), "{}", String::from_utf8_lossy(&output.stderr));
    !output.status.success()
}

fn set_age(w: &Workspace, name: &str, hours: u64) {
    let time = SystemTime::now() - Duration::from_secs(hours * 3600);
    fs::File::open(w.path(name)).unwrap().set_modified(time).unwrap();
}

#[test]
fn make_reads_each_name_in_a_depfile() {
    for stem in [
        "taps=4", "=4", "a b", "a#b", "a$b", "a:b", "50%", "a\\b", "a\\ b", "a[1]", "a*",
        "export x", "é",
    ] {
        let [source, output] = [".wgsl", ".spv"].map(|end| format!("{stem}{end}"));
        // `a1.wgsl` is what a wildcard would find.
        let w = Workspace::with(&[(&source, WGSL), ("a1.wgsl", "")]);
        w.run_args(&["opt", &source, "-o", &output, "--depfile", "a.d"], b"").succeeds();
        set_age(&w, &source, 2);
        set_age(&w, &output, 1);
        assert!(!is_stale(&w, &output), "{stem}");
        set_age(&w, &source, 0);
        assert!(is_stale(&w, &output), "{stem}");
    }
}

#[test]
fn make_goes_on_when_a_header_is_deleted() {
    for header in ["gain.h", "taps=4 #1.h", "50%.h", "a[1].h", "this&"] {
        let w = Workspace::with(&[("a.frag", &including(header)), (header, "#define GAIN 0.5\n")]);
        w.run("opt a.frag -o a.spv --depfile a.d").succeeds();
        assert!(!is_stale(&w, "a.spv"), "{header}");
        fs::remove_file(w.path(header)).unwrap();
        assert!(is_stale(&w, "a.spv"), "{header}");
    }
}

#[test]
fn a_name_that_a_depfile_cannot_state_is_refused() {
    for name in ["a;b", "a|b", "a\\=b", "a\nb", "a\\", "lib(a)", "~a", ".PHONY"] {
        let w = Workspace::with(&[(name, WGSL), ("a.wgsl", WGSL)]);
        let words = ["cannot state", &format!("{name:?}")];
        writes_nothing(&w, &format!("opt {name} -o a.spv --depfile a.d"), 2, &words);
        writes_nothing(&w, &format!("opt a.wgsl -o {name} --depfile a.d"), 2, &words);
        w.run(&format!("opt {name} -o a.spv")).succeeds();
    }
    let w = Workspace::with(&[("a.frag", &including("a;b.h")), ("a;b.h", "#define GAIN 0.5\n")]);
    writes_nothing(&w, "opt a.frag -o a.spv --depfile a.d", 1, &["cannot state", "a;b.h"]);
}

/// Reading it warns that the override is fixed.
const WARNED: &str = "override size = 1; @group(0) @binding(0) var<storage, read_write> data: u32;
    @compute @workgroup_size(size) fn main() { data = 1; }";
/// Under `SMALL_PRESHADER`, a pass warns.
const HOISTED: &str = "@group(0) @binding(0) var<uniform> look: vec4f;
    @fragment fn main(@location(0) x: f32) -> @location(0) vec4f { return sin(look) * x; }";
const SMALL_PRESHADER: &str = "--preshader-size 4 --preshader";

#[test]
fn werror_fails_a_file_in_every_command() {
    let lerp =
        "@fragment fn main(@location(0) x: f32) -> @location(0) f32 { return mix(1.0, 3.0, x); }";
    let undefined = "#version 450\nlayout(location = 0) out vec4 c; void main() { vec4 u; c = u; }";
    let w = Workspace::with(&[
        ("read.wgsl", WARNED),
        ("pass.wgsl", HOISTED),
        ("lerp.wgsl", lerp),
        ("undefined.frag", undefined),
        ("a.wgsl", WGSL),
        ("art.fx", "osc(1e9).out(o0)"),
    ]);
    w.run("bench . --shard 1/2 --json part.json").succeeds();
    let run = "run --device interpreter --size 2";
    for (line, word) in [
        ("opt read.wgsl -o a.spv --depfile a.d", "override"),
        (&format!("opt pass.wgsl -o a.spv {SMALL_PRESHADER} p.spv"), "only 4 bytes"),
        ("check read.wgsl", "override"),
        ("check read.wgsl --against read.wgsl", "override"),
        (&format!("check pass.wgsl {SMALL_PRESHADER} q.spv"), "only 4 bytes"),
        ("lint read.wgsl", "override"),
        ("lint lerp.wgsl", "1 error"),
        ("bench read.wgsl", "override"),
        (&format!("bench pass.wgsl {SMALL_PRESHADER}"), "only 4 bytes"),
        ("bench a.wgsl --peer false", "false failed"),
        ("bench --merge part.json --json all.json", "missing"),
        ("tune a.wgsl read.wgsl --candidates 1 -o a.toml", "override"),
        (&format!("{run} read.wgsl --save data=a.bin"), "override"),
        (&format!("{run} pass.wgsl -o a.png"), "all zeros"),
        (&format!("{run} undefined.frag -o b.png"), "undefined"),
        ("render art.fx --emit plan -o plan.json", "-Werror"),
    ] {
        writes_nothing(&w, &format!("{line} -Werror"), 1, &[word]);
        w.run(line).succeeds();
    }
    writes_nothing(&w, "render art.fx -o art.png -Werror", 1, &["-Werror"]);
}

#[test]
fn werror_spares_the_files_without_warnings() {
    let w = Workspace::with(&[("in/a.wgsl", WGSL), ("in/b.wgsl", WARNED)]);
    w.run("opt in -o out -Werror -Werror").exits(1);
    assert_eq!(w.files("out"), ["a.wgsl.spv"]);
    w.run("opt in -o out -Wall").exits(2);
}
