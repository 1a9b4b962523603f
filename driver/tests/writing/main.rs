//! `--emit wgsl`, `glsl`, `hlsl` and `msl`.

#[path = "../common/mod.rs"]
mod common;

mod meaning;

use common::{Workspace, example};

const EXAMPLES: [(&str, &str); 5] = [
    ("blur.frag", "frag"),
    ("prefix_sum.comp", "comp"),
    ("raymarch.frag", "frag"),
    ("rings.wgsl", "frag"),
    ("tonemap.frag.hlsl", "frag"),
];

#[test]
fn the_examples_compile_again() {
    let workspace = Workspace::with(&[]);
    for (name, stage) in EXAMPLES {
        for (language, level) in [
            ("wgsl", "-O"),
            ("wgsl", "--passes="),
            ("glsl", "-O"),
            ("glsl", "-Os"),
            ("hlsl", "-O"),
            ("hlsl", "-Os"),
        ] {
            let source = example(name);
            let output = format!("out.{stage}.{language}");
            let warnings =
                workspace.run(&format!("opt {source} {level} -o {output}")).succeeds().stderr;
            workspace.run(&format!("opt {output} --passes= --validate -o out.spv")).succeeds();
            let run = workspace.run(&format!("check {source} --against {output}")).succeeds();
            assert!(run.stderr.contains("1 passed"), "{name} as {language}: {}", run.stderr);
            // Only a combined texture and sampler has to change how it is bound.
            assert!(warnings.is_empty() || name == "blur.frag", "{name} as {language}: {warnings}");
        }
        let metal = workspace.run(&format!("opt {} --emit msl", example(name))).succeeds().text();
        assert!(metal.contains("#include <metal_stdlib>") && !metal.contains("fake"), "{metal}");
    }
}

#[test]
fn names_survive_and_a_split_sampler_is_announced() {
    let run = Workspace::with(&[])
        .run(&format!("opt {} --passes= --emit wgsl", example("blur.frag")))
        .succeeds();
    assert!(
        ["fn tap(", "direction: vec2<f32>", "var source_sampler: sampler", "uv: vec2<f32>"]
            .iter()
            .all(|part| run.text().contains(part)),
        "{}",
        run.text()
    );
    assert!(run.stderr.contains("the sampler `source_sampler` is a resource of its own, at 0:1"));
}

#[test]
fn layouts_and_stages_come_through_wgsl() {
    let layouts = "#version 450
        layout(constant_id = 3) const float GAIN = 1.5;
        layout(binding = 0) uniform Scene { float first; layout(offset = 32) float weights[3]; mat2 spin; layout(row_major) mat3x2 view; };
        layout(location = 0) in vec3 at; layout(location = 1) in mat2 given;
        layout(location = 0) out Varyings { vec2 uv; flat int id; };
        void main() {
            int lane = gl_VertexIndex % 3;
            uv = spin * given[1] + view * at + view[lane] + view[2][lane & 1];
            id = lane - 2;
            gl_Position = vec4(at * weights[lane] * GAIN, first);
        }";
    let workspace = Workspace::with(&[("a.vert", layouts)]);
    workspace.run("opt a.vert -o a.wgsl").succeeds();
    assert!(
        String::from_utf8(workspace.read("a.wgsl"))
            .unwrap()
            .contains("@id(3) override GAIN: f32 = 1.5")
    );
    assert!(workspace.run("check a.vert --against a.wgsl").succeeds().stderr.contains("1 passed"));
    assert!(
        workspace
            .run("opt a.vert --emit hlsl")
            .succeeds()
            .stderr
            .contains("`GAIN` is fixed at its default")
    );
}

#[test]
fn what_a_language_lacks_is_named() {
    let shader = |name| format!("{}/../testsuite/shaders/{name}", env!("CARGO_MANIFEST_DIR"));
    let query = "#version 450\nlayout(binding = 0) uniform sampler2D s; layout(location = 0) out vec2 c;\nvoid main() {\n c = textureQueryLod(s, gl_FragCoord.xy); }";
    let workspace = Workspace::with(&[("lod.frag", query)]);
    let cases = [
        (shader("triangle.mesh"), "wgsl", "as WGSL: it has the MeshEXT stage"),
        (shader("addresses.comp"), "hlsl", "as HLSL: it has buffer addresses"),
        (shader("two_stages.wgsl"), "glsl", "2 entry points, and GLSL has one"),
        ("lod.frag".into(), "msl", "lod.frag:4"),
    ];
    for (source, language, wanted) in cases {
        let run = workspace.run(&format!("opt {source} -o out.{language}")).exits(1);
        assert!(
            run.stderr.contains(wanted) && !workspace.path(&format!("out.{language}")).exists(),
            "{}",
            run.stderr
        );
    }
}

