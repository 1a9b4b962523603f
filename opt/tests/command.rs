//! `planish-opt` behaves as the users of spirv-opt expect.

use planish_opt::drop_in::Flag;
use planish_opt::{ir, spirv};
use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};
use tempfile::TempDir;

const SHADER: &str = r#"
    spirv 1.4
    entry Fragment %main "main" %used, %unused, %sample, %colour, %listed
    mode %main OriginUpperLeft
    $Block = struct @Block { f32 @Offset(0) }
    %used: ptr<Input, f32> = global @Location(0)
    %unused: ptr<Input, f32> = global @Location(1)
    %sample: ptr<Input, i32> = global @BuiltIn(SampleId) @Flat
    %colour: ptr<Output, f32> = global @Location(0)
    %listed: ptr<Uniform, $Block> = global @DescriptorSet(0) @Binding(0)
    %spare: ptr<Uniform, $Block> = global @DescriptorSet(0) @Binding(1)
    %push: ptr<PushConstant, $Block> = global
    %gain = spec 1.0 @SpecId(1)
    %idle = spec 2u @SpecId(2)
    fn %main() {
      %x = load %used
      %y = fmul %x, %gain
      %dead = fadd %x, 1.0
      store %colour, %y
      return
    }"#;

/// A folder that has the input `in.spv`.
struct Place(TempDir);

impl Place {
    fn new() -> Place {
        let place = Place(TempDir::new().unwrap());
        place.write_input(&spirv::write(ir::text::parse(SHADER).unwrap()).unwrap());
        place
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn input(&self) -> Vec<u8> {
        fs::read(self.path("in.spv")).unwrap()
    }

    fn write_input(&self, words: &[u32]) {
        fs::write(self.path("in.spv"), spirv::bytes(words)).unwrap();
    }

    fn run(&self, arguments: &[&str]) -> Output {
        let input = Stdio::from(fs::File::open(self.path("in.spv")).unwrap());
        let mut command = Command::new(env!("CARGO_BIN_EXE_planish-opt"));
        command.current_dir(self.0.path()).args(arguments).stdin(input).output().unwrap()
    }

    /// What these flags make of the input, from standard input to standard output.
    fn output(&self, flags: &[&str]) -> Vec<u8> {
        let output = self.run(&[flags, &["-o", "-"]].concat());
        assert!(output.status.success(), "{flags:?}: {}", String::from_utf8_lossy(&output.stderr));
        output.stdout
    }

    fn module(&self, flags: &[&str]) -> ir::Module {
        spirv::read(&spirv::words(&self.output(flags)).unwrap()).unwrap().module
    }

    fn globals(&self, flags: &[&str]) -> String {
        let m = self.module(flags);
        m.globals().iter().filter_map(|&global| m.name(global)).collect::<Vec<_>>().join(" ")
    }

    /// It exits with 1, says `words`, and leaves an earlier output as it was.
    fn fails(&self, flags: &[&str], words: &str) {
        fs::write(self.path("out.spv"), "earlier").unwrap();
        let output = self.run(&[&["in.spv", "-o", "out.spv"], flags].concat());
        let message = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(1), "{flags:?}");
        assert!(message.starts_with("error: ") && message.contains(words), "{flags:?}: {message}");
        assert_eq!(fs::read(self.path("out.spv")).unwrap(), b"earlier");
    }
}

#[test]
fn no_flags_give_the_input() {
    let place = Place::new();
    assert_eq!(place.output(&[]), place.input());
    assert_eq!(place.output(&["-", "--target-env=vulkan1.3"]), place.input());
}

#[test]
fn the_output_may_be_the_input() {
    let place = Place::new();
    let optimized = place.output(&["-O"]);
    assert!(place.run(&["-O", "in.spv", "-o", "in.spv"]).status.success());
    assert_eq!(place.input(), optimized);
    assert_eq!(fs::read_dir(place.0.path()).unwrap().count(), 1);
}

#[cfg(unix)]
#[test]
fn the_output_goes_through_a_link_and_to_a_device() {
    let place = Place::new();
    std::os::unix::fs::symlink("in.spv", place.path("link.spv")).unwrap();
    let optimized = place.output(&["-O"]);
    assert!(place.run(&["-O", "-o", "link.spv"]).status.success());
    assert!(place.path("link.spv").is_symlink() && place.input() == optimized);
    assert!(place.run(&["-O", "-o", "/dev/null"]).status.success());
}

#[test]
fn each_preserve_flag_keeps_its_own_kind() {
    let place = Place::new();
    for dce in ["-O", "-Os", "--eliminate-dead-code-aggressive"] {
        let kept = |flag| place.globals(&[dce, flag]);
        assert_eq!(place.globals(&[dce]), "used sample colour gain");
        assert_eq!(kept("--preserve-interface"), "used unused sample colour listed gain");
        assert_eq!(kept("--preserve-bindings"), "used sample colour listed spare gain");
        assert_eq!(kept("--preserve-spec-constants"), "used sample colour gain idle");
    }
}

