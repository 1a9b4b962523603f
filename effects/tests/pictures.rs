//! What programs draw, on lavapipe under the validation layer.

mod common;

use common::{INPUT, distance, draw, fragment, with_effect};
use planish_effects::{Compiler, Library, Picture};

fn embedded() -> Compiler {
    Compiler::new(Library::embedded()).size(61, 47)
}

/// `y` counts from the bottom, as in a shader.
fn pixel(picture: &Picture, x: u32, y: u32) -> [u8; 4] {
    picture.bytes.as_chunks().0[((picture.size[1] - 1 - y) * picture.size[0] + x) as usize]
}

/// The picture, which must be much the same however it is made.
fn in_every_way(compiler: &Compiler, program: &str, frames: u32) -> Picture {
    let usual = draw(compiler, program, frames);
    let plain = compiler.clone().optimize(false);
    let unoptimized = draw(&plain, program, frames);
    assert!(
        distance(&usual, &unoptimized) <= 2,
        "{program} differs by {} when it is optimized",
        distance(&usual, &unoptimized)
    );
    assert!(draw(&plain.pool(false), program, frames) == unoptimized, "{program}");
    assert!(draw(&compiler.clone().pool(false), program, frames) == usual, "{program}");
    usual
}

#[test]
fn each_embedded_effect_agrees_with_its_unoptimized_self() {
    let names = Library::embedded().describe();
    let names: Vec<_> = names
        .lines()
        .filter_map(|line| line.split_once('(')?.0.split_once('/'))
        .filter(|name| !name.0.starts_with(' '))
        .collect();
    assert!(names.len() >= 16);
    let input = draw(&embedded(), "osc(3, 1).out(o0)", 3);
    for (namespace, name) in names {
        let program = match namespace {
            "synth" => format!("{name}().out(o0)"),
            "mixer" => format!("osc(3, 1).{name}(noise()).out(o0)"),
            _ => format!("osc(3, 1).{name}().out(o0)"),
        };
        let picture = in_every_way(&embedded(), &program, 3);
        assert_eq!(distance(&picture, &input) == 0, name == "copy", "{name}");
        assert_eq!(
            picture.bytes.chunks(4).all(|texel| texel == &picture.bytes[..4]),
            name == "solid",
            "{name}"
        );
    }
}

#[test]
fn per_pixel_passes_merge_and_the_others_share_few_images() {
    let plan = |program: &str| embedded().plan(program).unwrap();
    let six = "osc(10).grade(hue: 40).invert().colorize().vignette().grade(0.3).out(o0)";
    assert_eq!(
        [plan(six).pass_count(), embedded().optimize(false).plan(six).unwrap().pass_count()],
        [1, 6]
    );
    in_every_way(&embedded(), six, 2);
    let twenty = "let c = osc() loop 19 { c = c.warp(0.01) } c.out(o0)";
    assert_eq!(
        [
            plan(twenty).pass_count(),
            plan(twenty).pooled_count(),
            embedded().pool(false).plan(twenty).unwrap().pooled_count()
        ],
        [20, 2, 20]
    );
    assert_eq!(plan("noise().blur().out(o1) osc().out(o0)").pass_count(), 1);
    // A picture that two passes read is drawn once.
    assert_eq!(plan("noise().out(o1) src(o1).warp().blend(o1).out(o0)").pass_count(), 2);
}

#[test]
fn merging_keeps_the_clamping_and_the_rounding_of_each_format() {
    let source = fragment("", "vec4f(1.5 + uv.x, 0.3001 + 0.001 * uv.y, 0.7, 0.5)");
    let magnify = fragment(
        INPUT,
        "(textureLoad(inputTex, vec2i(at.xy), 0) - vec4f(0.0, 0.296, 0.0, 0.0)) * vec4f(0.25, 60.0, 1.0, 1.0)",
    );
    for (format, wanted) in [
        ("rgba8", [64, 91, 179, 128]),
        ("r8", [64, 0, 0, 255]),
        ("rgba16f", [100, 62, 178, 128]),
        ("rg32f", [100, 65, 0, 255]),
    ] {
        let definition = format!(
            r#""textures": {{"t": {{"format": "{format}"}}}}, "passes": [{{"name": "a", "program": "a", "outputs": {{"c": "t"}}}},
            {{"name": "b", "program": "b", "inputs": {{"inputTex": "t"}}, "outputs": {{"c": "outputTex"}}}}]"#
        );
        let (compiler, _folder) =
            with_effect(&definition, &[("a.wgsl", &source), ("b.wgsl", &magnify)]);
        assert_eq!(compiler.plan("mine().out(o0)").unwrap().pass_count(), 1);
        let found = pixel(&in_every_way(&compiler, "mine().out(o0)", 1), 0, 0);
        assert!(
            found.iter().zip(wanted).all(|(found, wanted)| found.abs_diff(wanted) <= 1),
            "{format}: {found:?}"
        );
    }
}

