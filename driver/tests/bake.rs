//! `--uniform` and `--uniforms`, as a user gives them.

mod common;

use common::Workspace;

/// Each mode reads the block in another way.
const READER: &str = "#version 450
    layout(local_size_x = 1) in;
    struct Light { vec3 colour; float power; };
    layout(binding = 0) buffer Results { vec4 result; };
    layout(binding = 1) uniform Scene {
        int mode, index;
        vec3 tint;
        layout(row_major) mat2x3 turn;
        float weights[4];
        Light lights[3];
    } scene;
    layout(push_constant) uniform Push { float gain; bool is_on; };
    vec4 whole(Light light) { return vec4(light.colour, light.power); }
    void main() {
        int i = scene.index & 1;
        switch (scene.mode) {
            case 0: result = vec4(scene.tint, scene.tint[i]); break;
            case 1: result = vec4(scene.turn[0], scene.turn[i].z); break;
            case 2: result = vec4(scene.weights[i], scene.weights[i + 2], 0, 0); break;
            case 3: result = whole(scene.lights[i]); break;
            default: result = vec4(is_on ? gain : -1.0);
        }
    }";

const BLUR: &str = "#version 450
    layout(binding = 0) uniform Look { int taps; bool has_mask; float weights[8]; };
    layout(binding = 1) uniform sampler2D picture;
    layout(binding = 2) uniform sampler2D mask;
    layout(location = 0) in vec2 uv;
    layout(location = 0) out vec4 colour;
    void main() {
        colour = vec4(0);
        for (int i = 0; i < taps; i++) colour += weights[i] * texture(picture, uv + float(i) / 8.0);
        if (has_mask) colour *= texture(mask, uv);
    }";

fn workspace() -> Workspace {
    Workspace::with(&[("a.comp", READER), ("blur.frag", BLUR)])
}

/// What the shader gives with these values baked in, and 9 in each scalar of its buffers that `sets` leaves.
fn result(workspace: &Workspace, flags: &str, sets: &str) -> String {
    workspace.run(&format!("opt a.comp {flags} --validate --verify-each -o baked.spv")).succeeds();
    let filler =
        ["tint", "turn", "weights", "lights", "gain"].map(|it| format!("--set {it}=9")).join(" ");
    let text = workspace
        .run(&format!("run baked.spv --device interpreter {filler} {sets}"))
        .succeeds()
        .text();
    text.trim().rsplit("= ").next().unwrap().replace(".0", "")
}

#[test]
fn a_baked_value_holds_whatever_the_buffer_has() {
    let workspace = workspace();
    for (uniform, mode, expected) in [
        ("tint=1,2,3", 0, "1, 2, 3, 2"),
        ("scene.tint=4", 0, "4, 4, 4, 4"),
        ("Scene.tint.zy=1,2", 0, "9, 2, 1, 2"),
        ("0:1:16=1,2,3", 0, "1, 2, 3, 2"),
        ("0:1:20=7", 0, "9, 7, 9, 7"),
        ("turn=1,2,3,4,5,6", 1, "1, 2, 3, 6"),
        ("turn[1][2]=5", 1, "9, 9, 9, 5"),
        // Row-major, so the last row starts at 64.
        ("0:1:68=5", 1, "9, 9, 9, 5"),
        ("weights=[1,2,3,4]", 2, "2, 4, 0, 0"),
        ("weights[3]=7", 2, "9, 7, 0, 0"),
        ("lights[1].power=2", 3, "9, 9, 9, 2"),
        ("lights[0].power=2", 3, "9, 9, 9, 9"),
        ("lights=0,0,0,0,1,2,3,4,0,0,0,0", 3, "1, 2, 3, 4"),
        ("is_on=true --uniform push:0=3", 4, "3, 3, 3, 3"),
        ("tint=1 --uniform tint.x=2", 0, "2, 1, 1, 1"),
    ] {
        for pipeline in ["-O", "--passes="] {
            let sets = format!("--set mode={mode} --set index=1");
            let found = result(&workspace, &format!("{pipeline} --uniform {uniform}"), &sets);
            assert_eq!(found, expected, "{uniform} under {pipeline}");
        }
        workspace.run(&format!("check a.comp --fail-on-skip --uniform {uniform}")).succeeds();
    }
}

