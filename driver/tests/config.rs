//! `--config`, and the flags that show what a run does.

mod common;

use common::{Workspace, example};

const SHADER: &str = "fn %f(%x: f32, %y: f32) -> f32 {
  %a = fmul %x, 1.0
  %b = fadd %a, 0.0
  %c = fmul %b, %y
  %d = fadd %c, %x
  %e = mix %d, %x, %y
  return %e
}";

const LAB: &str = r#"format = 1
pipeline = "full"

[pipelines]
full = "inline, tidy, unroll<max=2>, Os"
tidy = "repeat(fold, dce)"

[options.unroll]
max = 7
grow = "always"
"#;

fn with(config: &str) -> Workspace {
    Workspace::with(&[("lab.toml", config), ("a.pir", SHADER)])
}

#[test]
fn pipelines_use_each_other_and_print_as_they_can_be_fed_back() {
    let workspace = with(LAB);
    let print =
        |flags: &str| workspace.run(&format!("opt --print-pipeline{flags}")).succeeds().text();
    let full = print(" --config lab.toml");
    // The user's text overrides the options, and those override the built-in text.
    assert!(
        full.starts_with("inline,repeat(fold,dce),unroll<max=2>,")
            && full.contains("unroll<max=7>"),
        "{full}"
    );
    assert_eq!(print(&format!(" --passes {}", full.trim())), full);
    assert_eq!(print(" --config lab.toml --pipeline tidy"), "repeat(fold,dce)\n");
    assert_eq!(print(" --config lab.toml --passes cse,tidy"), "cse,repeat(fold,dce)\n");
    let output = |flags: &str| {
        workspace.run(&format!("opt {} {flags}", example("raymarch.frag"))).succeeds().stdout
    };
    assert_eq!(output("--config lab.toml"), output(&format!("--passes {}", full.trim())));
}

#[test]
fn flags_override_rules_and_fast_math() {
    let workspace = with("passes = 'fold'\nfast-math = false\ndisable-rules = ['float-by-one']");
    let left = |flags: &str| {
        let text = workspace
            .run(&format!("opt a.pir --emit ir --config lab.toml{flags}"))
            .succeeds()
            .text();
        [", 1.0", ", 0.0"].map(|operand| text.contains(operand))
    };
    assert_eq!(left(""), [true, true]);
    assert_eq!(left(" --fast-math"), [true, false]);
    assert_eq!(left(" --disable-rules="), [false, true]);
}

#[test]
fn a_target_is_defined_by_its_leaves() {
    let workspace = with(
        "target = 'graph'\n[pipelines]\nshort = 'fold,lower,dce'\n[targets.graph]\nbase = 'flat'\npasses = 'short'\n\
         leaves = ['mad', 'sin']\nbarriers = '+noise'\ncosts = { sin = 40 }",
    );
    let text = workspace.run("opt a.pir --emit ir --config lab.toml").succeeds().text();
    assert!(text.contains("mad") && !text.contains("mix"), "{text}");
    assert!(
        workspace
            .run("opt a.pir --emit ir --config lab.toml --leaves +mix")
            .succeeds()
            .text()
            .contains("mix")
    );
    let listed = workspace.run("targets --config lab.toml --target graph").succeeds().text();
    assert!(listed.contains("sin, mad, noise") && listed.contains("cost 40       sin"), "{listed}");
}

#[test]
fn an_error_shows_its_line_and_a_suggestion() {
    let cases = [
        ("\npases = 'fold'", "lab.toml:2:1", "did you mean `passes`?"),
        ("fast_math = true", "lab.toml:1:1", "did you mean `fast-math`?"),
        ("fast-math = 'no'", "lab.toml:1:13", "expected a boolean"),
        ("passes = 'fold", "lab.toml:1:", "expected `'`"),
        ("passes = '''\n fold,\n dse'''", "lab.toml:3:2", "there is no pass `dse`"),
        ("[pipelines]\na = 'b'\nb = 'inlin'", "lab.toml:3:6", "did you mean `inline`?"),
        ("[pipelines]\na = 'fold,b'\nb = 'cse,a'", "lab.toml:", "uses itself"),
        ("[pipelines]\nO = 'fold'", "lab.toml:2:1", "there already is"),
        ("pipeline = 'fats'\n[pipelines]\nfast = 'fold'", "lab.toml:1:12", "did you mean `fast`?"),
        ("passes = 'fold'\npipeline = 'O'", "lab.toml:2:", "keep one"),
        ("[options.unrol]\nmax = 1", "lab.toml:1:", "did you mean `unroll`?"),
        ("[options.unroll]\nmx = 1", "lab.toml:2:1", "max"),
        ("[options.unroll]\nmax = -1", "lab.toml:2:1", "a whole number"),
        ("disable-rules = ['float-by-on']", "lab.toml:1:18", "did you mean `float-by-one`?"),
        ("[targets.t]\nleafs = []", "lab.toml:2:1", "did you mean `leaves`?"),
        ("target = 'flt'", "lab.toml:1:10", "did you mean `flat`?"),
        ("plugins = ['none.so']", "lab.toml:1:12", "cannot load the plugin"),
        ("new-key = 1\nformat = 2", "lab.toml:2:10", "of format 2"),
        ("[pipelines]\na = 'fold'\nb = 'dce'", "`a`, `b`", "--pipeline"),
    ];
    for (config, place, wanted) in cases {
        let workspace = with(config);
        let run = workspace.run("opt a.pir --config lab.toml -o a.spv").exits(2);
        assert!(
            run.stderr.contains(place) && run.stderr.contains(wanted),
            "{config}\n{}",
            run.stderr
        );
        assert!(!workspace.path("a.spv").exists());
    }
}

