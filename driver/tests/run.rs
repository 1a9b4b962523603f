//! `planish run`, as a user runs it.

mod common;

use common::{Workspace, example};
use image::RgbaImage;

const DEVICES: [&str; 2] = ["--device interpreter", "--device lavapipe --validation-layer"];

const TINTED: &str = "#version 450
    layout(binding = 0) uniform sampler2D source;
    struct Light { vec3 colour; float gain; };
    layout(binding = 1) uniform Scene { Light lights[2]; } scene;
    layout(constant_id = 4) const float ALPHA = 1.0;
    layout(location = 0) in vec2 uv;
    layout(location = 0) out vec4 colour;
    layout(location = 1) out vec2 place;
    void main() {
        colour = vec4(texture(source, uv).rgb * scene.lights[1].colour * scene.lights[1].gain, ALPHA);
        place = uv;
    }";

const SCALE: &str = "
    struct Settings { factor: i32 }
    @group(0) @binding(0) var<uniform> settings: Settings;
    @group(0) @binding(1) var<storage> given: array<i32>;
    @group(1) @binding(0) var<storage, read_write> scaled: array<i32>;
    @compute @workgroup_size(2) fn main(@builtin(global_invocation_id) id: vec3u) {
        scaled[id.x] = given[id.x] * settings.factor;
    }";

fn picture(workspace: &Workspace, name: &str) -> RgbaImage {
    image::load_from_memory(&workspace.read(name)).unwrap().into_rgba8()
}

#[test]
fn a_fragment_shader_draws_each_target_from_its_texture_and_uniforms() {
    let workspace = Workspace::with(&[("a.frag", TINTED)]);
    RgbaImage::from_fn(2, 1, |x, _| [200, 100, 40 * x as u8, 255].into())
        .save(workspace.path("in.png"))
        .unwrap();
    for flags in
        DEVICES.iter().flat_map(|device| ["", " -O"].map(|pipeline| format!("{device}{pipeline}")))
    {
        let given = "--texture source=in.png --set lights[1].colour=1,0.5,1 --set scene.lights[1].gain=0.5 --set ALPHA=0.2";
        let run =
            workspace.run(&format!("run a.frag --size 2x1 {given} -o out.png {flags}")).succeeds();
        assert_eq!(run.stderr, "");
        assert_eq!(*picture(&workspace, "out.png"), [100, 25, 0, 51, 100, 25, 20, 51]);
        assert_eq!(*picture(&workspace, "out.1.png"), [64, 128, 0, 255, 191, 128, 0, 255]);
    }
}

#[test]
fn the_example_is_the_same_picture_on_both_devices() {
    let workspace = Workspace::with(&[]);
    let [interpreted, drawn] = DEVICES.map(|device| {
        workspace
            .run(&format!(
                "run {} --size 33 --set size=33,33 -o a.png {device}",
                example("rings.wgsl")
            ))
            .succeeds();
        picture(&workspace, "a.png")
    });
    assert!(
        drawn.pixels().any(|pixel| pixel[0] > 150) && drawn.pixels().any(|pixel| pixel[0] < 20)
    );
    assert!(interpreted.iter().zip(drawn.iter()).all(|(a, b)| a.abs_diff(*b) <= 1));
}

#[test]
fn a_compute_shader_takes_buffers_and_prints_or_saves_them() {
    let workspace = Workspace::with(&[("a.wgsl", SCALE), ("in.bin", "\x01\0\0\0\x02\0\0\0")]);
    for device in DEVICES {
        let run = workspace
            .run(&format!("run a.wgsl --groups 2 --set factor=-2 --set given=1,2,3,4 {device}"));
        assert_eq!(run.succeeds().text(), "scaled = -2, -4, -6, -8\n");
        let line = format!(
            "run a.wgsl --set factor=3 --buffer 0:1=in.bin --length scaled=3 --save scaled=out.bin {device}"
        );
        assert_eq!(workspace.run(&line).succeeds().text(), "");
        assert_eq!(workspace.read("out.bin"), [3, 0, 0, 0, 6, 0, 0, 0, 0, 0, 0, 0]);
    }
}