#[test]
fn loops_unroll_and_features_go_and_the_host_sees_no_change() {
    let workspace = workspace();
    let flags = "--uniform taps=5 --uniform has_mask=false --uniform weights=0.2";
    workspace.run(&format!("opt blur.frag {flags} --validate -o baked.spv")).succeeds();
    let ir = workspace.run("opt baked.spv --passes= --emit ir").succeeds().text();
    assert_eq!(ir.matches("= sample ").count(), 5, "{ir}");
    assert!(!ir.contains("loop") && !ir.contains("load %mask") && !ir.contains("access"), "{ir}");
    workspace.run("reflect baked.spv --against blur.frag").succeeds();
}

#[test]
fn check_runs_the_original_on_the_baked_values() {
    let workspace = workspace();
    workspace.run("opt blur.frag --uniform taps=3 -o baked.spv").succeeds();
    workspace.run("check blur.frag --against baked.spv --uniform taps=3 --fail-on-skip").succeeds();
    workspace.run("check blur.frag --against baked.spv --uniform taps=2").exits(1);
    workspace.run("check blur.frag --against baked.spv").exits(1);
    let wrong = workspace.run("check blur.frag --against baked.spv --uniform tapz=3").exits(1);
    assert!(wrong.stderr.contains("did you mean `taps`?"), "{}", wrong.stderr);
}

#[test]
fn files_of_values_read_alike_and_flags_override_them() {
    let json = r#"{"mode": 3, "lights": [{"power": 1}, {"colour": [1, 2.5, 3], "power": 4}]}"#;
    let toml = include_str!("formats/uniforms-1.toml");
    let saved_on_windows = format!("\u{feff}{}", toml.replace('\n', "\r\n"));
    let files =
        [("a.comp", READER), ("a.json", json), ("a.toml", toml), ("b.toml", &saved_on_windows)];
    let workspace = Workspace::with(&files);
    for file in ["a.json", "a.toml", "b.toml"] {
        assert_eq!(
            result(&workspace, &format!("--uniforms {file}"), "--set index=1"),
            "1, 2.5, 3, 4"
        );
    }
    let flags = "--uniform lights[1].power=5 --uniforms a.json --depfile a.d";
    assert_eq!(result(&workspace, flags, "--set index=1"), "1, 2.5, 3, 5");
    assert!(String::from_utf8(workspace.read("a.d")).unwrap().contains("a.json"));
    workspace.run("opt a.comp --uniforms a.json -o a.json").exits(2);
}

#[test]
fn what_does_not_fit_is_refused_and_nothing_is_written() {
    let twice = "#version 450
        layout(binding = 0) uniform A { float x; } a; layout(binding = 1) uniform B { float x; } b;
        layout(location = 0) out float y; void main() { y = a.x + b.x; }";
    let files = [
        ("a.comp", READER),
        ("b.frag", twice),
        ("new.toml", "format-version = 2"),
        ("bad.toml", "x = "),
    ];
    let workspace = Workspace::with(&files);
    for (arguments, code, message) in [
        ("a.comp --uniform tnit=1", 1, "did you mean `tint`?"),
        ("a.comp --uniform lights[1].colur=1", 1, "did you mean `lights[1].colour`?"),
        ("a.comp --uniform result=1", 1, "has no uniform `result`"),
        ("a.comp --uniform weights[4]=1", 1, "has no uniform `weights[4]`"),
        ("a.comp --uniform 0:1:18=1", 1, "has no uniform `0:1:18`"),
        ("a.comp --uniform 0:1:16=1,2", 1, "takes 1 or 3 numbers, not 2"),
        ("a.comp --uniform tint=1,2", 1, "takes 3 numbers, not 2"),
        ("a.comp --uniform mode=1.5", 1, "`1.5` is not a whole number"),
        ("b.frag --uniform x=1", 1, "write one of a.x, b.x"),
        ("a.comp --uniform mode", 2, "`=` and a value"),
        ("a.comp --uniforms new.toml", 2, "format 2"),
        ("a.comp --uniforms bad.toml", 2, "bad.toml:1"),
    ] {
        let run = workspace.run(&format!("opt {arguments} -o out.spv")).exits(code);
        assert!(run.stderr.contains(message), "{arguments}: {}", run.stderr);
        assert!(!workspace.path("out.spv").exists());
    }
}

