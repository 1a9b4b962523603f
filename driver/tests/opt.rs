//! `planish opt`, as a user runs it.

mod common;

use common::{Workspace, example};
use std::fs;

const SHADER: &str =
    "@fragment fn main(@location(0) x: f32) -> @location(0) vec4f { return vec4f(x / 4.0); }";

#[test]
fn a_folder_is_mirrored() {
    let w = Workspace::with(&[("in/a/x.wgsl", SHADER), ("in/notes.txt", "no shader")]);
    w.run("opt in/a/x.wgsl -o in/b/y.spv").succeeds();
    let run = w.run("opt in -o out --validate").succeeds();
    assert_eq!(w.files("out"), ["a/x.wgsl.spv", "b/y.spv"]);
    assert!(run.stdout.is_empty() && run.stderr.contains("optimized 2 shaders"));
}

#[test]
fn an_output_folder_inside_the_input_is_not_searched() {
    let w = Workspace::with(&[("x.wgsl", SHADER)]);
    for _ in 0..2 {
        drop(w.run("opt . -o out").succeeds());
    }
    assert_eq!(w.files("out"), ["x.wgsl.spv"]);
}

#[test]
fn output_is_the_same_for_any_number_of_jobs() {
    let w = Workspace::with(&[]);
    for (jobs, out) in [(1, "a"), (1, "b"), (7, "c")] {
        w.run_args(&["opt", &example(""), "-o", out, "-j", &jobs.to_string()], b"").succeeds();
    }
    assert!(w.files("a").len() > 2);
    for file in w.files("a") {
        let [a, b, c] = ["a", "b", "c"].map(|out| w.read(&format!("{out}/{file}")));
        assert!(a == b && b == c, "{file}");
    }
}

#[test]
fn a_bad_file_fails_alone_and_damages_nothing() {
    let w = Workspace::with(&[
        ("in/good.wgsl", SHADER),
        ("in/text.spv", "hello"),
        ("in/empty.spv", ""),
        ("out/cut.spv", "precious"),
    ]);
    let whole = w.run("opt in/good.wgsl").succeeds().stdout;
    fs::write(w.path("in/cut.spv"), &whole[..whole.len() - 8]).unwrap();
    let run = w.run("opt in missing.spv -o out").exits(1);
    let errors: Vec<&str> = run.stderr.split("error[").skip(1).collect();
    let expected = [
        ("cut.spv", "truncated"),
        ("empty.spv", "empty"),
        ("text.spv", "not SPIR-V"),
        ("missing.spv", "cannot read"),
    ];
    assert_eq!(errors.len(), expected.len(), "{}", run.stderr);
    for (error, (file, cause)) in errors.iter().zip(expected) {
        assert!(error.contains(file) && error.contains(cause), "{error}");
    }
    assert_eq!(w.files("out"), ["cut.spv", "good.wgsl.spv"]);
    assert_eq!(w.read("out/cut.spv"), b"precious");
}

#[test]
fn two_inputs_never_share_an_output() {
    let w = Workspace::with(&[("a/x.wgsl", SHADER), ("b/x.wgsl", SHADER)]);
    assert!(w.run("opt a b -o out").exits(1).stderr.contains("is already the output of a/x.wgsl"));
}

#[test]
fn standard_input_and_output_carry_a_shader() {
    let w = Workspace::with(&[]);
    let binary = w.run_args(&["opt", "-", "--passes", ""], SHADER.as_bytes()).succeeds().stdout;
    assert!(
        w.run_args(&["opt", "-", "--emit", "spvasm"], &binary).succeeds().text().contains("OpFMul")
    );
    assert!(
        w.run_args(&["opt", "-", "--emit", "ir", "--no-fast-math"], &binary)
            .succeeds()
            .text()
            .contains("fdiv")
    );
}

#[test]
fn the_name_of_the_output_picks_its_format() {
    let w = Workspace::with(&[("x.wgsl", SHADER)]);
    w.run("opt x.wgsl -Os -o x.pir").succeeds();
    assert!(w.read("x.pir").starts_with(b"planish 1\n"));
    w.run("opt x.pir --validate -o x.spv").succeeds();
}

