//! What makes a trial of `planish check` count, where its inputs come from, and what is reported.

mod common;

use common::{Run, Workspace};
use serde_json::Value as Json;

fn kernel(statements: &str) -> String {
    format!(
        "#version 450
layout(local_size_x = 4) in;
layout(push_constant) uniform Push {{ uint size; uint mode; float scale; }};
layout(binding = 0) buffer Words {{ uint w[]; }};
void main() {{
uint i = gl_GlobalInvocationID.x;
{statements}
}}"
    )
}

fn compare(before: &str, after: &str, flags: &str) -> Run {
    Workspace::with(&[("a.comp", &kernel(before)), ("b.comp", &kernel(after))])
        .run(&format!("check a.comp --against b.comp{flags}"))
}

const RARE: &str = "w[i] = 9;\nif (mode == 0xc0ffee) {\nw[i] = 10;\n}";

#[test]
fn a_shader_that_writes_nothing_is_skipped_and_never_passed() {
    for idle in ["", "w[i] = w[i];", "if (size * size == 2) w[i] = 9;"] {
        let run = compare(idle, "", "").succeeds();
        assert_eq!(
            run.text(),
            "skipped a.comp: no trial changed an output to a defined value\n",
            "{idle}"
        );
        assert!(run.stderr.starts_with("0 passed, 0 differed, 1 skipped"), "{}", run.stderr);
        assert!(compare(idle, "", " --fail-on-skip").exits(1).stderr.contains("--fail-on-skip"));
    }
    compare("w[i] = 9;", "w[i] = 9;", " --fail-on-skip").succeeds();
}

#[test]
fn an_output_that_is_never_defined_is_no_evidence() {
    let falling_edges = "#version 450
layout(location = 0) out float shade;
void main() { shade = smoothstep(gl_FragCoord.y + 1.0, gl_FragCoord.y, gl_FragCoord.x); }";
    let run = Workspace::with(&[("a.frag", falling_edges)]).run("check a.frag -O").succeeds();
    assert_eq!(run.text(), "skipped a.frag: no trial changed an output to a defined value\n");
}

#[test]
fn a_change_within_the_tolerance_is_no_evidence() {
    let nudge = |statement: &str| {
        format!(
            "#version 450\nlayout(binding = 0) buffer B {{ float x; }};\nvoid main() {{ {statement} }}"
        )
    };
    let workspace = Workspace::with(&[("a.comp", &nudge("x += 1e-5;")), ("b.comp", &nudge(""))]);
    assert!(
        workspace.run("check a.comp --against b.comp").succeeds().text().starts_with("skipped")
    );
    workspace.run("check a.comp --against b.comp --no-fast-math").exits(1);
}

#[test]
fn a_value_that_would_be_excused_is_no_evidence() {
    let overflowing = "#version 450
        layout(binding = 0) buffer B { float x; };
        void main() { x = (x * x + 2) * 3e38; }";
    let workspace = Workspace::with(&[("a.comp", overflowing)]);
    let line = "check a.comp --against a.comp --fail-on-skip";
    assert!(workspace.run(line).exits(1).text().starts_with("skipped"));
    workspace.run(&format!("{line} --no-fast-math")).succeeds();
}

#[test]
fn the_search_reaches_what_small_numbers_do_not() {
    let guards = [
        "size >> 20 > i",
        "mode == 0xc0ffee",
        "mode == 7919 && size == 104729",
        "int(size) < -1000",
        "scale > 999.0 && scale < 1300.0",
        "w[i + 8] > 0x80000000u",
        "gl_WorkGroupID.z >= 2",
    ];
    for guard in guards {
        let before = format!("w[i] = 9; if ({guard}) w[i] = 10;");
        let report = compare(&before, "w[i] = 9;", "").exits(1).text();
        assert!(report.contains("10 before, 9 after"), "{guard}: {report}");
    }
    compare(RARE, "w[i] = 9;", " --search 0").succeeds();
}

