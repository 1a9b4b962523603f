//! `planish reflect`, and its comparison of interfaces.

mod common;

use common::Workspace;

const SHADER: &str = "#version 450
    #extension GL_EXT_nonuniform_qualifier : require
    layout(constant_id = 3) const int lights = 2;
    layout(set = 1, binding = 2) uniform Scene { layout(row_major) mat3 turn; vec4 colours[lights]; } scene;
    layout(binding = 0) readonly buffer Words { uint count; uint words[]; };
    layout(binding = 1) uniform texture2DArray pictures[];
    layout(binding = 2) uniform sampler filtering;
    layout(binding = 3, rgba8) writeonly uniform image2D target;
    layout(binding = 4, input_attachment_index = 1) uniform subpassInput earlier;
    layout(push_constant) uniform Push { layout(offset = 16) float gain; };
    layout(location = 1) flat in uint id;
    layout(location = 0) out vec4 colour;
    void main() {
        colour = scene.colours[id] * gain + subpassLoad(earlier) + float(words[id]);
        imageStore(target, ivec2(0), texture(sampler2DArray(pictures[id], filtering), colour.xyz));
    }";

const SAVED: &str = include_str!("formats/reflect-1.json");

#[test]
fn the_report_is_the_saved_one_and_optimizing_does_not_change_it() {
    let workspace = Workspace::with(&[("a.frag", SHADER), ("saved.json", SAVED)]);
    assert_eq!(workspace.run("reflect a.frag").succeeds().text(), SAVED);
    workspace.run("opt a.frag -O3 --strip-debug -o a.frag.spv").succeeds();
    for against in ["saved.json", "a.frag"] {
        assert!(
            workspace
                .run(&format!("reflect a.frag.spv --against {against}"))
                .succeeds()
                .stdout
                .is_empty()
        );
    }
    workspace.run("reflect a.frag --against saved.json -o saved.json").exits(2);
}

#[test]
fn each_change_is_named() {
    for (old, new, expected) in [
        ("(set = 1", "(set = 2", "resources[set 1, binding 2 `scene`] is gone"),
        ("offset = 16", "offset = 20", "push_constants[0].size was 20, and is 24"),
        ("layout(row_major)", "", "[offset 0 `turn`].row_major is gone"),
        ("lights = 2", "lights = 3", ".length was 2, and is 3"),
        ("rgba8", "rgba16f", "image_format was \"Rgba8\", and is \"Rgba16f\""),
        ("readonly", "", "read_only is gone"),
        ("location = 1", "location = 2", "inputs[location 2 `id`] is new"),
        ("uint count", "int count", "type was \"u32\", and is \"i32\""),
        ("count", "total", "name was \"count\", and is \"total\""),
    ] {
        let workspace =
            Workspace::with(&[("a.frag", &SHADER.replace(old, new)), ("saved.json", SAVED)]);
        let text = workspace.run("reflect a.frag --against saved.json").exits(1).text();
        assert!(text.contains(expected), "{new}: {text}");
    }
}

#[test]
fn folders_are_matched_by_name() {
    let kernel = |size| {
        format!(
            "#version 450\nlayout(local_size_x = {size}, local_size_y_id = 0) in; void main() {{}}"
        )
    };
    let workspace = Workspace::with(&[
        ("in/a.frag", SHADER),
        ("in/b.comp", &kernel(8)),
        ("other/b.comp", &kernel(16)),
    ]);
    workspace.run("opt in --preserve-bindings -o out").succeeds();
    workspace.run("reflect out --against in").succeeds();
    let text = workspace.run("reflect other --against in").exits(1).text();
    assert!(
        text.contains("a.frag: the shader is gone")
            && text.contains("was [8,1,1], and is [16,1,1]"),
        "{text}"
    );
}

#[test]
fn a_default_that_divides_by_zero_is_no_obstacle() {
    let source = "#version 450
        layout(constant_id = 0) const uint parts = 0u; const uint share = 64u / parts;
        layout(binding = 0) buffer Words { uint v[]; }; void main() { v[0] = share; }";
    assert!(
        Workspace::with(&[("a.comp", source)])
            .run("reflect a.comp")
            .succeeds()
            .text()
            .contains("parts")
    );
}

#[test]
fn a_bad_input_or_report_fails_and_writes_nothing() {
    let newer = SAVED.replace("\"format\": 1", "\"format\": 2");
    let files = [
        ("a.frag", SHADER),
        ("bad.frag", "#version 450\n?"),
        ("newer.json", &newer),
        ("other.json", "{\"format\": 1}"),
    ];
    let workspace = Workspace::with(&files);
    for (arguments, message) in [
        ("bad.frag", "bad.frag"),
        ("--against newer.json", "format 2"),
        ("--against other.json", "no JSON of `planish reflect`"),
    ] {
        let run = workspace.run(&format!("reflect a.frag {arguments} -o out.json")).exits(1);
        assert!(run.stderr.contains(message), "{}", run.stderr);
        assert!(!workspace.path("out.json").exists());
    }
}