#[test]
fn a_sampler_leaves_the_binding_that_it_shares() {
    let shared = "Texture2D picture : register(t1); SamplerState smooth : register(s1);
        float4 main(float2 uv : TEXCOORD0) : SV_Target { return picture.Sample(smooth, uv); }";
    let run =
        Workspace::with(&[("a.frag.hlsl", shared)]).run("opt a.frag.hlsl --emit wgsl").succeeds();
    assert!(
        run.stderr.contains("the sampler `smooth` is a resource of its own, at 0:2"),
        "{}",
        run.stderr
    );
    assert!(run.text().contains("@binding(1)") && run.text().contains("@binding(2)"));
}

#[test]
fn an_entry_point_keeps_its_name_or_says_so() {
    let source =
        "@compute @workgroup_size(1) fn step2() {}  @compute @workgroup_size(1) fn main() {}";
    let workspace = Workspace::with(&[("a.wgsl", source)]);
    for language in ["wgsl", "hlsl", "msl"] {
        let run = workspace.run(&format!("opt a.wgsl --emit {language}")).succeeds();
        assert!(run.text().contains(" step2("), "{}", run.text());
        assert_eq!(
            run.stderr.contains("the entry point `main` is named `main_`"),
            language == "msl"
        );
    }
}

#[test]
fn many_entry_points_are_each_written_once() {
    let entry = |i| {
        format!(
            "@fragment fn shade{i}(@location(0) x: f32) -> @location(0) u32 {{ return u32(gain * x) + {i}u; }}\n"
        )
    };
    let source = format!(
        "@group(0) @binding(0) var<uniform> gain: f32;\n{}",
        (0..300).map(entry).collect::<String>()
    );
    let workspace = Workspace::with(&[("a.wgsl", &source)]);
    for language in ["wgsl", "hlsl", "msl"] {
        let run = workspace.run(&format!("opt a.wgsl --emit {language}")).succeeds();
        let text = run.text();
        assert!((0..300).all(|i| text.matches(&format!(" shade{i}(")).count() == 1), "{text}");
        assert_eq!(text.matches("uint naga_f2u32(").count(), usize::from(language != "wgsl"));
        assert_eq!(run.stderr, "");
    }
}

#[test]
fn a_parameter_does_not_lose_an_images_qualifiers() {
    let source = "@group(0) @binding(0) var sums: texture_storage_2d<r32float, read>;
        fn size(image: texture_storage_2d<r32float, read>) -> vec2u { return textureDimensions(image); }
        @fragment fn main() -> @location(0) vec4f { return textureLoad(sums, size(sums) - 1u); }";
    let workspace = Workspace::with(&[("a.wgsl", source)]);
    assert!(workspace.run("opt a.wgsl --emit glsl").succeeds().text().contains("readonly uniform"));
    let refusal = workspace.run("opt a.wgsl --passes= --emit glsl").exits(1).stderr;
    assert!(refusal.contains("memory qualifiers that is passed to a function"), "{refusal}");
}

#[test]
fn a_refused_global_is_shown_at_its_first_use() {
    for (declaration, value, feature) in [
        ("", "gl_NumWorkGroups.x", "the built-in `NumWorkgroups`"),
        ("layout(binding = 1) uniform usamplerBuffer b;", "texelFetch(b, 0).x", "a texel buffer"),
        ("layout(binding = 0) uniform U { uint u; };", "u", "two resources on one binding"),
    ] {
        let source = format!(
            "#version 450\nlayout(binding = 0) buffer O {{ uint o; }}; {declaration}\nvoid main() {{\no = {value};\n}}"
        );
        let workspace = Workspace::with(&[("a.comp", &source)]);
        let stderr = workspace.run("opt a.comp --emit hlsl").exits(1).stderr;
        assert!(stderr.contains(feature) && stderr.contains("a.comp:4:"), "{stderr}");
    }
}