#[test]
fn bad_usage_exits_with_2() {
    let w = Workspace::with(&[("x.wgsl", SHADER)]);
    let stderr = w.run("opt x.wgsl --passes fold,inlin").exits(2).stderr;
    assert!(stderr.contains("^^^^^") && stderr.contains("did you mean `inline`?"), "{stderr}");
    for line in [
        "opt",
        "opt .",
        "opt x.wgsl -O -Os",
        "opt x.wgsl -j 0",
        "opt x.wgsl --target gpu",
        "opt x.wgsl --print-after x",
    ] {
        w.run(line).exits(2);
    }
}

#[test]
fn passes_can_be_listed_watched_and_timed() {
    let w = Workspace::with(&[("x.wgsl", SHADER)]);
    let list = w.run("passes").succeeds().text();
    assert!(planish::passes::Pass::all().iter().all(|pass| list.contains(pass.summary())));
    let stderr =
        w.run("opt x.wgsl --passes dce,fold --print-after fold --time-passes").succeeds().stderr;
    assert!(
        stderr.contains("; x.wgsl after fold")
            && !stderr.contains("after dce")
            && stderr.contains("fmul")
    );
    assert!(stderr.lines().any(|line| line.starts_with("dce ")), "{stderr}");

    let stderr = w.run("opt x.wgsl -O --print-after cse").succeeds().stderr;
    assert!(
        stderr.contains("; x.wgsl after simplify") && !stderr.contains("after dce"),
        "{stderr}"
    );
}

#[test]
fn the_prepare_step_of_each_format_can_be_watched() {
    // Only IR text can leave two loops with one jump. For the others `prepare` makes two of it.
    let far_exit = "entry GLCompute %main \"main\"
        mode %main LocalSize 1, 1, 1
        fn %main() {
          loop<outer> {
            loop { exit<outer> } continuing { next }
            continue
          } continuing { next }
          return
        }";
    let w = Workspace::with(&[("x.pir", far_exit)]);
    for (format, keeps_far_exit) in [("spvasm", false), ("wgsl", false), ("ir", true)] {
        let line = format!("opt x.pir --passes compact --emit {format} --verify-each");
        let stderr = w.run(&format!("{line} --print-after all")).succeeds().stderr;
        let (before, after) = stderr.split_once("; x.pir after prepare").unwrap();
        assert!(before.contains("exit<"), "{before}");
        assert_eq!(after.contains("exit<"), keeps_far_exit, "{after}");
        let alone = w.run(&format!("{line} --print-after prepare")).succeeds().stderr;
        assert!(alone.starts_with("; x.pir after prepare"), "{alone}");
    }
}

#[test]
fn names_and_lines_stay_unless_stripped() {
    let w = Workspace::with(&[("x.wgsl", SHADER)]);
    for (flags, kept) in [("-g", true), ("-g --strip-debug", false)] {
        let text = w.run(&format!("opt x.wgsl --emit spvasm --validate {flags}")).succeeds().text();
        assert_eq!([text.contains("OpName"), text.contains("OpLine")], [kept; 2]);
    }
}

#[test]
fn the_version_is_kept_unless_another_is_asked_for() {
    let w = Workspace::with(&[("x.wgsl", SHADER)]);
    w.run("opt x.wgsl --target-env vulkan1.0 -o x.spv").succeeds();
    assert_eq!(w.run("opt x.spv").succeeds().stdout[5], 0);
    assert_eq!(w.run("opt x.spv --target-env vulkan1.2 --validate").succeeds().stdout[5], 5);
}

#[test]
fn glsl_and_hlsl_take_stage_entry_macros_and_includes() {
    let glsl = "#version 330\n#extension GL_GOOGLE_include_directive : require\n#include \"gain.h\"\n\
                uniform float level; out vec4 colour; void main() { colour = vec4(level + GAIN * STEP); }";
    let hlsl = "#include \"gain.h\"\nfloat4 shade() : SV_Target { return GAIN * STEP; }";
    let w = Workspace::with(&[
        ("a.glsl", glsl),
        ("b.hlsl", hlsl),
        ("lib/gain.h", "#define GAIN 1.5\n"),
    ]);
    for line in ["opt a.glsl --stage frag", "opt b.hlsl --entry shade"] {
        assert!(
            w.run(&format!("{line} -I lib -D STEP=5.0 --emit ir --validate"))
                .succeeds()
                .text()
                .contains("7.5")
        );
    }
    assert!(w.run("opt a.glsl").exits(1).stderr.contains("--stage"));
    assert!(w.run("opt b.hlsl -I lib -DSTEP").exits(1).stderr.contains("--entry"));
}

