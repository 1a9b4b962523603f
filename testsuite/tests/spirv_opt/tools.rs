//! Runs the two optimizers and the other programs.

use planish_opt::drop_in::DropIn;
use planish_testsuite::Outcome;
use std::ffi::OsStr;
use std::io::{Seek, Write};
use std::path::Path;
use std::process::Command;

/// What a program prints for some input. An error has what it said.
fn filter(program: &str, arguments: &[&str], words: &[u32]) -> Result<Vec<u8>, String> {
    let mut input = tempfile::tempfile().unwrap();
    input.write_all(&planish_spirv::bytes(words)).unwrap();
    input.rewind().unwrap();
    let output = Command::new(program).args(arguments).arg("-").stdin(input).output().unwrap();
    if output.status.success() {
        Ok(output.stdout)
    } else {
        Err(String::from_utf8_lossy(&output.stderr).into())
    }
}

pub fn validate(words: &[u32]) -> Result<(), String> {
    filter("spirv-val", &["--target-env", "vulkan1.3", "--scalar-block-layout"], words).map(drop)
}

/// The words of each instruction of a module's assembly.
pub fn assembly(words: &[u32]) -> Vec<Vec<String>> {
    let text = filter("spirv-dis", &["--raw-id", "--no-header"], words).unwrap();
    let text = String::from_utf8_lossy(&text);
    text.lines().map(|line| line.split_whitespace().map(String::from).collect()).collect()
}

/// What spirv-opt makes of a module, unless it fails or gives one that is invalid.
pub fn theirs(flags: &[&str], words: &[u32]) -> Option<Vec<u32>> {
    let output =
        filter("spirv-opt", &[flags, &["--skip-validation", "-o", "-"]].concat(), words).ok()?;
    planish_spirv::words(&output).ok().filter(|output| output == words || validate(output).is_ok())
}

pub fn ours(flags: &[&str], words: &[u32]) -> planish::Result<Vec<u32>> {
    let mut optimizer = DropIn::default();
    optimizer.options.target_env = "vulkan1.3".parse()?;
    optimizer.options.settings.verify_each = true;
    for flag in flags {
        optimizer.add_flag(flag, false)?;
    }
    Ok(optimizer.run(words, &mut |_, _| {})?.words)
}

/// What a compiler or an assembler writes for a source file.
pub fn compile(program: &str, arguments: &[&str], source: &Path) -> Outcome<Vec<u32>> {
    let folder = tempfile::tempdir()?;
    let output = folder.path().join("output.spv");
    let files = [source.as_os_str(), OsStr::new("-o"), output.as_os_str()];
    let run = Command::new(program).args(arguments).args(files).output()?;
    if !run.status.success() {
        return Err(String::from_utf8_lossy(&[run.stdout, run.stderr].concat()).into());
    }
    Ok(planish_spirv::words(&std::fs::read(output)?)?)
}