#[test]
fn passes_run_in_order_and_no_others_run() {
    let place = Place::new();
    let text = |flags: &[&str]| ir::text::print(&place.module(flags));
    let set = |value| format!("--set-spec-const-default-value=1:{value}");
    let (three, four) = (set(3), set(4));
    assert!(text(&[&three, &four, "--freeze-spec-const"]).contains("fmul %x, 4.0"));
    let frozen_early = text(&[&three, "--freeze-spec-const", &four]);
    assert!(frozen_early.contains("fmul %x, 3.0") && frozen_early.contains("fadd"));

    let report =
        place.run(&["--time-report", "--ccp", "--merge-return", "--ccp", "-o", "-"]).stderr;
    let report = String::from_utf8(report).unwrap();
    let passes: Vec<_> = report.lines().filter_map(|line| line.split(' ').next_back()).collect();
    assert_eq!(passes, ["ccp", "merge-return", "ccp"]);
}

#[test]
fn a_value_follows_an_equals_sign_or_a_space() {
    let place = Place::new();
    for (flag, value) in [
        ("--set-spec-const-default-value", "1:2.5 2:0x10"),
        ("--target-env", "vulkan1.2"),
        ("--scalar-replacement", "0"),
        ("--reduce-load-size", "1.5"),
        ("--switch-descriptorset", "0:2"),
        ("--max-id-bound", "0x3FFFFFFF"),
    ] {
        assert_eq!(place.output(&[flag, value]), place.output(&[&format!("{flag}={value}")]));
    }
}

#[test]
fn a_file_of_flags_reads_the_same_however_it_was_saved() {
    let place = Place::new();
    let wanted =
        place.output(&["--set-spec-const-default-value", "1:5 2:6", "--freeze-spec-const", "-O"]);
    let text = "# é\n--set-spec-const-default-value \"1:5 2:6\"  # two\n\t--freeze-spec-const\n";
    let wide = |to_bytes: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{text}").encode_utf16().flat_map(to_bytes).collect::<Vec<u8>>()
    };
    let plain = [
        text.into(),
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        format!("\u{feff}{text}"),
    ];
    for bytes in plain
        .map(String::into_bytes)
        .into_iter()
        .chain([wide(u16::to_le_bytes), wide(u16::to_be_bytes)])
    {
        fs::write(place.path("flags"), bytes).unwrap();
        assert_eq!(place.output(&["-Oconfig=flags", "-O"]), wanted);
    }
    for (text, words) in [
        ("-Oconfig=flags".into(), "cannot name another"),
        ("--ccp\n\"open".into(), "flags:2: a quote is not closed"),
        (" ".repeat((1 << 20) + 1), "more than 1 MiB"),
    ] {
        fs::write(place.path("flags"), text).unwrap();
        place.fails(&["-Oconfig", "flags"], words);
    }
}

#[test]
fn what_cannot_be_done_is_refused_by_name() {
    let place = Place::new();
    for flag in Flag::REFUSED {
        place.fails(&[flag], &format!("no pass for `{flag}`"));
    }
    place.fails(&["--strip-debgu"], "did you mean `--strip-debug`");
    place.fails(&["--skip-validaton"], "did you mean `--skip-validation`");
    place.fails(&["--ccp=1"], "takes no value");
    place.fails(&["--scalar-replacement=1>,dce,sroa<max=1"], "takes a number");
    place.fails(&["--set-spec-const-default-value=1"], "not ID:VALUE");
    place.fails(&["--set-spec-const-default-value=2:-1"], "specialization constant 2");
    place.fails(&["--max-id-bound=100"], "from 4194303");
    place.fails(&["--target-env"], "needs a value");
    place.fails(&["--target-env=opencl2.0"], "kernels");
    place.fails(&["other.spv"], "second input");
    assert_eq!(place.run(&["-O", "in.spv"]).status.code(), Some(1));
}

#[test]
fn the_target_environment_validates_and_never_retargets() {
    let place = Place::new();
    place.fails(&["--target-env=vulkan1.1"], "this is SPIR-V 1.4");
    for flags in
        [["--target-env=vulkan1.3", "--ccp"], ["--target-env=vulkan1.0", "--skip-validation"]]
    {
        assert_eq!(place.module(&[&flags[..], &["-O"]].concat()).header.version, ir::Version::V1_4);
    }

    let mut module = place.module(&[]);
    let block = module.defined_types()[0];
    module.set_decoration_word(ir::Subject::Member(block, 0), ir::spirv::Decoration::Offset, 2);
    place.write_input(&spirv::write(module).unwrap());
    place.fails(&["--target-env=vulkan1.2"], "not aligned");
    place.output(&["--target-env=vulkan1.2", "--skip-block-layout"]);
}

#[test]
fn a_large_id_bound_needs_its_flag() {
    let place = Place::new();
    let wanted = place.output(&["-O"]);
    let mut words = spirv::words(&place.input()).unwrap();
    words[3] = u32::MAX;
    place.write_input(&words);
    place.fails(&["-O"], "id bound");
    assert_eq!(place.output(&["-O", "--max-id-bound=4294967295"]), wanted);
}

#[test]
fn the_help_and_the_manual_name_every_flag() {
    let help = String::from_utf8(Place::new().run(&["--help"]).stdout).unwrap();
    let manual =
        fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/spirv-opt.md")).unwrap();
    for name in Flag::ALL.iter().map(|flag| flag.name).chain(Flag::REFUSED.iter().copied()) {
        assert!(help.contains(name) && manual.contains(&format!("`{name}")), "{name}");
    }
}
