//! What the host does around a pass: options, side outputs, hooks and blame.

use crate::common::Workspace;
use crate::{ROOT, cc_with_header, in_repository};

fn workspace(files: &[(&str, &str)]) -> Workspace {
    let workspace = Workspace::with(&[files, &[("in/a.frag", ROOT), ("in/b.frag", ROOT)]].concat());
    cc_with_header(&workspace, "driver/tests/plugins/hosting.c", "host.so", &[]);
    workspace
}

#[test]
fn a_pass_that_runs_once_does_so_in_any_pipeline() {
    let workspace = workspace(&[]);
    for passes in ["O", "O,unroll,O", "fold", "remap,repeat(O),remap", "repeat(remap,fold,cse)"] {
        workspace.run(&format!("opt in --plugin host.so --passes {passes} -o out")).succeeds();
        assert_eq!(workspace.read("out/b.frag.spv.map"), b"no table\n", "{passes}");
    }
}

#[test]
fn a_hook_or_a_side_output_is_never_lost_in_silence() {
    let workspace = workspace(&[]);
    let stderr = |flags: &str| {
        workspace.run(&format!("opt in/a.frag --plugin host.so {flags}")).succeeds().stderr
    };
    assert_eq!(stderr("-o a.spv"), "");
    assert!(stderr("-o a.spv --passes fold").contains("`hooked`"));
    assert!(stderr("--emit ir").contains("map"));
}

#[test]
fn a_tuned_config_keeps_the_hooks() {
    let workspace = workspace(&[("in/c.frag", &ROOT.replace('+', "*"))]);
    workspace.run("tune in --plugin host.so --candidates 20 -o tuned.toml").succeeds();
    let config = String::from_utf8(workspace.read("tuned.toml")).unwrap();
    assert!(config.contains("hook-inlined") && config.contains("hook-end"), "{config}");
    let run =
        workspace.run("opt in/a.frag --plugin host.so --config tuned.toml -o a.spv").succeeds();
    assert_eq!(run.stderr, "");
}

#[test]
fn a_file_option_is_read_as_text_listed_and_guarded() {
    let workspace = workspace(&[
        ("set/table.txt", "\u{feff}1 2\r\n3 4\r\n"),
        ("set/a.toml", "[options.remap]\ntable = \"table.txt\"\n"),
    ]);
    let opt = |flags: &str| workspace.run(&format!("opt in/a.frag --plugin host.so {flags}"));
    for flags in ["--passes O,remap<table=set/table.txt>", "--config set/a.toml"] {
        opt(&format!("{flags} -o a.spv --depfile a.d")).succeeds();
        assert_eq!(workspace.read("a.spv.map"), b"1 2\n3 4\n", "{flags}");
        assert!(String::from_utf8(workspace.read("a.d")).unwrap().contains("set/table.txt"));
    }
    opt("--passes O,remap<table=a.spv.map> -o a.spv").exits(2);
    assert!(opt("--passes remap<table=lost.txt> -o a.spv").exits(2).stderr.contains("lost.txt"));
}

#[test]
fn the_validator_s_complaint_names_the_first_pass_that_caused_it() {
    let flags = "--passes promote,opaque-misfit,fold --validate --verify-each";
    let run =
        workspace(&[]).run(&format!("opt in/a.frag --plugin host.so {flags} -o a.spv")).exits(1);
    assert!(
        run.stderr.contains("`opaque-misfit`") && run.stderr.contains("spirv-val"),
        "{}",
        run.stderr
    );
}

#[test]
fn an_operator_that_the_target_lacks_is_an_error_on_its_line() {
    let workspace = Workspace::with(&[("a.frag", &ROOT.replace('+', "/"))]);
    let stderr = workspace.run("opt a.frag --leaves -fdiv -o a.spv").exits(1).stderr;
    assert!(stderr.contains("`fdiv`") && stderr.contains("a.frag:5"), "{stderr}");
}

#[test]
fn an_atomic_with_no_stated_type_is_refused() {
    let text = std::fs::read_to_string(in_repository("driver/tests/formats/ir-3.pir")).unwrap();
    let (header, _) = text.split_once("fn %main").unwrap();
    let body = "fn %main() {\n%place = access %data, 0u\natomic_add %place, 1u, 0u, 1u\nreturn\n}";
    let workspace = Workspace::with(&[("a.pir", &(header.replace("f32", "u32") + body))]);
    let stderr = workspace.run("opt a.pir -o a.spv").exits(1).stderr;
    assert!(stderr.contains("has a result, whose type must be stated"), "{stderr}");
}
