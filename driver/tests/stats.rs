//! The compiler's estimates, from RADV's null device: in `stats`, `bench` and `tune`, and when the driver fails.

mod common;

use common::{Workspace, example};
use planish::{ErrorKind, Gpu, GpuOptions, Optimizer};
use serde_json::Value as Json;
use std::time::Duration;

fn fragment(colour: &str) -> String {
    format!(
        "#version 450
         layout(location = 0) in vec4 a; layout(location = 1) in vec4 b; layout(location = 2) flat in ivec2 c[2];
         layout(location = 0) out vec4 colour; void main() {{ colour = {colour}; }}"
    )
}

fn vertex(b: &str) -> String {
    format!(
        "#version 450
         layout(location = 0) in vec4 place; layout(location = 1) in uvec2 id;
         layout(location = 0) out vec4 a; layout(location = 1) out vec4 b; layout(location = 2) flat out ivec2 c[2];
         void main() {{ gl_Position = a = place; b = {b}; c[0] = c[1] = ivec2(id); }}"
    )
}

fn kernel(value: &str) -> String {
    format!(
        "#version 450
         layout(local_size_x = 64) in;
         layout(push_constant) uniform Sizes {{ uint w, h, d; }}; layout(binding = 0) buffer Words {{ uint v[]; }};
         void main() {{ uint x = gl_GlobalInvocationID.x; v[x] = {value}; }}"
    )
}

fn report(workspace: &Workspace, arguments: &str) -> Json {
    serde_json::from_slice(&workspace.run(&format!("stats {arguments} --json -")).succeeds().stdout)
        .unwrap()
}

fn instructions(workspace: &Workspace, arguments: &str) -> u64 {
    report(workspace, arguments)["shaders"][0]["estimate"]["instructions"].as_u64().unwrap()
}

#[test]
fn each_stage_has_every_figure_on_each_chip() {
    let workspace = Workspace::with(&[
        ("in/a.comp", &kernel("x")),
        ("in/a.frag", &fragment("a")),
        ("in/a.vert", &vertex("a")),
    ]);
    let saved: Json = serde_json::from_str(include_str!("formats/stats-1.json")).unwrap();
    let keys = |it: &Json| it.as_object().unwrap().keys().cloned().collect::<Vec<_>>();
    let [navi, vega] = ["in", "in --gpu VEGA10"].map(|arguments| report(&workspace, arguments));
    assert_ne!(navi["shaders"], vega["shaders"]);
    assert_eq!((keys(&navi), &navi["format"]), (keys(&saved), &saved["format"]));
    for (row, stage) in navi["shaders"].as_array().unwrap().iter().zip(["comp", "frag", "vert"]) {
        assert_eq!(row["stage"], stage);
        assert_eq!(keys(row), keys(&saved["shaders"][0]));
        for key in keys(&saved["shaders"][0]["estimate"]) {
            assert_eq!(row["estimate"][&key].as_u64().unwrap() > 0, key != "spills", "{row}");
        }
    }
    let text = workspace.run("stats in/a.comp --assembly").succeeds().text();
    assert!(
        text.contains("s_endpgm") && text.contains("The compiler's estimate for navi21"),
        "{text}"
    );
    assert!(workspace.run("stats in --gpu voodoo").exits(2).stderr.contains("no chip `voodoo`"));
}

#[test]
fn the_driver_cannot_see_through_a_stand_in_but_links_a_real_pair() {
    let workspace = Workspace::with(&[
        ("light.frag", &fragment("a")),
        ("heavy.frag", &fragment("sin(a - b) * float(c[0].x - c[1].x)")),
        ("light.vert", &vertex("place")),
        ("heavy.vert", &vertex("sin(place) * exp(place)")),
    ]);
    // If its inputs were equal or constant, the heavy fragment shader would fold to nothing.
    assert!(instructions(&workspace, "heavy.frag") > instructions(&workspace, "light.frag") + 16);
    assert!(instructions(&workspace, "heavy.vert") > instructions(&workspace, "light.vert") + 16);
    let linked = instructions(&workspace, "--together heavy.vert light.frag");
    assert_eq!(linked, instructions(&workspace, "--together light.vert light.frag"));
}

#[test]
fn baking_and_o3_show_in_the_figures() {
    let workspace = Workspace::with(&[("a.comp", &kernel("x * w * h * d + x / w"))]);
    let cycles = |flags: &str| {
        report(&workspace, &format!("a.comp {flags}"))["shaders"][0]["estimate"]["cycles"].as_u64()
    };
    assert!(cycles("-O3") < cycles("-O"));
    assert!(
        2 * instructions(&workspace, "a.comp --uniform w=4")
            < instructions(&workspace, "a.comp -O") + 10
    );
}

