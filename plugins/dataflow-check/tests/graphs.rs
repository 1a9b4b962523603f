//! The `dataflow` plugin's graphs equal their source, and the evaluator notices one that does not.

use planish::{Format, Optimizer};
use planish_testsuite::in_repository;
use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::Path;
use std::process::Command;

fn graph(source: &Path, format: &str, fast_math: bool) -> planish::Result<String> {
    let plugin = format!("{DLL_PREFIX}planish_dataflow{DLL_SUFFIX}");
    planish::plugins::load(std::env::current_exe().unwrap().with_file_name(plugin))?;
    let optimizer =
        Optimizer::new().target(planish::passes::find_target("dataflow")?)?.fast_math(fast_math);
    let mut shader = optimizer.read(&std::fs::read(source).unwrap(), Some(source))?;
    optimizer.run(&mut shader, &mut |_| {})?;
    Ok(String::from_utf8(optimizer.emit(shader, &Format::Own(format.into()))?.bytes).unwrap())
}

fn check(source: &Path, json: &str, flags: &[&str]) -> Result<(), String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, json).unwrap();
    let output = Command::new(env!("CARGO_BIN_EXE_dataflow-check"))
        .arg(source)
        .arg(file.path())
        .args(flags)
        .output()
        .unwrap();
    output
        .status
        .success()
        .then_some(())
        .ok_or_else(|| String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[test]
fn each_graph_equals_its_source() {
    let sources = [
        "examples/rings.wgsl",
        "examples/blur.frag",
        "examples/raymarch.frag",
        "examples/tonemap.frag.hlsl",
        "testsuite/shaders/two_stages.wgsl",
        "testsuite/shaders/graph.frag",
    ];
    for source in sources.map(in_repository) {
        assert_eq!(check(&source, &graph(&source, "json", false).unwrap(), &[]), Ok(()));
    }
    for source in sources[..2].iter().map(in_repository) {
        assert_eq!(
            check(&source, &graph(&source, "json", true).unwrap(), &["--tolerance", "0.001"]),
            Ok(())
        );
    }
}

#[test]
fn a_wrong_graph_is_noticed() {
    let source = in_repository("examples/rings.wgsl");
    let json = graph(&source, "json", false).unwrap();
    for (right, wrong) in
        [("\"sin\"", "\"cos\""), ("\"fmax\"", "\"fmin\""), ("\"offset\":8", "\"offset\":4")]
    {
        assert!(json.contains(right), "{right}");
        let message = check(&source, &json.replacen(right, wrong, 1), &[]).unwrap_err();
        assert!(message.contains("in the source and"), "{message}");
    }
}

#[test]
fn barriers_stay_with_the_pixel_and_uniform_work_does_not() {
    let source = in_repository("testsuite/shaders/graph.frag");
    let json: serde_json::Value =
        serde_json::from_str(&graph(&source, "json", true).unwrap()).unwrap();
    let has = |graph: usize, op: &str| {
        json["graphs"][graph]["nodes"].as_array().unwrap().iter().any(|node| node["op"] == op)
    };
    assert_eq!([&json["graphs"][0]["rate"], &json["graphs"][1]["rate"]], ["draw", "pixel"]);
    assert!(has(0, "cos") && !has(1, "cos"));
    assert!(["call", "sample"].iter().all(|op| has(1, op) && !has(0, op)));
    assert!(["select", "mad", "lerp", "dot"].iter().all(|op| has(1, op)));
    assert!(json["graphs"][1]["discard"].is_number());

    let drawing = graph(&source, "dot", true).unwrap();
    assert!(
        ["digraph", "per draw", "main: per pixel", "noise", "style=dashed"]
            .iter()
            .all(|part| drawing.contains(part))
    );
}

#[test]
fn what_a_graph_cannot_hold_is_named() {
    let error =
        graph(&in_repository("testsuite/shaders/devices/images.comp"), "json", true).unwrap_err();
    assert!(error.message().contains("no leaf of the target `dataflow`"), "{error}");
}
