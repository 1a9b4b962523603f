//! Links the release build of the command `planish-opt` statically, where Linux has the archives for that.
//!
//! Build systems start it once for each shader. Loading shared libraries and relocating the program would
//! be a quarter of that time. Cargo can ask for a static program only for a whole build, whose plugins
//! would then not load. So this puts the archives in the place of the libraries that rustc names.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// Set this to link the command as any other.
const OPT_OUT: &str = "PLANISH_OPT_DYNAMIC";

/// Each library that rustc names, and the archives that stand for it.
const STAND_INS: [(&str, &[&str]); 3] = [
    ("libgcc_s.so", &["libgcc_eh.a", "libgcc.a"]),
    ("libc.so", &["libc.a", "libgcc_eh.a", "libgcc.a"]),
    ("libm.so", &["libm.a"]),
];

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed={OPT_OUT}");
    if is_wanted()
        && let Some(folder) = write_stand_ins()
    {
        for argument in [&format!("-L{}", folder.display()), "-static", "-no-pie"] {
            println!("cargo::rustc-link-arg-bins={argument}");
        }
    }
}

/// Only the usual native build is changed. Whoever gives a linker or flags has plans of their own.
fn is_wanted() -> bool {
    let is_unset = |name| env::var_os(name).is_none_or(|value| value.is_empty());
    let target = env::var("TARGET").unwrap_or_default();
    target.ends_with("-linux-gnu")
        && env::var("HOST").is_ok_and(|host| host == target)
        && env::var("PROFILE").is_ok_and(|profile| profile == "release")
        && [OPT_OUT, "RUSTC_LINKER", "CARGO_ENCODED_RUSTFLAGS"].into_iter().all(is_unset)
}

/// Writes a linker script under the name of each library, and gives their folder.
fn write_stand_ins() -> Option<PathBuf> {
    let folder = PathBuf::from(env::var_os("OUT_DIR")?);
    for (library, archives) in STAND_INS {
        let paths: Option<Vec<String>> = archives.iter().map(|name| find(name)).collect();
        fs::write(folder.join(library), format!("GROUP(\"{}\")\n", paths?.join("\" \""))).ok()?;
    }
    Some(folder)
}

/// Where the C compiler has an archive. It echoes the name of one that it lacks.
fn find(archive: &str) -> Option<String> {
    let output = Command::new("cc").arg(format!("-print-file-name={archive}")).output().ok()?;
    let path = String::from_utf8(output.stdout).ok()?.trim().to_owned();
    (Path::new(&path).is_absolute() && Path::new(&path).is_file()).then_some(path)
}