#[test]
fn the_search_lengthens_buffers_and_mends_constants_that_do_not_fit() {
    let tiled = |value: &str| {
        format!(
            "#version 450
            layout(local_size_x_id = 0) in;
            layout(constant_id = 1) const uint TILE = 16;
            layout(binding = 0) buffer Words {{ uint w[]; }};
            shared uint tile[TILE];
            void main() {{
                uint step = gl_WorkGroupSize.x / 32;
                for (uint i = gl_LocalInvocationIndex % 2; i < 32; i += step) tile[i] = i;
                barrier();
                w[50000 + gl_LocalInvocationIndex] = tile[30 + gl_LocalInvocationIndex % 2] + {value};
            }}"
        )
    };
    let workspace = Workspace::with(&[("a.comp", &tiled("1")), ("b.comp", &tiled("2"))]);
    let report = workspace.run("check a.comp --against b.comp --steps 100000").exits(1).text();
    assert!(report.contains("w[50000]: 31 before, 32 after"), "{report}");
}

#[test]
fn a_stray_write_far_from_all_others_is_seen() {
    let far = "w[i] = 9; w[70000] = w[70000];";
    let report = compare(far, "w[i] = 9; w[69000] = 1234567;", "").exits(1).text();
    assert!(report.contains("w[69000]") && report.contains("1234567 after"), "{report}");
}

#[test]
fn unreached_lines_are_listed_and_can_fail_the_check() {
    let run = compare(RARE, RARE, " --search 0").succeeds();
    assert_eq!(
        run.text(),
        "partial a.comp: passed, and reached 3 of 4 blocks (75%)\n  never reached: a.comp:9\n"
    );
    compare(RARE, RARE, " --search 0 --min-coverage 75%").succeeds();
    let short = compare(RARE, RARE, " --search 0 --min-coverage 0.76").exits(1);
    assert!(short.stderr.contains("--min-coverage fails 1 entry point"), "{}", short.stderr);
    assert_eq!(compare(RARE, RARE, " --min-coverage 1").succeeds().text(), "");
    compare("", "", " --min-coverage 0.5").exits(1);
    compare(RARE, RARE, " --min-coverage 90").exits(2);
}

#[test]
fn the_users_own_inputs_are_a_further_trial() {
    let hidden = "w[i] = 9; if (mode * 0x9e3779b9u == w[4]) w[i] = 10;";
    let workspace =
        Workspace::with(&[("a.comp", &kernel(hidden)), ("b.comp", &kernel("w[i] = 9;"))]);
    let words = [0, 0, 0, 0, 77u32.wrapping_mul(0x9e37_79b9), 0];
    std::fs::write(workspace.path("w.bin"), words.map(u32::to_le_bytes).concat()).unwrap();
    let line = "check a.comp --against b.comp --buffer Words=w.bin";
    let report = workspace.run(&format!("{line} --set mode=77")).exits(1).text();
    assert!(report.contains("with the given input") && report.contains("mode = 77"), "{report}");

    let unknown = workspace.run(&format!("{line} --set mood=77")).exits(1);
    assert!(unknown.stderr.contains("mood") && unknown.stderr.contains("1 file failed"));
    let faulting = workspace.run(&format!("{line} --groups 2")).exits(1);
    assert!(faulting.stderr.contains("the given inputs cannot be tried"), "{}", faulting.stderr);
}

#[test]
fn saved_inputs_show_the_difference_again() {
    let workspace = Workspace::with(&[("a.comp", &kernel(RARE)), ("b.comp", &kernel("w[i] = 9;"))]);
    workspace.run("check a.comp --against b.comp --save-inputs saved").exits(1);
    let load = "--load-inputs saved/a.comp.inputs.json";
    workspace.run(&format!("check a.comp --against b.comp --search 0 {load}")).exits(1);
    for device in ["interpreter", "lavapipe"] {
        let printed =
            workspace.run(&format!("run a.comp --device {device} {load}")).succeeds().text();
        assert!(printed.contains("10, 10, 10, 10"), "{printed}");
    }
}

