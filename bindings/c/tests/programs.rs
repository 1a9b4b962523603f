//! C and C++ programs build against the library in each way that the manual gives, and work.

use planish_opt::passes::Pass;
use planish_opt::{ir, spirv};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use tempfile::TempDir;

const STRICT: [&str; 4] = ["-Wall", "-Wextra", "-Wpedantic", "-Werror"];

const COMPUTE: &str = r#"
    entry GLCompute %main "main"
    mode %main LocalSize 1, 1, 1
    $Data = struct @Block { u32 @Offset(0) }
    %data: ptr<StorageBuffer, $Data> = global @DescriptorSet(0) @Binding(0)
    %unused: ptr<StorageBuffer, $Data> = global @DescriptorSet(0) @Binding(77)
    %count = spec 5u @SpecId(7)
    fn %main() {
      %three = iadd 1u, 2u
      %sum = iadd %count, %three
      %place = access %data, 0u
      store %place, %sum
      return
    }"#;

const VERTEX: &str = r#"
    entry Vertex %main "main"
    %ignored: ptr<Output, f32> = global @Location(0)
    %pair: ptr<Output, array<f32, 2u>> = global @Location(1)
    fn %main() {
      store %ignored, 10.0
      %first = access %pair, 0u
      store %first, 11.0
      %second = access %pair, 1u
      store %second, 12.0
      return
    }"#;

const FRAGMENT: &str = r#"
    entry Fragment %main "main"
    mode %main OriginUpperLeft
    %ignored: ptr<Input, f32> = global @Location(0)
    %pair: ptr<Input, array<f32, 2u>> = global @Location(1)
    %colour: ptr<Output, f32> = global @Location(0)
    fn %main() {
      %second = access %pair, 1u
      %value = load %second
      store %colour, %value
      return
    }"#;

fn own(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Cargo builds both libraries beside the test.
fn library_folder() -> PathBuf {
    std::env::current_exe().unwrap().parent().unwrap().into()
}

fn output_of(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let stdout = String::from_utf8_lossy(&output.stdout).into_owned();
    assert!(
        output.status.success(),
        "{command:?}\n{stdout}{}",
        String::from_utf8_lossy(&output.stderr)
    );
    stdout
}

/// A folder that has the modules, and `factories.inc`.
fn workplace() -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, text) in [("compute", COMPUTE), ("vertex", VERTEX), ("fragment", FRAGMENT)] {
        let words = spirv::write(ir::text::parse(text).unwrap()).unwrap();
        fs::write(folder.path().join(format!("{name}.spv")), spirv::bytes(&words)).unwrap();
    }
    let header = fs::read_to_string(own("include/compat/planish/pass_factories.hpp")).unwrap();
    let rows = header.lines().filter(|line| line.starts_with("PLANISH_"));
    let factories = rows.filter_map(|row| row.split(['(', ',']).nth(1));
    let calls: String = factories.map(|factory| format!("TRY({factory})\n")).collect();
    fs::write(folder.path().join("factories.inc"), calls).unwrap();
    folder
}

/// Runs `library.c` or `standalone.cpp`, with only the search path that it was linked with.
fn sees_every_pass(program: &Path, folder: &TempDir) {
    let module = folder.path().join("compute.spv");
    let printed = output_of(Command::new(program).arg(module).env_remove("LD_LIBRARY_PATH"));
    let names: Vec<&str> = Pass::all().into_iter().map(Pass::name).collect();
    assert_eq!(printed.lines().collect::<Vec<_>>(), names);
}

/// The arguments that link the shared library, and those that link the static one.
fn both_libraries() -> [Vec<String>; 2] {
    let folder = library_folder().display().to_string();
    let shared =
        vec![format!("-L{folder}"), "-lplanish_capi".into(), format!("-Wl,-rpath,{folder}")];
    [shared, vec![format!("{folder}/libplanish_capi.a"), "-lm".into()]]
}

