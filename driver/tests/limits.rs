//! Hostile sizes end quickly and clearly, under a cap on memory and time.

mod common;

use common::Workspace;
use planish_spirv::bytes;
use std::process::Command;

/// Runs the command with 60 seconds of CPU and 2 GB of address space, after a line of the shell's.
fn capped(workspace: &Workspace, before: &str, line: &str) -> (Option<i32>, String) {
    let script = format!("ulimit -t 60 -v 2000000; {before} exec \"$0\" {line}");
    let mut command = Command::new("bash");
    let output = command
        .args(["-c", &script, env!("CARGO_BIN_EXE_planish")])
        .current_dir(workspace.path(""))
        .output()
        .unwrap();
    (output.status.code(), String::from_utf8_lossy(&output.stderr).chars().take(2000).collect())
}

/// A compute shader of `if`s inside each other.
fn nested_spirv(depth: u32) -> Vec<u8> {
    let mut words = vec![0x0723_0203, 0x10000, 0, 10 + 2 * depth, 0];
    let mut add = |opcode: u32, operands: &[u32]| {
        words.extend([(operands.len() as u32 + 1) << 16 | opcode].iter().chain(operands))
    };
    let head: [(u32, &[u32]); 10] = [
        (17, &[1]),
        (14, &[0, 1]),
        (15, &[5, 5, 0x6d]),
        (16, &[5, 17, 1, 1, 1]),
        (19, &[1]),
        (33, &[2, 1]),
        (20, &[3]),
        (41, &[3, 4]),
        (54, &[1, 5, 0, 2]),
        (248, &[6]),
    ];
    for (opcode, operands) in head {
        add(opcode, operands);
    }
    for arm in (0..depth).map(|level| 10 + 2 * level) {
        add(247, &[arm + 1, 0]);
        add(250, &[4, arm, arm + 1]);
        add(248, &[arm]);
    }
    for level in (0..depth).rev() {
        add(249, &[11 + 2 * level]);
        add(248, &[11 + 2 * level]);
    }
    for opcode in [253, 56] {
        add(opcode, &[]);
    }
    bytes(&words)
}

#[test]
fn what_is_past_a_limit_is_refused() {
    let wgsl = format!(
        "@compute @workgroup_size(1) fn main() {{ {} {} }}",
        "if true {".repeat(100_000),
        "}".repeat(100_000)
    );
    let workspace = Workspace::with(&[
        ("deep.wgsl", &wgsl),
        ("deep.pir", &format!("fn %f() {{\n{}", "if true {\n".repeat(100_000))),
    ]);
    let binaries = [
        ("bound.spv", bytes(&[0x0723_0203, 0x10000, 0, 4_000_000_000, 0])),
        ("deep.spv", nested_spirv(100_000)),
        ("fine.spv", nested_spirv(500)),
    ];
    for (name, bytes) in binaries.iter() {
        std::fs::write(workspace.path(name), bytes).unwrap();
    }
    for (input, wanted) in [
        ("bound.spv", "over-limit"),
        ("deep.spv", "over-limit"),
        ("deep.pir", "over-limit"),
        ("deep.wgsl", "nesting"),
        ("/dev/zero", "over-limit"),
    ] {
        let (code, said) = capped(&workspace, "", &format!("opt {input} -o out.spv"));
        assert!(code == Some(1) && said.contains(wanted), "{input}: {code:?} {said}");
    }
    assert_eq!(capped(&workspace, "", "opt fine.spv -o out.spv").0, Some(0));
}

#[test]
fn a_small_shader_with_huge_arrays_is_not_executed() {
    let compute = |size: u32, declared: &str| {
        format!(
            "#version 450\nlayout(local_size_x = {size}) in;\nlayout(binding = 0) buffer W {{ int w; }};
            {declared};\nvoid main() {{ a[w] = 1; barrier(); w = a[1]; }}"
        )
    };
    let fragment = "#version 450\nlayout(location = 0) out float o;
        void main() { float a[50000000]; a[int(gl_FragCoord.x)] = 1.0; o = a[0]; }";
    let shaders = [
        ("quad.frag", fragment),
        ("group.comp", &compute(256, "int a[1000000]")),
        ("shared.comp", &compute(1, "shared int a[200000000]")),
        ("buffer.comp", &compute(1, "layout(binding = 1) buffer A { int a[200000000]; }")),
    ];
    let workspace = Workspace::with(&shaders);
    for (name, _) in shaders {
        let (code, said) = capped(&workspace, "", &format!("check {name} 1>&2"));
        assert!(code.is_some() && said.contains("too large to execute"), "{name}: {code:?} {said}");
    }
}

