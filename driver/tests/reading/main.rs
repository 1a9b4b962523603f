//! Source keeps its meaning as it is read, or is refused by name.

#[path = "../common/mod.rs"]
mod common;

mod bindings;
mod glsl;
mod hlsl_and_slang;
mod wgsl;
mod word_lists;

use common::Workspace;

impl Workspace {
    /// The validated IR of a shader, given with its flags.
    #[track_caller]
    fn ir(&self, arguments: &str) -> String {
        self.run(&format!("opt {arguments} --validate --emit ir")).succeeds().text()
    }

    /// The message of a shader that is refused.
    #[track_caller]
    fn refusal(&self, arguments: &str) -> String {
        self.run(&format!("opt {arguments} --emit ir")).exits(1).stderr
    }

    /// The warnings of a shader that compiles to valid SPIR-V.
    #[track_caller]
    fn warnings(&self, arguments: &str) -> String {
        self.run(&format!("opt {arguments} --validate --emit ir")).succeeds().stderr
    }
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "`{part}` is not in:\n{text}");
    }
}

#[test]
fn a_flag_for_a_language_that_no_input_is_in_is_refused() {
    let workspace = Workspace::with(&[
        ("all/a.comp", "#version 450\nvoid main() {}"),
        ("all/b.wgsl", "@compute @workgroup_size(1) fn main() {}"),
    ]);
    for (flag, language) in [
        ("--trust-indices", "is for WGSL"),
        ("--hlsl-compiler slangc", "is for HLSL"),
        ("-fvk-t-shift 16 all", "is for HLSL and Slang"),
    ] {
        for command in ["opt", "lint", "check", "bench", "run"] {
            let refusal = workspace.run(&format!("{command} all/a.comp {flag}")).exits(2).stderr;
            assert_has(&refusal, &[language]);
        }
    }
    workspace.run("opt all --trust-indices -o out").succeeds();
    assert_eq!(workspace.files("out").len(), 2);
}

#[cfg(unix)]
#[test]
fn control_characters_in_names_are_escaped() {
    let name = "a\u{1b}[2J\nb.frag";
    let workspace = Workspace::with(&[(name, "#version 450\nvoid main() { oops; }")]);
    for args in [
        &["opt", name, "-o", "out.spv"][..],
        &["lint", name],
        &["check", name],
        &["opt", name, "-o", name],
    ] {
        let stderr = workspace.run_args(args, b"").stderr;
        assert!(stderr.contains(r"a\u{1b}[2J\nb.frag") && !stderr.contains('\u{1b}'), "{stderr}");
    }
}
