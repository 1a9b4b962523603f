//! What programs mean.

use planish_effects::{Compiler, Library, Stage};
use serde_json::{Value as Json, json};

fn stage(program: &str, stage: Stage) -> Json {
    let text = Compiler::new(Library::embedded()).json(program, stage);
    serde_json::from_str(&text.unwrap_or_else(|error| panic!("{program}: {error}"))).unwrap()
}

#[test]
fn a_chain_is_flat_and_its_output_stands_apart() {
    let call =
        json!({ "type": "Call", "name": "osc", "args": [{ "type": "Number", "value": 10.0 }] });
    let plan = json!({ "chain": [call], "out": { "type": "OutputRef", "name": "o0" } });
    assert_eq!(
        stage("osc(10).out(o0)", Stage::Ast),
        json!({ "type": "Program", "plans": [plan], "vars": [], "render": null })
    );
    assert_eq!(stage("let a = 1 osc(a).out() render(o0)", Stage::Ast)["vars"][0]["name"], "a");
}

#[test]
fn programs_that_say_the_same_have_one_graph() {
    let pairs = [
        ("osc(2 + 4 * (3 - 1), -1e-1 * -1, .6).out()", "osc(10).out(o0)"),
        ("/* a */ osc(speed: 7 % 4, freq: 1, freq: 2,) // b\n.write(o0);", "osc(2, 3).out(o0)"),
        ("osc(angle: Math.PI / Math.PI).out(o0)", "osc(angle: 1.).out(o0)"),
        ("solid(#f00).out(o0)", "solid([1, 0, 0]).out(o0)"),
        ("solid(\"#ff000000\").out(o0)", "solid(vec4(2, 0, 0, 0) / 2).out(o0)"),
        (
            "read(o1).blend(read(o2), mode: blend.add).write(o0)",
            "src(o1).blend(o2, mode: 1).out(o0)",
        ),
        (
            "let m = mode.screen osc().blend(none, 1, m).out(o0)",
            "osc().blend(amount: 1, mode: \"screen\").out(o0)",
        ),
        (
            "let a = osc let b = a(2, angle: 5) let c = b(9) b(3, angle: 6).out(o0)",
            "osc(2, 3, angle: 6).out(o0)",
        ),
        (
            "let soft = blur(2).invert() osc().soft().soft().out(o0)",
            "osc().blur(2).invert().blur(2).invert().out(o0)",
        ),
        (
            "let n = 1 if (n > 1) { n = 5 } elif (n == 1 && !false) { n = 6 } else { n = 7 } osc(n).out(o0)",
            "osc(6).out(o0)",
        ),
        ("let n = 1 if (true) { let n = 2 } osc(n).out(o0)", "osc(1).out(o0)"),
        (
            "let c = osc() let i = 0 loop { i = i + 1 if (i == 2) { continue } if (i > 3) { break } c = c.blur(i) } c.out(o0)",
            "osc().blur(1).blur(3).out(o0)",
        ),
        (
            "let c = osc() loop (2) { c = c.invert() } c.out(o0)",
            "osc().subchain(name: \"x\") { .invert().invert() }.out(o0)",
        ),
        (
            "search filter from(synth, osc()).invert().out(o0)",
            "search synth, filter osc().invert().out(o0) render(o0)",
        ),
    ];
    for (one, other) in pairs {
        assert_eq!(stage(one, Stage::Graph), stage(other, Stage::Graph), "{one}");
    }
    assert_ne!(stage(pairs[0].1, Stage::Graph), stage(pairs[1].1, Stage::Graph));
}

#[test]
fn an_argument_out_of_range_is_clamped_with_a_warning() {
    let graph = stage("noise(octaves: 99).out(o0)", Stage::Graph);
    assert_eq!(graph["nodes"][0]["params"]["octaves"], 10);
    assert!(graph["warnings"][0].as_str().unwrap().contains("99 is out of range for `octaves`"));
}

#[test]
fn no_change_to_a_program_gives_a_panic() {
    let program = "search synth, filter, mixer\nlet c = osc(2 * (1 + 2), speed: -.5e1) /* é */ loop 2 { if (1 < 2) { c = c.blend(solid(#f80), mode: blend.add) } else { break } } c.subchain(\"\"\"a\"\"\") { .invert() }.write(o1) render(o1)";
    let compiler = Compiler::new(Library::embedded());
    let mut rng = fastrand::Rng::with_seed(1);
    let letters = program.chars().collect::<Vec<_>>();
    let accepted = (0..20_000).filter(|_| {
        let mut changed = letters.clone();
        for _ in 0..rng.usize(1..4) {
            let at = rng.usize(..changed.len());
            changed
                .splice(at..(at + rng.usize(..3)).min(changed.len()), rng.choice(letters.clone()));
        }
        compiler.json(&String::from_iter(changed), Stage::Passes).is_ok()
    });
    assert!((100..19_000).contains(&accepted.count()));
}

#[test]
fn the_published_schema_is_current() {
    assert!(
        planish_effects::schema() == include_str!("../definition.schema.json"),
        "run: planish render --schema -o effects/definition.schema.json"
    );
}