const TINTED: &str = "#version 450
layout(constant_id = 3) const int STEP = 1;
layout(binding = 0) uniform Look { float gain; };
layout(binding = 1) uniform sampler2D picture;
layout(location = 0) in float offset;
layout(location = 0) out float shade;
void main() { shade = gain * texture(picture, vec2(0.75, 0.5)).r + offset + STEP; }";

#[test]
fn inputs_of_version_1_load_however_they_were_saved() {
    let stored = include_str!("formats/inputs-1.json");
    let utf16 = "\u{feff}".encode_utf16().chain(stored.encode_utf16()).flat_map(u16::to_le_bytes);
    let workspace = Workspace::with(&[("a.frag", TINTED)]);
    let run = |bytes: &[u8]| {
        std::fs::write(workspace.path("in.json"), bytes).unwrap();
        workspace.run("run a.frag --device interpreter --print --load-inputs in.json")
    };
    for bytes in [stored.into(), stored.replace('\n', "\r\n").into(), utf16.collect::<Vec<_>>()] {
        let printed = run(&bytes).succeeds().text();
        assert!(printed.ends_with(" 46.5\n"), "{printed}");
    }
    let damages = [
        ("\"format\": 1", "\"format\": 2", "format 2"),
        ("\"bits\": 32", "\"bits\": 24", "do not fit"),
        ("\"layers\": 1", "\"layers\": 4000000000", "do not fit"),
        ("0:0", "0;0", "SET:BINDING"),
        ("nearest", "closest", "none of"),
        ("\"subgroup_size\": 32", "\"subgroup_size\": 0", "power of two"),
        ("vertices", "corners", "no file of inputs"),
    ];
    for (from, to, message) in damages {
        let failed = run(stored.replace(from, to).as_bytes()).exits(1);
        assert!(failed.stderr.contains(message), "{}", failed.stderr);
    }
}

#[test]
fn the_json_report_keeps_to_version_1() {
    let workspace = Workspace::with(&[
        ("in/broken.comp", "void"),
        ("in/differs.comp", &kernel("w[0] = 9;")),
        ("in/idle.comp", &kernel("")),
        ("in/partial.comp", &kernel(RARE)),
        ("out/differs.comp", &kernel("w[0] = 8;")),
        ("out/idle.comp", &kernel("")),
        ("out/partial.comp", &kernel(RARE)),
    ]);
    let line = "check in --against out --search 0 --trials 2 --json";
    let printed = workspace.run(&format!("{line} -")).exits(1).stdout;
    workspace.run(&format!("{line} report.json")).exits(1);
    assert_eq!(printed, workspace.read("report.json"));
    let mut report: Json = serde_json::from_slice(&printed).unwrap();
    // The words of that error are glslang's.
    assert!(report["files"][0]["error"].is_string());
    report["files"][0]["error"] = "...".into();
    assert_eq!(
        report,
        serde_json::from_str::<Json>(include_str!("formats/check-1.json")).unwrap(),
        "{report:#}"
    );

    for input in ["in/idle.comp", "out/idle.comp"] {
        assert!(workspace.run(&format!("{line} {input}")).exits(2).stderr.contains("JSON report"));
    }
}

#[test]
fn undefined_behaviour_that_a_change_introduces_is_a_difference() {
    let changes = [
        (
            "w[i] = 1; if (abs(scale) < 99.0) w[i] = uint(int(scale * 1e7));",
            "int whole = int(scale * 1e7); w[i] = abs(scale) < 99.0 ? uint(whole) : 1;",
            "converted to an integer that cannot hold it",
        ),
        (
            "w[i] = 9; if (mode < 32u) { if ((size >> mode) != 0u) w[i] = 10; }",
            "bool low = mode < 32u, set = (size >> mode) != 0u; w[i] = 9; if (low && set) w[i] = 10;",
            "poison from a shift",
        ),
    ];
    for (guarded, speculated, message) in changes {
        for flags in [" --fail-on-skip", " --fail-on-skip --no-fast-math"] {
            let report = compare(guarded, speculated, flags).exits(1).text();
            assert!(report.contains("it ran before") && report.contains(message), "{report}");
            compare(speculated, guarded, flags).succeeds();
        }
    }
    let selected = "uint shifted = size >> mode; w[i] = mode < 32u ? shifted : 9;";
    compare("w[i] = 9; if (mode < 32u) w[i] = size >> mode;", selected, " --fail-on-skip")
        .succeeds();
}

