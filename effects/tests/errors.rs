//! Each error code, at its stage and with its place.

mod common;

use common::{INPUT, fragment, lavapipe, with_effect};
use planish_effects::{Code, Compiler, Library, Renderer, Stage};

const STAGES: [Stage; 4] = [Stage::Ast, Stage::Graph, Stage::Passes, Stage::Plan];

/// The error of `stage`, where the stages before it pass.
fn failure(compiler: &Compiler, program: &str, stage: Stage) -> planish_effects::Error {
    for earlier in STAGES.into_iter().take_while(|&earlier| earlier != stage) {
        compiler
            .json(program, earlier)
            .unwrap_or_else(|error| panic!("{program}, at {earlier:?}: {error}"));
    }
    compiler.json(program, stage).expect_err(program)
}

/// Each has the text that the error must point at, which is on the last line.
const PROGRAMS: &[(Code, Stage, &str, &str)] = &[
    (Code::Syntax, Stage::Ast, "osc(10\n.out(o0)", "."),
    (Code::Syntax, Stage::Ast, "solid(#12345).out(o0)", "#12345"),
    (Code::Syntax, Stage::Ast, "osc().out(o0) /* open", "/*"),
    (Code::Syntax, Stage::Ast, "if (1) { osc().out(o0)", ""),
    (Code::Syntax, Stage::Graph, "osc().blur()", "osc().blur()"),
    (Code::UnknownIdent, Stage::Graph, "osc()\n  .blurr(4).out(o0)", "blurr(4)"),
    (Code::UnknownIdent, Stage::Graph, "osc(frq: 2).out(o0)", "2"),
    (Code::UnknownIdent, Stage::Graph, "if (true) { let n = 1 } osc(n).out(o0)", "n"),
    (Code::UnknownIdent, Stage::Graph, "search synth osc().blur().out(o0)", "blur()"),
    (Code::UnknownIdent, Stage::Graph, "osc().out(o8)", "o8"),
    (Code::ArgType, Stage::Graph, "osc(\"ten\").out(o0)", "\"ten\""),
    (Code::ArgType, Stage::Graph, "noise(octaves: 2.5).out(o0)", "2.5"),
    (Code::ArgType, Stage::Graph, "osc(1 / 0).out(o0)", "1 / 0"),
    (Code::ArgType, Stage::Graph, "osc().invert(1, 2).out(o0)", "2"),
    (Code::ArgType, Stage::Graph, "osc().noise().out(o0)", "noise()"),
    (Code::EnumInvalid, Stage::Graph, "osc().blend(o1, mode: ad).out(o0)", "ad"),
    (Code::ControlFlowInvalid, Stage::Graph, "if (false) { break } osc().out(o0)", "break"),
    (Code::ControlFlowInvalid, Stage::Graph, "loop { continue }", "loop { continue }"),
    (Code::NoInput, Stage::Passes, "blur(4).out(o0)", "blur(4)"),
    (Code::SurfaceMultiwrite, Stage::Plan, "osc().out(o1)\nnoise().write(o1)", "o1"),
];

const OUT: &str = r#""outputs": {"color": "outputTex"}"#;

