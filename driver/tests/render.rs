//! `planish render`

mod common;

use common::Workspace;
use image::AnimationDecoder;
use std::io::{BufRead, BufReader, Cursor};
use std::process::{Command, Stdio};

fn corner(workspace: &Workspace, name: &str) -> [u8; 4] {
    image::load_from_memory(&workspace.read(name)).unwrap().into_rgba8().get_pixel(0, 0).0
}

#[test]
fn a_program_is_text_or_a_file_and_becomes_a_picture_or_an_animation() {
    let workspace = Workspace::with(&[(
        "my art (1).fx",
        "\u{feff}// brighter each frame\r\nsrc(o0).blend(solid(0.2), 1, add).out(o0)\r\n",
    )]);
    let render = |program: &str, flags: &str| {
        workspace.run_args(
            &[
                &["render", program, "--validation-layer"],
                &flags.split(' ').collect::<Vec<_>>()[..],
            ]
            .concat(),
            b"",
        )
    };
    render("solid(#ff8000).out(o0)", "--size 6x4 -o a.png").succeeds();
    assert_eq!(
        (corner(&workspace, "a.png"), image::image_dimensions(workspace.path("a.png")).unwrap()),
        ([255, 128, 0, 255], (6, 4))
    );
    for name in ["b.png", "b.apng", "b.gif"] {
        _ = render("my art (1).fx", &format!("--size 4 --frames 3 -o {name}")).succeeds()
    }
    assert_eq!(corner(&workspace, "b.png")[0], 153);
    let frames = image::codecs::png::PngDecoder::new(Cursor::new(workspace.read("b.apng")))
        .unwrap()
        .apng()
        .unwrap()
        .into_frames();
    assert_eq!(
        frames.map(|frame| frame.unwrap().buffer().as_raw()[0]).collect::<Vec<_>>(),
        [51, 102, 153]
    );
    assert_eq!(
        image::codecs::gif::GifDecoder::new(Cursor::new(workspace.read("b.gif")))
            .unwrap()
            .into_frames()
            .count(),
        3
    );

    let failure = render("osc().blurr().out(o0)", "-o a.png").exits(1).stderr;
    assert!(
        failure.contains("error[ERR_UNKNOWN_IDENT]")
            && failure.contains("<program>:1:7")
            && failure.contains("`blur`?"),
        "{failure}"
    );
    assert_eq!(corner(&workspace, "a.png"), [255, 128, 0, 255]);
    assert!(render("gone (2).fx", "-o a.png").exits(1).stderr.contains("cannot read"));
    render("osc().out(o0)", "-o a.jpg").exits(2);
}

#[test]
fn each_stage_is_printed_with_no_device() {
    let workspace = Workspace::with(&[]).with_variable("VK_ICD_FILENAMES", "none");
    let emit = |what: &str| {
        workspace.run(&format!("render osc(10).blur(4).out(o0) --emit {what}")).succeeds()
    };
    for (what, key, count) in
        [("ast", "plans", 1), ("graph", "nodes", 2), ("passes", "passes", 3), ("plan", "passes", 3)]
    {
        let json: serde_json::Value = serde_json::from_slice(&emit(what).stdout).unwrap();
        assert_eq!(json[key].as_array().unwrap().len(), count, "{what}");
    }
    assert_eq!(emit("dot").text().matches(" -> ").count(), 5);
}

#[test]
fn watching_draws_again_and_outlives_an_error() {
    let workspace = Workspace::with(&[("a.fx", "solid(1).out(o0)")]);
    let mut command = Command::new(env!("CARGO_BIN_EXE_planish"));
    let mut child = command
        .args("render a.fx --size 2 --watch -o a.png".split(' '))
        .current_dir(workspace.path(""))
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut lines = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    let seen = [("wrote", "solid("), ("ERR_SYNTAX", "solid(0.2).out(o0)"), ("wrote", "")].map(
        |(wanted, next)| {
            let red =
                lines.find(|line| line.contains(wanted)).map(|_| corner(&workspace, "a.png")[0]);
            std::fs::write(workspace.path("next"), next)
                .and_then(|()| std::fs::rename(workspace.path("next"), workspace.path("a.fx")))
                .unwrap();
            red
        },
    );
    child.kill().and_then(|()| child.wait()).unwrap();
    assert_eq!(seen, [255, 255, 51].map(Some));
}

#[test]
fn exported_javascript_definitions_render() {
    let definition = "export default class { name = 'Echo'; func = 'echo'; textures = { _last: {} };
        globals = { level: { type: 'member', enum: 'steps', default: 'steps.low', ui: {} } };
        passes = [{ name: 'a', program: 'a', inputs: { last: '_last' }, outputs: { c: 'outputTex' } },
                  { name: 'b', program: 'a', inputs: { last: '_last' }, outputs: { c: '_last' } }] }";
    let workspace = Workspace::with(&[
        ("nm/package.json", r#"{"type": "module"}"#),
        (
            "nm/shaders/src/lang/std_enums.js",
            "export const stdEnums = { steps: { low: { value: 10 } } }",
        ),
        ("nm/shaders/effects/synth/echo/definition.js", definition),
        (
            "nm/shaders/effects/synth/echo/wgsl/a.wgsl",
            "@group(0) @binding(0) var<storage> pixels: array<f32>;",
        ),
        (
            "nm/shaders/effects/synth/echo/glsl/a.glsl",
            "uniform int level; uniform sampler2D last; out vec4 c;\nvoid main() { c = texelFetch(last, ivec2(0), 0) + float(level) / 255.0; }",
        ),
    ]);
    let script = format!("{}/../scripts/export-noisemaker.mjs", env!("CARGO_MANIFEST_DIR"));
    assert!(
        Command::new("node")
            .args([&script, "nm", "fx"])
            .current_dir(workspace.path(""))
            .status()
            .expect("Node is installed")
            .success()
    );
    workspace.run("render echo().write(o0) --effects fx --size 2 --frames 3 -o a.png").succeeds();
    assert_eq!(corner(&workspace, "a.png"), [30; 4]);
}