#[test]
fn among_several_shaders_a_missing_name_is_a_warning() {
    let workspace = workspace();
    let run = workspace.run("opt a.comp blur.frag --uniform taps=2 -o out").succeeds();
    assert_eq!(run.stderr.matches("has no uniform `taps`").count(), 1, "{}", run.stderr);
    workspace.run("opt a.comp blur.frag --uniform taps=2 -o out -Werror").exits(1);
}

#[test]
fn every_language_has_its_names() {
    let wgsl = "struct Look { tint: vec3f, table: array<vec4f, 2> }
        @group(0) @binding(0) var<uniform> look: Look;
        @group(0) @binding(1) var<uniform> gain: f32;
        @fragment fn main() -> @location(0) vec4f { return vec4f(look.tint, look.table[1].y) * gain; }";
    let hlsl = "cbuffer Look { float3 tint; float4 table[2]; }; uniform float gain;
        float4 main() : SV_Target { return float4(tint, table[1].y) * gain; }";
    let slang = "struct Look { float3 tint; float4 table[2]; float gain; }; ConstantBuffer<Look> look;
        [shader(\"fragment\")] float4 main() : SV_Target { return float4(look.tint, look.table[1].y) * look.gain; }";
    let workspace = Workspace::with(&[("a.wgsl", wgsl), ("a.frag.hlsl", hlsl), ("a.slang", slang)]);
    for file in ["a.wgsl", "a.frag.hlsl", "a.slang"] {
        let flags = "--uniform tint=1,2,3 --uniform table[1].y=4 --uniform gain=2";
        let ir =
            workspace.run(&format!("opt {file} {flags} --validate --emit ir")).succeeds().text();
        assert!(ir.contains("vec4<f32>(2.0, 4.0, 6.0, 8.0)"), "{file}: {ir}");
    }
}

#[test]
fn narrow_scalars_and_arrays_of_blocks_need_no_new_capability() {
    let source = "#version 450
        #extension GL_EXT_shader_16bit_storage : require
        layout(local_size_x = 1) in;
        layout(binding = 0) buffer Results { uint i; float x; };
        layout(binding = 1) uniform Halves { float16_t halves[2]; } blocks[2];
        void main() { x = float(blocks[i & 1u].halves[i >> 1 & 1u]); }";
    let workspace = Workspace::with(&[("a.comp", source)]);
    let flags = "--uniform blocks=1,2,3,4";
    let text =
        workspace.run(&format!("opt a.comp {flags} --validate --emit spvasm")).succeeds().text();
    assert!(!text.contains("OpCapability Float16"), "{text}");
    workspace.run(&format!("check a.comp {flags} --fail-on-skip")).succeeds();
}

#[test]
fn a_value_may_be_spelled_as_another_type() {
    let source = "#version 450
        layout(binding = 0) uniform Settings { int taps; float is_lit; };
        layout(location = 0) out vec2 colour;
        void main() { colour = vec2(taps, is_lit); }";
    let values = r#"{ "taps": 8.0, "is_lit": true }"#;
    let workspace = Workspace::with(&[("a.frag", source), ("a.json", values)]);
    let ir = workspace.run("opt a.frag --uniforms a.json --emit ir").succeeds().text();
    assert!(ir.contains("vec2<f32>(8.0, 1.0)"), "{ir}");
}