#[test]
fn a_storage_image_becomes_a_picture() {
    let source = "@group(0) @binding(0) var canvas: texture_storage_2d<rgba8unorm, write>;
        @compute @workgroup_size(1) fn main() { textureStore(canvas, vec2(1, 0), vec4(1, 0.2, 0, 1)); }";
    let workspace = Workspace::with(&[("a.wgsl", source)]);
    for device in DEVICES {
        workspace.run(&format!("run a.wgsl --size 2x1 -o a.png {device}")).succeeds();
        assert_eq!(*picture(&workspace, "a.png"), [0, 0, 0, 0, 255, 51, 0, 255]);
    }
}

#[test]
fn a_vertex_shader_prints_its_outputs() {
    let source = "@vertex fn main(@builtin(vertex_index) i: u32) -> @builtin(position) vec4f { return vec4(f32(i)); }";
    let run = Workspace::with(&[("a.wgsl", source)]).run("run a.wgsl --vertices 2").succeeds();
    assert!(run.text().contains("vertex 1: Position = 1.0, "), "{}", run.text());
}

#[test]
fn what_is_left_out_gets_a_warning() {
    let run = Workspace::with(&[("a.frag", TINTED)]).run("run a.frag --size 1 --print").succeeds();
    assert!(
        run.stderr.contains("`source` is a chequerboard")
            && run.stderr.contains("`scene` is all zeros")
    );
    assert!(run.text().contains("pixel (0, 0): place = 0.5, 0.5"));
}

#[test]
fn a_mistake_is_explained_and_nothing_is_written() {
    let workspace = Workspace::with(&[("a.frag", TINTED), ("a.wgsl", SCALE), ("short.bin", "x")]);
    let mistakes = [
        ("a.frag -o o.png --set light=1", 2, "did you mean `lights`"),
        ("a.frag -o o.png --set lights[2].gain=1", 2, "no value `lights[2].gain`"),
        ("a.frag -o o.png --set lights[0].colour=1,2", 2, "takes 3 values, not 2"),
        ("a.frag -o o.png --set lights[0].gain=much", 2, "`much` is not a 32-bit float"),
        ("a.frag -o o.png --spec 5=1", 2, "no specialization constant 5"),
        ("a.frag -o o.png --texture sorce=a.frag", 2, "did you mean `source`"),
        ("a.frag -o o.png --texture source=a.frag", 1, "no PNG or JPEG"),
        ("a.frag -o o.png --size 0x4", 2, "above zero"),
        ("a.frag -o o.png --size 4000000000", 1, "too large"),
        ("a.frag -o o.png --device voodoo", 1, "llvmpipe"),
        ("a.frag -o o.png --entry other --language glsl --set x", 2, "needs a name"),
        ("a.frag -o o.jpg", 2, "written as PNG"),
        ("a.wgsl -o o.png", 2, "draws no picture"),
        ("a.wgsl --set factor=3000000000", 2, "to 2147483647"),
        ("a.wgsl --length settings=2", 2, "is fixed"),
        ("a.wgsl --length given=4000000000", 2, "too large"),
        ("a.wgsl --buffer settings=short.bin", 1, "needs at least 4 bytes"),
        (
            "a.wgsl --set given=1 --save scaled=o.bin --device interpreter --trust-indices",
            1,
            "index 1 is out of range for 1 elements",
        ),
    ];
    for (line, code, message) in mistakes {
        let run = workspace.run(&format!("run {line}")).exits(code);
        assert!(run.stderr.contains(message), "{line}: {}", run.stderr);
    }
    assert_eq!(workspace.files(""), ["a.frag", "a.wgsl", "short.bin"]);
}

#[test]
fn with_no_driver_it_says_what_to_install() {
    let workspace = Workspace::with(&[("a.wgsl", SCALE)])
        .with_variable("VK_ICD_FILENAMES", "none.json")
        .with_variable("VK_DRIVER_FILES", "none.json");
    assert!(workspace.run("run a.wgsl").exits(1).stderr.contains("mesa-vulkan-drivers"));
    workspace.run("run a.wgsl --device interpreter").succeeds();
}
