//! Flattening and preshaders, as a user of the command and of the library meets them.

mod common;

use common::{Workspace, example};
use planish::runtime::Binding;
use planish::{Optimizer, PreshaderOptions};

const SCENE: &str = "--size 48x32 --set size=48,32 --set time=0.7 --set softness=0.4 --device lavapipe --validation-layer";

fn with_example() -> Workspace {
    Workspace::with(&[("a.frag", &std::fs::read_to_string(example("raymarch.frag")).unwrap())])
}

#[test]
fn the_ray_marcher_draws_the_same_on_vulkan_once_flat() {
    let workspace = with_example();
    let run = workspace
        .run("opt a.frag --target flat -o flat.spv --preshader pre.spv --validate --residuals")
        .succeeds();
    assert!(run.stderr.contains("a.frag has 0 residuals"), "{}", run.stderr);
    workspace.run("check a.frag --against flat.spv --preshader pre.spv --trials 4").succeeds();
    let [before, after] = ["a.frag", "flat.spv --preshader pre.spv"].map(|shader| {
        workspace.run(&format!("run {shader} {SCENE} -o a.png")).succeeds();
        image::load_from_memory(&workspace.read("a.png")).unwrap().into_rgba8()
    });
    assert!(before.pixels().any(|pixel| pixel[0] / 2 > pixel[2]), "the spheres are in the picture");
    assert!(before.iter().zip(after.iter()).all(|(a, b)| a.abs_diff(*b) <= 1));
}

#[test]
fn the_manual_has_the_ray_marcher_s_counts() {
    let workspace = with_example();
    let manual = std::fs::read_to_string(example("../docs/flatten.md")).unwrap();
    let rows =
        manual.lines().filter_map(|line| line.strip_prefix("| `--passes ")?.split_once("` | "));
    let rows: Vec<_> = rows.collect();
    assert!(rows.len() >= 4);
    for (flags, rest) in rows {
        let counts = workspace
            .run(&format!("opt a.frag --target flat -o a.spv --count-ops --passes {flags}"))
            .succeeds()
            .stderr;
        assert_eq!(
            counts.split_whitespace().last().unwrap(),
            rest.split(" | ").next().unwrap().replace(',', ""),
            "{flags}"
        );
    }
}

#[test]
fn each_error_has_its_code_its_line_and_a_hint() {
    let shader = |line: &str| {
        format!(
            "@group(0) @binding(0) var<storage, read_write> w: array<i32>;
            @compute @workgroup_size(1) fn main() {{ f(); }}
            fn f() {{ {line} }}"
        )
    };
    let cases = [
        ("for (var i = 0; i < w[0]; i++) { w[1] += i; }", "unbounded-loop", "`break` early"),
        ("for (var i = 0; i < 2000000000; i++) { w[1] += i; }", "unroll-cap", "--unroll-cap"),
        ("f();", "recursion", "write a loop"),
        ("w[0] = i32(atan(f32(w[1])));", "not-a-leaf", "--leaves +atan"),
        ("if w[0] > 0 { w[1] = 2; }", "guarded-effect", "out of the branch"),
    ];
    for (line, code, hint) in cases {
        let workspace = Workspace::with(&[("a.wgsl", &shader(line))]);
        let said =
            workspace.run("opt a.wgsl --passes flatten --leaves -atan -o a.spv").exits(1).stderr;
        assert!(
            [&format!("error[{code}]"), "a.wgsl:3", line, hint]
                .iter()
                .all(|part| said.contains(part)),
            "{said}"
        );
        assert_eq!(workspace.files(""), ["a.wgsl"]);
    }
    let glsl =
        Workspace::with(&[("a.comp", "#version 450\nvoid f() { f(); }\nvoid main() { f(); }")]);
    assert!(
        glsl.run("opt a.comp -o a.spv")
            .exits(1)
            .stderr
            .contains("error[recursion]: `f` calls itself")
    );
}

#[test]
fn the_cap_can_be_set() {
    let workspace = with_example();
    assert!(
        workspace
            .run("opt a.frag --target flat --unroll-cap 50 -o a.spv")
            .exits(1)
            .stderr
            .contains("more than 50 copies")
    );
    workspace.run("opt a.frag --target flat --unroll-cap 51 -o a.spv").succeeds();
}