#[test]
fn only_a_read_of_the_own_pixel_merges() {
    let filter = r#""passes": [{"name": "a", "program": "a", "inputs": {"inputTex": "inputTex"}, "outputs": {"c": "outputTex"}}]"#;
    let reads = [
        ("textureSample(inputTex, s, at.xy / vec2f(textureDimensions(inputTex)))", 1),
        ("textureLoad(inputTex, min(vec2u(uv * vec2f(8.0, 4.0)), vec2u(7u, 3u)), 0)", 1),
        ("textureLoad(inputTex, min(vec2u(at.xy), vec2u(6u, 3u)), 0)", 2),
        ("textureSample(inputTex, s, uv.yx)", 2),
        ("textureSample(inputTex, s, uv, vec2i(1, 0))", 2),
        ("textureSample(inputTex, s, uv) + textureSample(inputTex, s, uv * 0.6)", 2),
        ("textureGather(0, inputTex, s, uv)", 2),
    ];
    for (read, passes) in reads {
        let (compiler, _folder) = with_effect(
            filter,
            &[(
                "a.wgsl",
                &fragment(&format!("{INPUT} @group(0) @binding(1) var s: sampler;"), read),
            )],
        );
        assert_eq!(compiler.plan("noise().mine().out(o0)").unwrap().pass_count(), passes, "{read}");
        in_every_way(&compiler, "noise().mine().out(o0)", 1);
    }
}

#[test]
fn a_surface_is_the_last_frames_until_it_is_written() {
    let red = |program: &str| {
        [1, 2, 3]
            .map(|frames| pixel(&in_every_way(&embedded().size(2, 2), program, frames), 0, 0)[0])
    };
    assert_eq!(red("src(o0).blend(solid(0.2), 1, add).out(o0)"), [51, 102, 153]);
    assert_eq!(red("solid(1).out(o1) src(o1).out(o0)"), [255; 3]);
    assert_eq!(red("src(o1).out(o0) src(o2).out(o1) solid(1).out(o2) render(o0)"), [0, 0, 255]);
}

#[test]
fn iterations_conditions_targets_and_viewports_do_what_they_say() {
    let definition = r#""globals": {"n": {"type": "int", "default": 3}, "mark": {"type": "boolean"}},
        "textures": {"p": {"width": "50%"}, "q": {"width": "50%"}, "spot": {"clear": [0, 0.2, 0, 0]}},
        "passes": [
          {"name": "end", "program": "end", "inputs": {"a": "q", "b": "spot"}, "outputs": {"c": "outputTex"}},
          {"name": "spot", "program": "white", "outputs": {"c": "spot"}, "viewport": {"x": 2, "y": 1, "w": 1, "h": 1},
           "conditions": {"runIf": [{"uniform": "mark", "equals": true}]}},
          {"name": "start", "program": "two", "outputs": {"first": "q", "second": "p"}, "defines": {"START": 0.2}},
          {"name": "add", "program": "add", "inputs": {"inputTex": "p"}, "outputs": {"c": "q"}, "iterations": "n", "pingpong": ["p", "q"]}]"#;
    let two = "layout(location = 0) out vec4 second; layout(location = 1) out vec4 first; void main() { first = vec4(1.0); second = vec4(START); }";
    let end = fragment(
        "@group(0) @binding(0) var b: texture_2d<f32>; @group(1) @binding(0) var a: texture_2d<f32>;",
        "vec4f(textureLoad(a, vec2i(), 0).r, textureLoad(b, vec2i(at.xy), 0).g, f32(textureDimensions(a).x) / 255.0, 1.0)",
    );
    let add = fragment(
        &format!("{INPUT} @group(0) @binding(1) var<uniform> iteration: u32;"),
        "textureLoad(inputTex, vec2i(at.xy), 0) + 0.04 * f32(iteration + 1u)",
    );
    let (compiler, _folder) = with_effect(
        definition,
        &[
            ("two.glsl", two),
            ("end.wgsl", &end),
            ("add.wgsl", &add),
            ("white.wgsl", &fragment("", "vec4f(1.0)")),
        ],
    );
    assert_eq!(pixel(&in_every_way(&compiler, "mine().out(o0)", 1), 2, 1), [112, 51, 4, 255]);
    let marked = in_every_way(&compiler, "mine(4, true).out(o0)", 1);
    assert_eq!(
        [pixel(&marked, 2, 1), pixel(&marked, 2, 2)],
        [[153, 255, 4, 255], [153, 51, 4, 255]]
    );
}