#[test]
fn a_shader_that_the_driver_does_not_take_fails_alone() {
    let geometry =
        "#version 450\nlayout(points) in; layout(points, max_vertices = 1) out; void main() {}";
    let workspace = Workspace::with(&[("in/a.geom", geometry), ("in/b.comp", &kernel("x"))]);
    let run = workspace.run("stats in -j 1").exits(1);
    assert!(
        run.stderr.contains("no estimate for Geometry") && run.text().contains("b.comp"),
        "{}",
        run.stderr
    );
    let missing = workspace.with_variable("PLANISH_RADV", "nowhere.json").run("stats in").exits(1);
    assert!(missing.stderr.contains("mesa-vulkan-drivers"), "{}", missing.stderr);
}

/// The first worker starts as a real one does, and then does `fault` with its first request.
#[cfg(unix)]
fn survives(fault: &str, timeout: Duration, message: &str) {
    let real = env!("CARGO_BIN_EXE_planish");
    let script = format!(
        "#!/bin/sh\n[ -e \"$0.ran\" ] && exec '{real}' \"$@\"\n: > \"$0.ran\"\n'{real}' \"$@\" < /dev/null\nread request\n{fault}\n"
    );
    let workspace = Workspace::with(&[("text", &script)]);
    // Another process makes the program. A file that this one had open for writing could be busy in a child.
    let mut install = std::process::Command::new("install");
    assert!(
        install
            .arg(workspace.path("text"))
            .arg(workspace.path("worker"))
            .status()
            .unwrap()
            .success()
    );
    let gpu =
        Gpu::open(&GpuOptions::new().program(workspace.path("worker")).timeout(timeout)).unwrap();
    let shader = Optimizer::new().compile_file(example("rings.wgsl")).unwrap().read_back().unwrap();
    let error = gpu.compile(&shader).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Device);
    assert!(error.message().contains(message), "{error}");
    assert!(gpu.estimate(&shader).unwrap().cycles > 0);
}

#[test]
#[cfg(unix)]
fn a_crash_of_the_driver_fails_one_shader() {
    survives(
        "echo last words >&2; kill -KILL $$",
        Duration::from_secs(600),
        "crashed (signal: 9 (SIGKILL)): last words",
    );
}

#[test]
#[cfg(unix)]
fn so_does_a_hang() {
    survives("exec sleep 600", Duration::from_secs(10), "had not finished after 10s");
}

fn products() -> Workspace {
    let values = ["x * w * h * d + x / w", "x * d * w * w + x / h", "x * h * h * d + x / d"];
    let [a, b, c] = values.map(kernel);
    Workspace::with(&[("in/a.comp", &a), ("in/b.comp", &b), ("in/c.comp", &c)])
}

#[test]
fn bench_lists_the_shaders_helped_and_keeps_the_figures() {
    let workspace = products();
    let text = workspace
        .run("bench in -O -O3 --gpu --repeats 1 --json a.json --csv a.csv")
        .succeeds()
        .text();
    assert!(text.contains("Helped most by O3, in estimated cycles"), "{text}");
    let cycles = text.lines().find(|line| line.starts_with("cycles")).unwrap();
    assert!(cycles.split_whitespace().rev().take(2).eq(["0", "3"]), "{text}");
    assert!(String::from_utf8(workspace.read("a.csv")).unwrap().contains(",cycles,vgprs,"));
    assert!(workspace.run("bench --merge a.json").succeeds().text().contains(cycles));
    let again = workspace.run("bench in -O3 --gpu --repeats 1 --baseline a.json").succeeds().text();
    assert!(again.contains("on the 3 shaders that it took from both"), "{again}");
    let other = workspace.run("bench in --gpu vega10 --baseline a.json").exits(1);
    assert!(other.stderr.contains("estimates are for navi21"), "{}", other.stderr);
}

#[test]
fn tune_takes_cycles_as_a_goal() {
    let workspace = products();
    let run = workspace
        .run("tune in --passes promote,cse --goal cycles --candidates 150 --budget 10m -o a.toml")
        .succeeds();
    assert!(run.stderr.contains("for cycles, by the compiler's estimate"), "{}", run.stderr);
    assert!(
        String::from_utf8(workspace.read("a.toml")).unwrap().contains("regroup-work"),
        "{}",
        run.stderr
    );
    workspace.run("tune in --gpu navi21 -o b.toml").exits(2);
}

#[test]
fn a_loop_costs_as_many_trips_before_promotion_and_inlining_as_after() {
    let source = "#version 450
        layout(binding = 0) buffer Floats { float v[]; };
        float sum(int count) { float s = 0.0; for (int i = 0; i < count; i++) s += sin(v[i]); return s; }
        void main() { v[0] = sum(500); }";
    let workspace = Workspace::with(&[("a.comp", source)]);
    let json = workspace.run("bench a.comp -O --passes= --repeats 1 --json -").succeeds().stdout;
    let json: Json = serde_json::from_slice(&json).unwrap();
    let [optimized, plain] = [0, 1].map(|index| json["pipelines"][index]["cost"].as_u64().unwrap());
    assert!(2000 < optimized && optimized < plain, "{optimized} against {plain}");
}