#[test]
fn targets_are_listed_and_edited() {
    let workspace = with_example();
    let all = workspace.run("targets").succeeds().text();
    assert!(
        ["vulkan: ", "flat: ", "branches, loops, calls", "hadd", "barriers", "cost 4"]
            .iter()
            .all(|part| all.contains(part)),
        "{all}"
    );
    let one = workspace
        .run("targets --target flat --leaves dot,min --leaves -umin --barriers noise")
        .succeeds()
        .text();
    assert!(
        one.contains("leaves        smin, fmin, nmin, dot, noise\n  barriers      noise\n"),
        "{one}"
    );
    assert!(workspace.run("targets --target flet").exits(2).stderr.contains("did you mean `flat`"));
    assert!(
        workspace
            .run("targets --leaves -smothstep")
            .exits(2)
            .stderr
            .contains("did you mean `smoothstep`")
    );
    assert!(
        workspace
            .run("opt a.frag --target flat --leaves +smothstep -o a.spv")
            .succeeds()
            .stderr
            .contains("did you mean `smoothstep`")
    );
    let text = workspace.run("opt a.frag -O --leaves -mix,-smoothstep --emit ir").succeeds().text();
    assert!(text.contains("loop") && !text.contains("= mix") && !text.contains("= smoothstep"));
    let text = workspace
        .run("opt a.frag --target flat --leaves +scene --strip-debug --emit ir --value-numbers")
        .succeeds();
    assert!(text.text().contains("call") && text.stderr.contains("differences from a constant"));
}

const GAIN: &str = "
    struct Look { tint: vec3f, gain: f32 }
    @group(0) @binding(0) var<uniform> look: Look;
    @fragment fn main(@location(0) x: f32) -> @location(0) vec3f {
        return look.tint * look.gain * x + x / look.gain;
    }";

#[test]
fn a_preshader_has_a_layout_a_place_and_a_budget() {
    let workspace = Workspace::with(&[("in/a.wgsl", GAIN)]);
    let layout =
        |name: &str| serde_json::from_slice::<serde_json::Value>(&workspace.read(name)).unwrap();
    workspace
        .run("opt in --passes flatten -o out --preshader pre --preshader-binding 2:5")
        .succeeds();
    let expected = serde_json::json!({
        "format": 1, "entry": "main", "size": 16,
        "inputs": [{ "name": "look", "set": 0, "binding": 0 }],
        "output": { "name": "preshader", "set": 2, "binding": 5 },
        "values": [{ "offset": 0, "type": "vec3<f32>" }, { "offset": 12, "type": "f32" }],
    });
    assert_eq!(layout("pre/a.wgsl.pre.json"), expected);
    assert!(
        workspace
            .run("check in --against out --preshader pre")
            .succeeds()
            .stderr
            .starts_with("1 passed")
    );
    workspace.run("check in --against out").exits(1);

    let run = workspace
        .run("opt in/a.wgsl --passes flatten -o a.spv --preshader p.spv --preshader-size 8")
        .succeeds();
    assert!(
        run.stderr.contains("only 8 bytes")
            && layout("p.json")["values"].as_array().unwrap().len() == 1
    );
    workspace.run("check in --passes flatten --preshader --preshader-size 8").succeeds();
    assert!(
        workspace
            .run("opt in/a.wgsl -o a.spv --preshader p.spv --preshader-binding 0:0")
            .exits(1)
            .stderr
            .contains("already has a resource at 0:0")
    );
    workspace.run("opt in/a.wgsl -o a.spv --preshader a.spv").exits(2);
    assert!(
        workspace
            .run("check --preshader a.spv in/a.wgsl")
            .exits(1)
            .stderr
            .contains("would replace")
    );
    assert!(
        workspace
            .run("run a.spv --preshader a.spv --print")
            .exits(1)
            .stderr
            .contains("this is no preshader")
    );
}

#[test]
fn a_preshader_has_one_invocation_whatever_the_workgroup_of_its_shader() {
    let optimizer = Optimizer::new().preshader(PreshaderOptions::new()).verify_each(true);
    // Only the first needs the size in its preshader, as the length of an array type.
    for (size, keeps_a_vector) in [("local_size_x_id = 0", true), ("local_size_x = 8", false)] {
        let source = format!(
            "#version 450
            layout({size}) in;
            layout(binding = 0) uniform Given {{ float angle; }};
            layout(binding = 1) buffer Data {{ float sum; }};
            shared float parts[2 * gl_WorkGroupSize.x];
            void main() {{
                parts[gl_LocalInvocationIndex] = sin(angle);
                sum = parts[0];
            }}"
        );
        let output = optimizer.compile(source.as_bytes(), Some("a.comp".as_ref())).unwrap();
        let text = planish::disassemble(&output.preshader.unwrap().words).unwrap();
        assert!(text.contains("LocalSize 1 1 1") && !text.contains("BuiltIn"), "{text}");
        assert_eq!(text.contains("OpTypeVector"), keeps_a_vector, "{text}");
    }
}