#[test]
fn a_source_error_shows_its_line() {
    let w = Workspace::with(&[
        ("x.frag", "#version 450\nvoid main() {\n  oops = 1;\n}\n"),
        ("x.wgsl", "fn f() {\n  oops = 1;\n}\n"),
    ]);
    for (file, place) in [("x.frag", "x.frag:3"), ("x.wgsl", "x.wgsl:2")] {
        let stderr = w.run(&format!("opt {file}")).exits(1).stderr;
        assert!(stderr.contains(place) && stderr.contains("oops = 1;"), "{stderr}");
    }
}

#[test]
fn a_missing_tool_is_named_with_its_package() {
    let w = Workspace::with(&[("x.frag", "#version 450\nvoid main() {}\n"), ("x.wgsl", SHADER)])
        .with_variable("PATH", "");
    w.run("opt x.wgsl").succeeds();
    assert!(w.run("opt x.frag").exits(1).stderr.contains("glslang-tools"));
    if !cfg!(feature = "bundled") {
        assert!(w.run("opt x.wgsl --validate").exits(1).stderr.contains("apt install spirv-tools"));
    }
}

#[test]
fn the_validator_can_refuse() {
    // Only the validator knows that a ballot is a vector.
    let text = "entry Fragment %main \"main\"\nmode %main OriginUpperLeft\nfn %main() {
        %bit: u32 = opaque OpGroupNonUniformBallotFindLSB, 3u, 1u\nreturn\n}\n";
    let w = Workspace::with(&[("x.pir", text)]);
    assert!(w.run("opt x.pir --validate -o x.spv").exits(1).stderr.contains("spirv-val rejects"));
    assert_eq!(w.files("."), ["x.pir"]);
}

#[cfg(unix)]
#[test]
fn a_replaced_file_keeps_its_links_and_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let w = Workspace::with(&[("x.wgsl", SHADER), ("real.spv", "old")]);
    fs::set_permissions(w.path("real.spv"), fs::Permissions::from_mode(0o640)).unwrap();
    symlink("real.spv", w.path("link.spv")).unwrap();
    w.run("opt x.wgsl -o link.spv").succeeds();
    assert!(w.path("link.spv").is_symlink() && w.read("real.spv").len() > 20);
    assert_eq!(fs::metadata(w.path("real.spv")).unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn a_fixed_specialization_constant_folds_away() {
    let shader = "#version 450
        layout(constant_id = 1) const int N = 2; layout(constant_id = 2) const int M = 5; const int TWICE = 2 * N;
        layout(local_size_x_id = 3) in; layout(binding = 0) buffer B { int words[]; }; shared int tile[TWICE];
        void main() { tile[words[1]] = TWICE * 7 + M; words[0] = tile[words[1]] + int(gl_WorkGroupSize.x); }";
    let workspace = Workspace::with(&[("a.comp", shader)]);
    let run =
        workspace.run("opt a.comp --spec N=3 --spec 3=1 --spec 9=1 --validate -o a.pir").succeeds();
    let text = String::from_utf8(workspace.read("a.pir")).unwrap();
    assert!(
        run.stderr.contains("no specialization constant `9`")
            && text.matches("SpecId").count() == 1,
        "{text}"
    );
    let run =
        workspace.run("run a.pir --device interpreter --spec 2=100 --set words=0,5").succeeds();
    assert!(run.text().contains("143"), "{}", run.text());
    for wrong in ["N=0", "1=x"] {
        workspace.run(&format!("opt a.comp --spec {wrong} -o b.spv")).exits(1);
    }
}

#[test]
fn a_shell_gets_completions() {
    assert!(
        Workspace::with(&[]).run("completions bash").succeeds().text().contains("--bisect-limit")
    );
}