#[test]
fn a_shader_that_never_ends_is_skipped() {
    let endless = "#version 450
        layout(location = 0) out float shade;
        void main() { bool unset; shade = 1; if (unset) shade = 2; while (true) {} }";
    let workspace =
        Workspace::with(&[("a.frag", endless), ("b.comp", &kernel("w[i] = 9; while (true) {}"))]);
    let run = workspace.run("check a.frag b.comp -O --steps 20000 --search 200000").succeeds();
    assert!(run.stderr.starts_with("0 passed, 0 differed, 2 skipped"), "{}", run.stderr);
}

#[test]
fn subgroups_are_tried_at_several_sizes() {
    let summing = |sum: &str| {
        format!(
            "#version 450
            #extension GL_KHR_shader_subgroup_arithmetic : require
            layout(local_size_x = 64) in;
            layout(binding = 0) buffer Words {{ uint w[]; }};
            void main() {{ w[gl_LocalInvocationIndex] = {sum}; }}"
        )
    };
    let workspace = Workspace::with(&[
        ("a.comp", &summing("subgroupAdd(1)")),
        ("right.comp", &summing("min(gl_SubgroupSize, 64)")),
        ("wrong.comp", &summing("32")),
    ]);
    workspace.run("check a.comp --against right.comp --fail-on-skip").succeeds();
    let report = workspace.run("check a.comp --against wrong.comp").exits(1).text();
    assert!(report.contains("the size of a subgroup = 64"), "{report}");
    let printed =
        workspace.run("run a.comp --device interpreter --subgroup-size 4").succeeds().text();
    assert!(printed.contains("= 4, 4, 4"), "{printed}");
}

#[test]
fn resources_that_have_changed_places_are_matched_by_name() {
    let copying = |from: u32, to: u32, statement: &str| {
        format!(
            "#version 450
            layout(binding = {from}) buffer Source {{ uint source; }};
            layout(binding = {to}) buffer Target {{ uint target; }};
            void main() {{ {statement} }}"
        )
    };
    let workspace = Workspace::with(&[
        ("a.comp", &copying(0, 1, "target = source + 9;")),
        ("moved.comp", &copying(1, 0, "target = source + 9;")),
        ("wrong.comp", &copying(1, 0, "source = target + 9;")),
    ]);
    workspace.run("check a.comp --against moved.comp --fail-on-skip").succeeds();
    workspace.run("check a.comp --against wrong.comp").exits(1);
}

#[test]
fn each_of_many_entry_points_is_judged_as_if_it_were_alone() {
    let module = |wrong: usize| {
        let entry = |n: usize| {
            let addend = n + usize::from(n == wrong);
            format!(
                "@compute @workgroup_size({}) fn e{n}(@builtin(local_invocation_index) i: u32) {{ w[i] = other[0] + {addend}u + 9u; }}\n",
                1 + n % 3
            )
        };
        "@group(0) @binding(1) var<storage> other: array<u32, 2>;
        @group(0) @binding(0) var<storage, read_write> w: array<u32, 4>;\n"
            .to_owned()
            + &(0..300).map(entry).collect::<String>()
    };
    let workspace = Workspace::with(&[("a.wgsl", &module(usize::MAX)), ("b.wgsl", &module(200))]);
    let all = workspace.run("check a.wgsl --against b.wgsl --trials 2 --search 0").exits(1);
    assert!(all.stderr.starts_with("299 passed, 1 differed"), "{}", all.stderr);
    let alone = workspace.run("check a.wgsl --against b.wgsl --entry e200").exits(1);
    assert_eq!(all.text().replace(" (e200)", ""), alone.text());
}
