//! `planish reduce`, on faults that plugins and the user's own commands show.

use super::shipped;
use crate::common::{Run, Workspace};

/// A kernel of some hundreds of instructions, with one subtraction deep inside.
fn kernel(condition: &str) -> String {
    let step = |n: usize| {
        format!("if (sum > {n}u) sum = sum * 3u + w[{n}]; else total += sqrt(f[{n}] * f[i]);\n")
    };
    let steps = |range: std::ops::Range<usize>| range.map(step).collect::<String>();
    format!(
        "#version 450
        layout(local_size_x = 2) in;
        layout(constant_id = 0) const uint TRIPS = 3;
        layout(push_constant) uniform Push {{ uint unused[3]; uint mode; uint bias; }};
        layout(binding = 0) buffer Words {{ uint w[]; }};
        layout(binding = 1) buffer Floats {{ float f[]; }};
        uint gap(uint a, uint b) {{ return {condition} ? a - b : a; }}
        void main() {{
            uint i = gl_GlobalInvocationID.x, sum = w[i];
            float total = 0;
            {}
            for (uint trip = 0; trip < TRIPS; trip++) sum += gap(sum, bias + trip);
            {}
            w[i + 40] = sum;
            f[i + 40] = total;
        }}",
        steps(0..12),
        steps(12..24)
    )
}

fn reduce(workspace: &Workspace, flags: &[&str]) -> Run {
    let plugin = format!("--plugin={}", shipped("samples"));
    workspace.run_args(&[&["reduce", "a.comp", &plugin], flags].concat(), b"")
}

/// Runs the command that `reduce` has printed.
fn repeat(workspace: &Workspace, reduced: &Run) -> Run {
    let words = shlex::split(&reduced.text()).unwrap();
    assert_eq!(words[..2], ["planish", "check"]);
    workspace.run_args(&words[1..].iter().map(String::as_str).collect::<Vec<_>>(), b"")
}

/// The lines of a module's assembly. It must be valid.
fn instructions(workspace: &Workspace, file: &str) -> Vec<String> {
    let args = ["opt", file, "--passes=", "--validate", "--emit", "spvasm"];
    let text = workspace.run_args(&args, b"").succeeds().text();
    text.lines().filter(|line| line.contains("Op")).map(Into::into).collect()
}

#[test]
fn a_difference_comes_down_to_the_wrong_pass_and_a_few_instructions() {
    let workspace = Workspace::with(&[("a.comp", &kernel("mode == 0xabcdef"))]);
    let reduced =
        reduce(&workspace, &["--passes", "O,sample-swap,Os", "--no-fast-math"]).succeeds();
    assert_eq!(shlex::split(&reduced.text()).unwrap()[3], "--passes=sample-swap");
    assert!(reduced.stderr.contains("reduced to") && reduced.stderr.contains("and 1 pass,"));
    let left = instructions(&workspace, "reduced.spv");
    assert!(left.len() < 40 && left.iter().any(|line| line.contains("OpISub")), "{left:#?}");
    let again = repeat(&workspace, &reduced).exits(1);
    assert!(
        again.text().contains("first after `sample-swap`") && again.stderr.contains("bit for bit")
    );
}

#[test]
fn an_error_stays_the_same_error() {
    let workspace = Workspace::with(&[("a.comp", &kernel("true"))]);
    let reduced = reduce(&workspace, &["--passes", "O,sample-panic", "-o", "small.spv"]).succeeds();
    assert!(instructions(&workspace, "small.spv").len() < 15);
    assert!(repeat(&workspace, &reduced).exits(1).stderr.contains("it panicked"));

    let endless = kernel("true").replace("trip < TRIPS", "trip < mode");
    let workspace = Workspace::with(&[("a.comp", &endless)]);
    let reduced = reduce(&workspace, &["--target", "flat"]).succeeds();
    assert!(instructions(&workspace, "reduced.spv").len() < 50);
    assert!(repeat(&workspace, &reduced).exits(1).stderr.contains("unbounded-loop"));
}

#[cfg(unix)]
#[test]
fn the_users_command_decides_and_may_be_told_the_pipeline() {
    let script = "case $2 in *sroa*) spirv-dis \"$1\" | grep -q Sqrt ;; *) exit 1 ;; esac";
    let workspace = Workspace::with(&[("a.comp", &kernel("true")), ("test.sh", script)]);
    let reduced = reduce(&workspace, &["-O", "--test", "sh test.sh {} {passes}"]).succeeds();
    assert_eq!(reduced.text(), "sh test.sh reduced.spv sroa\n");
    let left = instructions(&workspace, "reduced.spv");
    assert!(left.len() < 35 && left.iter().any(|line| line.contains("Sqrt")), "{left:#?}");
}

#[test]
fn what_cannot_be_reduced_is_refused() {
    let workspace = Workspace::with(&[("a.comp", &kernel("true"))]);
    workspace.run("opt a.comp -o a.spv").succeeds();
    let refusals: [(&[&str], i32, &str); 7] = [
        (&["-O", "--search", "0"], 1, "nothing to reduce"),
        (&["--test", "false"], 1, "does not exit with 0"),
        (&["--test", "sh -c 'exec sleep 100'", "--timeout", "1ms"], 1, "does not exit with 0"),
        (&["--test", "no-such-program"], 1, "cannot run `no-such-program`"),
        (&["--test", "true", "-O"], 2, "{passes}"),
        (&["--test", "true", "--no-fast-math"], 2, "does not use --no-fast-math"),
        (&["-o", "a.comp"], 2, ".spv"),
    ];
    for (flags, code, message) in refusals {
        let run = reduce(&workspace, flags).exits(code);
        assert!(run.stderr.contains(message), "{flags:?}: {}", run.stderr);
    }
    assert!(workspace.run("reduce a.spv -o a.spv").exits(2).stderr.contains("the shader"));
    assert_eq!(workspace.files(""), ["a.comp", "a.spv"]);
}