#[test]
fn uniforms_reach_a_shader_by_name_or_by_slot() {
    let definition = r#""globals": {"gain": {"type": "float", "uniform": "level"}, "tint": {"type": "color", "default": [0, 1, 0]}, "width": {"type": "float"}},
        "uniformLayouts": {"a": {"level": {"slot": 1, "components": "y"}, "time": {"slot": 0, "components": "y"}}},
        "passes": [{"name": "a", "program": "a", "outputs": {"c": "outputTex"}}]"#;
    let declarations = "struct Named { width: f32, u_tint: vec3f, frame: i32 }
        @group(0) @binding(0) var<uniform> rows: array<vec4f, 2>; @group(0) @binding(1) var<uniform> named: Named;";
    let colour = "vec4f(rows[u32(at.x) % 2u].y, named.u_tint.g * sqrt(f32(named.frame) * 0.02), smoothstep(0.5 - named.width, 0.5 + named.width, uv.x), saturate(uv.x / named.width))";
    let (compiler, _folder) =
        with_effect(definition, &[("a.wgsl", &fragment(declarations, colour))]);
    let picture = in_every_way(&compiler, "mine(0.2).out(o0)", 3);
    assert_eq!(
        [pixel(&picture, 0, 0), pixel(&picture, 7, 0)],
        [[128, 51, 0, 255], [51, 51, 255, 255]]
    );
    assert!(
        !compiler
            .json("mine().out(o0)", planish_effects::Stage::Plan)
            .unwrap()
            .contains("\"preshader_operations\": 0")
    );
}

#[test]
fn compute_passes_run_without_compute() {
    let program = "reactionDiffusion(steps: 30).out(o0)";
    let plan = |compiler: Compiler| compiler.json(program, planish_effects::Stage::Plan).unwrap();
    assert!(
        plan(embedded()).contains("Dispatch")
            && !plan(embedded().compute(false)).contains("Dispatch")
    );
    assert!(
        distance(
            &in_every_way(&embedded().compute(false), program, 2),
            &draw(&embedded(), program, 2)
        ) <= 1
    );

    let shader = "#version 450\nlayout(local_size_x = 4, local_size_y = 2) in; layout(rgba8) writeonly uniform image2D result;
        void main() { if (gl_LocalInvocationIndex != 5) imageStore(result, ivec2(gl_GlobalInvocationID.xy), vec4(gl_WorkGroupID.xy, gl_LocalInvocationID.x, gl_WorkGroupSize.x) / 255.0); }";
    let (compiler, _folder) = with_effect(
        r#""passes": [{"name": "a", "program": "a", "workgroups": [2], "outputs": {"result": "outputTex"}}]"#,
        &[("a.glsl", shader)],
    );
    let picture = in_every_way(&compiler, "mine().out(o0)", 1);
    assert_eq!(
        [pixel(&picture, 6, 1), pixel(&picture, 5, 1), pixel(&picture, 6, 2)],
        [[1, 0, 2, 4], [0; 4], [0; 4]]
    );
    assert_eq!(in_every_way(&compiler.compute(false), "mine().out(o0)", 1), picture);
}