#[test]
fn a_config_may_be_saved_as_windows_saves_it() {
    let workspace = with(LAB);
    let line = "opt --config lab.toml --print-pipeline";
    let clean = workspace.run(line).succeeds().stdout;
    let text = format!("\u{feff}# caf\u{e9}\n{LAB}").replace('\n', "\r\n");
    for bytes in
        [text.clone().into_bytes(), text.encode_utf16().flat_map(u16::to_le_bytes).collect()]
    {
        std::fs::write(workspace.path("lab.toml"), bytes).unwrap();
        assert_eq!(workspace.run(line).succeeds().stdout, clean);
    }
}

#[test]
fn a_run_can_be_watched() {
    let workspace = with("");
    let run = workspace
        .run("opt a.pir --passes cse,fold,dce --stats --print-changed --trace t.json -o a.spv")
        .succeeds();
    let lines: Vec<String> = run
        .stderr
        .lines()
        .map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "))
        .collect();
    for wanted in [
        "arithmetic 4 2 -2",
        "built-in math 1 1 +0",
        "total 6 4 -2",
        "float-by-one fold 1",
        "+++ a.pir after step 2, fold",
    ] {
        assert!(lines.iter().any(|line| line == wanted), "{wanted}\n{}", run.stderr);
    }
    // Two instructions go and one gets another operand. No other line moves.
    let count = |sign: &str| lines.iter().filter(|line| line.starts_with(sign)).count();
    assert_eq!([count("- "), count("+ "), count("+++")], [3, 1, 1], "{}", run.stderr);
    let trace: serde_json::Value = serde_json::from_slice(&workspace.read("t.json")).unwrap();
    let events = trace["traceEvents"].as_array().unwrap();
    assert_eq!(
        events.iter().map(|event| event["name"].as_str().unwrap()).collect::<Vec<_>>(),
        ["a.pir", "(read)", "cse", "fold", "dce", "(write)"]
    );
    assert!(events.iter().all(|event| event["ph"] == "X"
        && event["dur"].as_f64().unwrap() <= events[0]["dur"].as_f64().unwrap()));
}

#[test]
fn a_bisect_limit_is_the_pipeline_cut_short() {
    let workspace = with("");
    let shader = example("raymarch.frag");
    let run = |flags: &str| workspace.run(&format!("opt {shader} --passes {flags}")).succeeds();
    let cut = run("inline,repeat(promote,fold,dce),cse --bisect-limit 3");
    assert!(cut.stderr.ends_with("ran up to step 3, `fold`\n"), "{}", cut.stderr);
    assert_eq!(cut.stdout, run("inline,promote,fold").stdout);
    assert_ne!(cut.stdout, run("inline,promote,fold,dce").stdout);
    assert!(run("inline --bisect-limit 1").stderr.contains("the whole pipeline"));
}

#[test]
fn a_repeat_that_does_not_converge_names_its_passes() {
    let run = |passes: &str| {
        with("")
            .run(&format!("opt a.pir --target flat --passes {passes} -o a.spv"))
            .succeeds()
            .stderr
    };
    let warning = run("repeat(fold,fuse,cse,unfuse,simplify-flow,dce)");
    assert!(
        warning.contains("limit of 16")
            && warning.contains("`fuse`")
            && warning.contains("`unfuse`"),
        "{warning}"
    );
    assert!(!warning.contains("`fold`") && !warning.contains("`cse`"), "{warning}");
    assert_eq!(run("repeat<max=1>(fold,fuse,dce)"), "");
}

#[test]
fn make_rebuilds_when_an_include_or_the_config_changes() {
    let makefile = format!(
        "a.spv: a.frag\n\t'{}' opt $< -o $@ -I 'my #inc' --config lab.toml --depfile a.d\n-include a.d\n",
        env!("CARGO_BIN_EXE_planish")
    );
    let shader = "#version 450\n#extension GL_GOOGLE_include_directive : require\n#include \"one$.h\"\nvoid main() {}";
    let workspace = Workspace::with(&[
        ("Makefile", &makefile),
        ("a.frag", shader),
        ("my #inc/one$.h", "float f;\n"),
        ("lab.toml", ""),
        ("other.h", ""),
    ]);
    let make = |args: &[&str]| {
        std::process::Command::new("make")
            .args(args)
            .current_dir(workspace.path(""))
            .output()
            .unwrap()
            .status
            .code()
    };
    assert_eq!(make(&[]), Some(0));
    assert_eq!(
        String::from_utf8(workspace.read("a.d")).unwrap(),
        "a.spv: a.frag my\\ \\#inc/one$$.h lab.toml\nmy\\ \\#inc/one$$.h:\n"
    );
    assert_eq!(
        ["other.h", "my #inc/one$.h", "lab.toml"].map(|newer| make(&["-q", "-W", newer])),
        [Some(0), Some(1), Some(1)]
    );
}
