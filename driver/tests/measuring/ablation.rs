//! `without<...>(...)` and `bench --ablate`.

use crate::{corpus, json, ratio};

#[test]
fn pipeline_text_does_what_the_flags_do() {
    let workspace = corpus();
    let output =
        |flags: &str| workspace.run(&format!("opt in/1/s3.wgsl {flags}")).succeeds().stdout;
    for (text, flags) in [
        ("without<fast-math>(O)", "--no-fast-math"),
        (
            "without<float-gather-products,float-by-one>(O)",
            "--disable-rules float-gather-products,float-by-one",
        ),
        ("without<fold>(promote,fold,dce)", "--passes promote,dce"),
    ] {
        assert_eq!(output(&format!("--passes {text}")), output(flags), "{text}");
        assert_ne!(output(flags), output("-O"), "{text}");
    }
    let said = workspace.run("check in --passes without<fast-math>(O)").succeeds().stderr;
    assert_eq!(said, workspace.run("check in --no-fast-math").succeeds().stderr);
}

#[test]
fn each_pipeline_of_a_config_has_its_own_rules_and_fast_math() {
    let workspace = corpus();
    let config =
        "[pipelines]\nusual = 'O'\nexact = 'without<fast-math>(usual)'\nplain = 'without<copy>(O)'";
    std::fs::write(workspace.path("lab.toml"), config).unwrap();
    workspace.run("bench in --config lab.toml --json r.json").succeeds();
    let results = json(&workspace, "r.json");
    let settings = [0, 1, 2].map(|index| results["pipelines"][index]["settings"].as_str().unwrap());
    assert_eq!(
        settings.map(|text| text.strip_prefix("target vulkan, ").unwrap()),
        ["fast math", "no fast math", "fast math, without copy"]
    );
    assert_eq!(ratio(&results, "exact", "instructions")["verdict"], "higher");
}

#[test]
fn each_pass_is_left_out_in_turn() {
    let workspace = corpus();
    let run = workspace.run("bench in --ablate --repeats 1 --json r.json --html r.html").succeeds();
    let results = json(&workspace, "r.json");
    let contenders = results["pipelines"].as_array().unwrap();
    let left_out: Vec<_> = contenders.iter().filter_map(|it| it["without"].as_str()).collect();
    assert_eq!(left_out[..6], ["promote", "fold", "simplify-flow", "predicate", "cse", "ranges"]);
    assert!(!left_out.contains(&"require-target"));

    workspace.run("opt in --passes without<fold>(O) -o out").succeeds();
    let bytes =
        workspace.files("out").into_iter().map(|file| workspace.read(&format!("out/{file}")).len());
    assert_eq!(contenders[2]["output"]["bytes"], bytes.sum::<usize>());
    assert_eq!(ratio(&results, "O without fold", "bytes")["verdict"], "higher");
    assert_eq!(ratio(&results, "O without unroll", "bytes")["verdict"], "same");
    assert!(run.text().contains("more left it as it was on every shader"));
    assert!(
        String::from_utf8(workspace.read("r.html")).unwrap().contains("O without fold\n</text>")
    );
}

#[test]
fn each_rule_that_could_fire_is_left_out_in_turn() {
    let workspace = corpus();
    let left_out = |flags: &str| -> Vec<String> {
        workspace.run(&format!("bench in/1/s3.wgsl --repeats 1 --json r.json {flags}")).succeeds();
        let results = json(&workspace, "r.json");
        let contenders = results["pipelines"].as_array().unwrap();
        contenders.iter().filter_map(|it| it["without"].as_str().map(String::from)).collect()
    };
    let has =
        |names: &[String], wanted: [&str; 3]| wanted.map(|name| names.iter().any(|it| it == name));
    let wanted = ["copy", "float-gather-products", "pow-to-products"];
    assert_eq!(has(&left_out("--ablate rules"), wanted), [true, true, false]);
    assert_eq!(
        has(&left_out("--ablate rules --no-fast-math --disable-rules copy"), wanted),
        [false; 3]
    );
    assert_eq!(left_out("--ablate cse,fast-math,copy,cse"), ["cse", "fast-math", "copy"]);
}

#[test]
fn an_ablation_that_would_change_nothing_is_bad_usage() {
    let workspace = corpus();
    for (flags, reason) in [
        ("--ablate hoist", "has no `hoist`"),
        ("--ablate csee", "`cse`"),
        ("--ablate fast-math --no-fast-math", "no `fast-math` that can be left out"),
        ("--passes dce --ablate rules", "no rule that can be left out"),
        ("-O3 --preshader --ablate preshader", "no `preshader` that can be left out"),
    ] {
        let said = workspace.run(&format!("bench in {flags}")).exits(2).stderr;
        assert!(said.contains(reason), "{said}");
    }
}