#[test]
fn a_call_tree_that_doubles_forty_times_keeps_some_calls() {
    let functions: String = (1..=40)
        .map(|level| format!("fn g{level}(x: f32) -> f32 {{ return g{0}(g{0}(x)); }}\n", level - 1))
        .collect();
    let source = format!(
        "fn g0(x: f32) -> f32 {{ return sin(x); }}\n{functions}@fragment fn main(@location(0) x: f32) -> @location(0) f32 {{ return g40(x); }}"
    );
    let workspace = Workspace::with(&[("a.wgsl", &source)]);
    let (code, said) = capped(&workspace, "", "opt a.wgsl -o a.spv");
    assert!(code == Some(0) && said.contains("some calls were kept"), "{code:?} {said}");
    assert!(workspace.read("a.spv").len() < 1 << 16, "{}", workspace.read("a.spv").len());
}

#[test]
fn a_write_that_fails_leaves_the_old_output() {
    let workspace = Workspace::with(&[("out/a.spv", "old")]);
    let shader = common::example("raymarch.frag");
    workspace.run(&format!("opt {shader} -o in.spv")).succeeds();
    let (code, said) = capped(&workspace, "trap '' XFSZ; ulimit -f 1;", "opt in.spv -o out/a.spv");
    assert!(code == Some(1) && said.contains("cannot write"), "{said}");
    assert_eq!(
        (workspace.files("out"), workspace.read("out/a.spv")),
        (vec!["a.spv".into()], b"old".into())
    );
    assert_eq!(capped(&workspace, "", "opt in.spv >/dev/full").0, Some(1));
    assert_eq!(
        capped(&workspace, "exec > >(true); sleep 0.1;", "opt in.spv --emit ir"),
        (Some(0), String::new())
    );
}

#[test]
fn a_process_that_is_killed_while_it_writes_leaves_nothing_behind() {
    let workspace = Workspace::with(&[("out/a.spv", "old")]);
    workspace.run(&format!("opt {} -o in.spv", common::example("raymarch.frag"))).succeeds();
    for name in ["a.spv", "new.spv"] {
        // The signal for too large a file ends the process at a known point: after the first kilobyte.
        let (code, _) =
            capped(&workspace, "ulimit -c 0 -f 1;", &format!("opt in.spv -o out/{name}"));
        assert_eq!(
            (code, workspace.files("out"), workspace.read("out/a.spv")),
            (None, vec!["a.spv".into()], b"old".into())
        );
    }
}

/// With a byte-order mark and CRLF, as UTF-8 and as both kinds of UTF-16; and as Latin-1.
fn as_people_save(text: &str) -> [Vec<u8>; 4] {
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    [
        marked.clone().into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.chars().map(|c| c as u8).collect(),
    ]
}

#[test]
fn text_may_be_saved_in_any_way_under_any_name() {
    let workspace = Workspace::with(&[]);
    for name in ["raymarch.frag", "rings.wgsl", "tonemap.frag.hlsl"] {
        let text = std::fs::read_to_string(common::example(name)).unwrap().replacen(
            '\n',
            " // caf\u{e9}\n",
            1,
        );
        let clean = workspace.run(&format!("opt {}", common::example(name))).succeeds().stdout;
        let odd = format!("-o \u{e9}t\u{e9} {}", name.to_uppercase());
        for form in as_people_save(&text) {
            std::fs::write(workspace.path(&odd), form).unwrap();
            assert!(
                workspace.run_args(&["opt", "--", &odd], b"").succeeds().stdout == clean,
                "{name}"
            );
        }
    }
}

#[test]
fn so_may_configs_and_effect_programs() {
    let workspace = Workspace::with(&[]);
    let cases = [
        (
            "format = 1 # caf\u{e9}\npasses = \"cse,dce\"\n",
            "opt --print-pipeline --config",
            "cse,dce",
        ),
        ("// caf\u{e9}\nosc(17)\n.out(o0)\n", "render --emit graph", "17"),
    ];
    for (text, command, wanted) in cases {
        let name = "\u{c9}T\u{c9} 1.TXT";
        let command = command.split(' ');
        let run = |bytes: Vec<u8>| {
            std::fs::write(workspace.path(name), bytes).unwrap();
            let args: Vec<&str> = command.clone().chain([name]).collect();
            String::from_utf8(workspace.run_args(&args, b"").succeeds().stdout).unwrap()
        };
        let clean = run(text.into());
        assert!(clean.contains(wanted), "{clean}");
        for form in as_people_save(text) {
            assert_eq!(run(form), clean);
        }
    }
}