#[test]
fn the_library_evaluates_a_preshader_from_bytes() {
    let optimizer = Optimizer::new().passes("flatten").unwrap().preshader(PreshaderOptions::new());
    let preshader = optimizer.compile(GAIN.as_bytes(), None).unwrap().preshader.unwrap().runner;
    let bytes =
        |floats: [f32; 4]| floats.iter().flat_map(|float| float.to_le_bytes()).collect::<Vec<u8>>();
    assert_eq!(preshader.binding(), Some(Binding::at(0, 1)));
    assert_eq!(
        preshader.evaluate(&[(Binding::at(0, 0), bytes([1.0, 2.0, 3.0, 4.0]))].into()).unwrap(),
        bytes([4.0, 8.0, 12.0, 0.25])
    );
    assert!(
        preshader
            .evaluate(&[(Binding::at(0, 0), vec![0; 3])].into())
            .unwrap_err()
            .message()
            .contains("needs at least 16 bytes")
    );
}

#[test]
fn a_twin_is_flat_and_its_original_stays() {
    use planish::ir::{Op, text};
    let source = "
        var<private> calls: i32;
        fn sum(n: i32, x: f32) -> f32 { var s = 0.0; for (var i = 0; i < n; i++) { s += sin(x + s); } return s; }
        fn shade(x: f32) -> f32 { calls++; if x > 0.5 { return sum(3, x); } return x; }
        @fragment fn main(@location(0) x: f32) -> @location(0) f32 { return shade(x) + f32(calls); }";
    let original = Optimizer::new().read(source.as_bytes(), None).unwrap();
    let mut shader = original.clone();
    let before = text::print(&original.module);
    let [sum, shade] = ["sum", "shade"].map(|name| {
        *original
            .module
            .functions()
            .iter()
            .find(|&&f| original.module.function_name(f).unwrap_or_default() == name)
            .unwrap()
    });
    let m = &mut shader.module;
    assert!(planish::passes::add_flat_twin(m, sum, &Default::default()).is_err());
    assert_eq!(text::print(m), before);

    let twin = planish::passes::add_flat_twin(m, shade, &Default::default()).unwrap();
    let after = text::print(m);
    let added = after.strip_prefix(&before).unwrap_or_else(|| panic!("{after}"));
    assert!(
        added.contains("fn %shade_flat")
            && added.contains("select")
            && !["call ", "loop", "if "].iter().any(|word| added.contains(word)),
        "{added}"
    );
    m.walk_mut(m.body(m.entry_points[0].function), &mut |m, inst| {
        if m.op(inst) == Op::Call {
            m.args_mut(inst)[0] = twin.value();
        }
    });
    shader.words = None;
    let reports = planish::Checker::new(Optimizer::new()).compare(&original, &shader).unwrap();
    assert!(matches!(reports[0].verdict, planish::Verdict::Same { .. }));
    Optimizer::new().validate(true).write(shader.module).unwrap();
}

#[test]
fn a_preshader_declares_only_what_it_uses_and_warns_of_a_large_block() {
    let source = "#version 450
        #extension GL_EXT_shader_explicit_arithmetic_types : require
        layout(binding = 0) uniform Look { float time; double wide; };
        layout(location = 0) flat in int id;
        layout(location = 0) out vec4 colour;
        void main() {
            colour = vec4(float(int64_t(id) * 3l) + float(int8_t(id)) + float(wide * wide));
            for (int i = 0; i < COUNT; i++) colour = colour * gl_FragCoord + sin(vec4(i, 0.5 + i, -i, 0.3 + i) + time);
        }";
    let workspace = Workspace::with(&[("a.frag", source)]);
    let build = |count: u32| {
        let flags =
            "--passes promote,unroll<max=2000>,O --preshader pre.spv --preshader-size 65536";
        workspace
            .run(&format!("opt a.frag -DCOUNT={count} {flags} --validate -o a.spv"))
            .succeeds()
            .stderr
    };
    assert!(build(1100).contains("Vulkan guarantees a uniform buffer only 16384"));
    assert_eq!(build(1000), "");
    let text = workspace.run("opt pre.spv --passes= --emit ir").succeeds().text();
    let capabilities: Vec<&str> =
        text.lines().filter_map(|line| line.strip_prefix("capability ")).collect();
    assert_eq!(capabilities, ["Shader", "Float64"]);
}