fn builds_with_both_libraries(compiler: &str, standard: &str, source: &str, include: &str) {
    let folder = workplace();
    let program = folder.path().join("program");
    for libraries in both_libraries() {
        let mut command = Command::new(compiler);
        command.arg(standard).args(STRICT).arg("-I").arg(own(include)).arg("-I").arg(folder.path());
        output_of(command.arg(own(source)).args(libraries).arg("-o").arg(&program));
        sees_every_pass(&program, &folder);
    }
}

#[test]
fn a_c_program_links_either_library() {
    builds_with_both_libraries("cc", "-std=c11", "tests/programs/library.c", "include");
}

#[test]
fn a_cpp_program_needs_nothing_of_spirv_tools() {
    builds_with_both_libraries(
        "c++",
        "-std=c++11",
        "tests/programs/standalone.cpp",
        "include/compat",
    );
}

#[test]
fn the_header_works_beside_spirv_tools_whichever_comes_first() {
    let path = std::env::var_os("PATH").unwrap();
    let bin = std::env::split_paths(&path).find(|folder| folder.join("spirv-val").exists());
    let tools = bin.expect("spirv-val is on PATH").with_file_name("");
    let folder = workplace();
    let program = folder.path().join("program");
    for (order, libraries) in ["-DCORE_FIRST", "-UCORE_FIRST"].into_iter().zip(both_libraries()) {
        let mut command = Command::new("c++");
        command.args(["-std=c++17", order]).args(STRICT).arg("-I").arg(own("include/compat"));
        command.arg("-I").arg(tools.join("include")).arg(own("tests/programs/beside.cpp"));
        let lib = tools.join("lib").display().to_string();
        command.args([format!("-L{lib}"), format!("-Wl,-rpath,{lib}"), "-lSPIRV-Tools".into()]);
        output_of(command.args(libraries).arg("-o").arg(&program));

        let modules = ["vertex.spv", "fragment.spv"].map(|name| folder.path().join(name));
        let assembly = output_of(Command::new(&program).args(modules));
        assert_eq!(assembly.matches("OpStore").count(), 1, "{assembly}");
        assert!(assembly.contains("%float_12") && !assembly.contains("Location 0"), "{assembly}");
    }
}

#[test]
fn the_installed_package_serves_cmake_and_pkg_config_after_a_move() {
    let folder = workplace();
    let [build, staged, prefix, consumer] =
        ["build", "staged", "prefix", "consumer"].map(|name| folder.path().join(name));
    let cmake = || Command::new("cmake");
    let prebuilt = format!("-DPLANISH_PREBUILT={}", library_folder().display());
    let settings = [&prebuilt, "-DCMAKE_INSTALL_LIBDIR=lib"];
    output_of(cmake().arg("-S").arg(own("")).arg("-B").arg(&build).args(settings));
    output_of(cmake().arg("--install").arg(&build).arg("--prefix").arg(&staged));
    fs::rename(staged, &prefix).unwrap();

    let search = format!("-DCMAKE_PREFIX_PATH={}", prefix.display());
    output_of(
        cmake().arg("-S").arg(own("tests/programs/consumer")).arg("-B").arg(&consumer).arg(search),
    );
    output_of(cmake().arg("--build").arg(&consumer));
    for program in ["library", "library_static", "standalone"] {
        sees_every_pass(&consumer.join(program), &folder);
    }

    let mut pkg_config = Command::new("pkg-config");
    pkg_config.env("PKG_CONFIG_PATH", prefix.join("lib/pkgconfig"));
    let flags = output_of(pkg_config.args(["--cflags", "--libs", "planish"]));
    let program = folder.path().join("program");
    let mut command = Command::new("cc");
    command.arg(own("tests/programs/library.c")).args(flags.split_whitespace());
    output_of(command.arg(format!("-Wl,-rpath,{}/lib", prefix.display())).arg("-o").arg(&program));
    sees_every_pass(&program, &folder);
}
