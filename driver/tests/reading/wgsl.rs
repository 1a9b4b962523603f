//! What WGSL defines and naga's SPIR-V does not keep.

use super::{Workspace, assert_has};

fn fragment(body: &str) -> String {
    format!(
        "fn cut(x: f32) {{ if x < 0.5 {{ discard; }} }}
        @fragment fn main(@location(0) x: f32) -> @location(0) f32 {{ {body} }}"
    )
}

#[test]
fn discard_demotes_where_a_derivative_can_follow() {
    let demoting = [
        "cut(x); return dpdx(x);",
        "if x < 0.5 { discard; } return dpdx(x);",
        "var sum = 0.0; for (var i = 0; i < 40; i++) { sum += dpdx(x * f32(i)); cut(sum); } return sum;",
    ];
    for body in demoting {
        for flags in ["--passes=", "-O", "-O --target-env vulkan1.3"] {
            let ir = Workspace::with(&[("a.wgsl", &fragment(body))]).ir(&format!("a.wgsl {flags}"));
            assert!(ir.contains("demote"), "{ir}");
        }
    }
    // With no derivative after it, the device needs no feature.
    let ir = Workspace::with(&[(
        "a.wgsl",
        &fragment("let slope = dpdx(x); cut(slope); discard; return slope;"),
    )])
    .ir("a.wgsl");
    assert!(ir.contains("kill") && !ir.to_lowercase().contains("demote"), "{ir}");
}

#[test]
fn a_derivative_after_a_discard_has_its_value() {
    let demoted = "@fragment fn main(@builtin(position) at: vec4f) -> @location(0) f32 { if at.x < 1.0 { discard; } return dpdx(at.x); }";
    let constant = demoted.replace("dpdx(at.x)", "1.0");
    let workspace = Workspace::with(&[("a.wgsl", demoted), ("one.wgsl", &constant)]);
    assert_has(&workspace.run("check one.wgsl --against a.wgsl").succeeds().stderr, &["1 passed"]);
}

#[test]
fn masks_barriers_and_open_arrays_are_valid() {
    let mask = "@fragment fn main(@builtin(sample_mask) mask: u32) -> @builtin(sample_mask) u32 { return mask & 5u; }";
    let barrier = "@compute @workgroup_size(8) fn main() { subgroupBarrier(); }";
    let open = "enable wgpu_binding_array; @group(0) @binding(0) var all: binding_array<texture_2d<f32>>;
        @fragment fn main(@location(0) @interpolate(flat) i: u32) -> @location(0) vec4f { return textureLoad(all[i], vec2(0), 0); }";
    let workspace =
        Workspace::with(&[("mask.wgsl", mask), ("barrier.wgsl", barrier), ("open.wgsl", open)]);
    assert_has(
        &workspace.ir("mask.wgsl"),
        &["ptr<Input, array<u32, 1u>>", "ptr<Output, array<u32, 1u>>"],
    );
    assert_has(&workspace.ir("barrier.wgsl"), &["control_barrier 3u, 3u"]);
    assert_has(&workspace.ir("open.wgsl"), &["RuntimeDescriptorArray"]);
}

#[test]
fn indices_are_bounded_unless_they_are_trusted() {
    let source = "@group(0) @binding(0) var<storage, read_write> o: array<u32, 4>;
        @compute @workgroup_size(1) fn main() { var table = array(10u, 11u, 12u); o[1] = table[o[0]]; o[o[0]] = 5u; }";
    let workspace = Workspace::with(&[("a.wgsl", source)]);
    let run = "run a.wgsl --set o=9,0,0,0 --device interpreter";
    assert_eq!(workspace.run(run).succeeds().text(), "o = 9, 12, 0, 5\n");
    assert_has(
        &workspace.run(&format!("{run} --trust-indices")).exits(1).stderr,
        &["out of range"],
    );
}

#[test]
fn a_texels_coordinate_is_bounded_whatever_its_type() {
    for (texture, operands) in [
        ("2d", "vec2u(at.xy), 0"),
        ("2d", "vec2i(at.xy), 9u"),
        ("2d_array", "vec2u(at.xy), 7, 0u"),
        ("1d", "u32(at.x), 0"),
    ] {
        let source = format!(
            "@group(0) @binding(0) var picture: texture_{texture}<f32>;
            @fragment fn main(@builtin(position) at: vec4f) -> @location(0) vec4f {{ return textureLoad(picture, {operands}); }}"
        );
        assert_has(&Workspace::with(&[("a.wgsl", &source)]).ir("a.wgsl --passes="), &["umin"]);
    }
}

#[test]
fn a_pointer_to_a_part_can_be_passed() {
    let source = "struct Counter { unused: u32, hits: u32 }
        var<private> counter: Counter;
        @group(0) @binding(0) var<storage, read_write> o: array<u32, 3>;
        fn hit(p: ptr<private, u32>) -> u32 { *p += 1u; return *p; }
        fn twice(p: ptr<function, u32>) { *p *= 2u; }
        @compute @workgroup_size(1) fn main() {
            var local = array(3u, 4u);
            o[0] = hit(&counter.hits) + hit(&counter.hits);
            twice(&local[o[2]]);
            o[1] = counter.hits;
            o[2] = local[0] + local[1];
        }";
    let workspace = Workspace::with(&[("a.wgsl", source)]);
    workspace.ir("a.wgsl --passes=");
    assert_eq!(
        workspace.run("run a.wgsl --set o=0,0,1 --device interpreter").succeeds().text(),
        "o = 3, 2, 11\n"
    );
}