fn one_pass(before: &str, more: &str) -> String {
    format!(r#"{before} "passes": [{{"name": "a", "program": "a", {OUT} {more}}}]"#)
}

fn through(texture: &str) -> String {
    format!(
        r#""textures": {{"t": {texture}}}, "passes": [{{"name": "a", "program": "a", "outputs": {{"color": "t"}}}}, {{"name": "b", "program": "a", {OUT}}}]"#
    )
}

fn compute(declarations: &str, size: u32, body: &str) -> String {
    format!("@group(0) @binding(9) var color: texture_storage_2d<rgba16float, write>; {declarations}
             @compute @workgroup_size({size}, {size}) fn main(@builtin(global_invocation_id) id: vec3u) {{ {body} }}")
}

/// Each has a definition, its shader, and the file that the error must name.
fn effects() -> Vec<(Code, Stage, String, String, &'static str)> {
    let plain = fragment("", "vec4f(1.0)");
    let json = "definition.json";
    let own = "textureStore(color, id.xy, vec4f());";
    let reading = fragment(INPUT, "textureLoad(inputTex, vec2i(), 0)");
    let many =
        |each: &dyn Fn(u32) -> String, between| (0..17).map(each).collect::<Vec<_>>().join(between);
    let cycle = format!(
        r#""textures": {{"t": {{}}}}, "passes": [{{"name": "a", "program": "a", "inputs": {{"inputTex": "t"}}, {OUT}}},
        {{"name": "b", "program": "a", "inputs": {{"inputTex": "outputTex"}}, "outputs": {{"color": "t"}}}}]"#
    );
    let two_outputs = r#""textures": {"t": {}}, "passes": [{"name": "a", "program": "a", "outputs": {"color": "outputTex", "more": "t"}}]"#;
    vec![
        (Code::Schema, Stage::Graph, one_pass("", r#", "iteration": 2"#), plain.clone(), json),
        (Code::Schema, Stage::Graph, r#""passes": ["#.into(), plain.clone(), json),
        (Code::Schema, Stage::Graph, one_pass(r#""format": 2,"#, ""), plain.clone(), json),
        (
            Code::DupPassName,
            Stage::Graph,
            through("{}").replace("\"b\"", "\"a\""),
            plain.clone(),
            json,
        ),
        (
            Code::BadTexRef,
            Stage::Graph,
            one_pass("", r#", "inputs": {"x": "nowhere"}"#),
            plain.clone(),
            json,
        ),
        (
            Code::PingpongUndecl,
            Stage::Graph,
            one_pass("", r#", "pingpong": ["p", "q"]"#),
            plain.clone(),
            json,
        ),
        (
            Code::IterNoPingpong,
            Stage::Graph,
            one_pass("", r#", "iterations": 2, "inputs": {"x": "outputTex"}"#),
            plain.clone(),
            json,
        ),
        (
            Code::EnumInvalid,
            Stage::Graph,
            one_pass(
                r#""globals": {"g": {"type": "int", "enum": "wrapMode", "default": "tile"}},"#,
                "",
            ),
            plain.clone(),
            json,
        ),
        (
            Code::ConditionSyntax,
            Stage::Graph,
            one_pass("", r#", "conditions": {"runIf": [{"uniform": "g"}]}"#),
            plain.clone(),
            json,
        ),
        (Code::Cycle, Stage::Plan, cycle, reading.clone(), json),
        (
            Code::ViewportBounds,
            Stage::Plan,
            one_pass("", r#", "viewport": {"x": 1, "w": 8, "h": 4}"#),
            plain.clone(),
            json,
        ),
        (Code::DimensionInvalid, Stage::Plan, through(r#"{"width": 0}"#), plain.clone(), json),
        (
            Code::DimensionInvalid,
            Stage::Plan,
            through(r#"{"height": "half"}"#),
            plain.clone(),
            json,
        ),
        (
            Code::FormatUnsupported,
            Stage::Plan,
            through(r#"{"format": "rgb565"}"#),
            plain.clone(),
            json,
        ),
        (Code::WorkgroupLimit, Stage::Plan, one_pass("", ""), compute("", 64, own), json),
        (
            Code::UniformCoerce,
            Stage::Plan,
            one_pass("", r#", "uniforms": {"n": -1}"#),
            fragment("@group(0) @binding(0) var<uniform> n: u32;", "vec4f(f32(n))"),
            "a.wgsl",
        ),
        (
            Code::TooManyTextures,
            Stage::Plan,
            one_pass(
                "",
                &format!(r#", "inputs": {{{}}}"#, many(&|n| format!("\"t{n}\": \"o1\""), ",")),
            ),
            fragment(
                &many(&|n| format!("@group(0) @binding({n}) var t{n}: texture_2d<f32>;"), ""),
                &many(&|n| format!("textureLoad(t{n}, vec2i(), 0)"), "+"),
            ),
            json,
        ),
        (Code::ShaderCompile, Stage::Plan, one_pass("", ""), fragment("", "nothing"), "a.wgsl"),
        (Code::ShaderLink, Stage::Plan, one_pass("", ""), reading, "a.wgsl"),
        (
            Code::ComputeUnsupportedFeature,
            Stage::Plan,
            one_pass("", ""),
            compute("", 8, "textureStore(color, id.yx, vec4f());"),
            "a.wgsl",
        ),
        (
            Code::ComputeUnsupportedFeature,
            Stage::Plan,
            one_pass("", ""),
            compute("", 8, &format!("textureBarrier(); {own}")),
            "a.wgsl",
        ),
        (
            Code::ComputeMrtUnsupported,
            Stage::Plan,
            two_outputs.into(),
            compute(
                "@group(0) @binding(0) var more: texture_storage_2d<rgba16float, write>;",
                8,
                &format!("{own} textureStore(more, id.xy, vec4f());"),
            ),
            "a.wgsl",
        ),
    ]
}

#[test]
fn an_error_in_a_program_points_at_its_text() {
    for &(code, stage, program, wanted) in PROGRAMS {
        let error = failure(&Compiler::new(Library::embedded()), program, stage);
        let excerpt = error.details().excerpt().expect(program);
        assert_eq!((error.code(), error.file()), (Some(code), None), "{program}: {error}");
        assert_eq!(
            (excerpt.line, &excerpt.text[excerpt.span.clone()]),
            (program.lines().count(), wanted),
            "{program}: {error}"
        );
    }
}

#[test]
fn an_error_in_an_effect_names_its_file() {
    for (code, stage, definition, shader, file) in effects() {
        let (compiler, _folder) = with_effect(&definition, &[("a.wgsl", &shader)]);
        let error = failure(&compiler.clone().compute(false), "mine().out(o0)", stage);
        assert!(
            error.code() == Some(code) && error.file().is_some_and(|named| named.ends_with(file)),
            "{code:?}: {error}"
        );
        // A bad effect spoils only the programs that call it.
        compiler.plan("osc().out(o0)").unwrap();
    }
}

#[test]
fn a_picture_is_not_read_inside_a_frame() {
    let plan = Compiler::new(Library::embedded()).size(4, 4).plan("solid().out(o0)").unwrap();
    let mut renderer = Renderer::new(&plan, lavapipe()).unwrap();
    renderer.start(0.0).unwrap();
    assert_eq!(renderer.picture().unwrap_err().code(), Some(Code::ReadbackForbidden));
    renderer.finish().unwrap();
    assert_eq!(renderer.picture().unwrap().bytes[..4], [128, 128, 128, 255]);
}

#[test]
fn every_code_is_tried_here_and_is_in_the_manual() {
    let tried: Vec<Code> = PROGRAMS
        .iter()
        .map(|case| case.0)
        .chain(effects().iter().map(|case| case.0))
        .chain([Code::ReadbackForbidden])
        .collect();
    assert_eq!(Code::ALL.len(), 25);
    assert!(
        Code::ALL.iter().all(|code| tried.contains(code)
            && include_str!("../../docs/effects.md").contains(code.name()))
    );
}

#[test]
fn a_program_that_grows_without_end_is_refused() {
    let deep = |open: &str, close: &str| {
        format!("osc({}1{}).out(o0)", open.repeat(100_000), close.repeat(100_000))
    };
    let programs = [
        "let c = osc() loop 60 { c = c.blend(c) } c.out(o0)".into(),
        "let c = osc() loop 9000 { c = osc().blend(c) } c.out(o0)".into(),
        "loop 9000 { loop 9000 { } }".into(),
        "let c = osc() loop 20 { c = c.blend(reactionDiffusion(steps: 2000)) } c.out(o0)".into(),
        deep("(", ")"),
        deep("-", ""),
        deep("", "+1"),
        "if 1 {".repeat(100_000),
    ];
    for program in programs {
        let message = Compiler::new(Library::embedded()).plan(&program).unwrap_err().to_string();
        assert!(message.contains("more than"), "{message:.200}");
    }
}
