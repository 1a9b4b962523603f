//! What the benchmarks share.

#![warn(missing_docs)]

use anyhow::{Result, ensure};
use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

/// Builds the commands `planish` and `planish-opt`, which cargo puts beside this program. Gives the first.
pub fn release_build() -> Result<PathBuf> {
    ensure!(!cfg!(debug_assertions), "run the benchmark with --release, or give --planish");
    if let Some(cargo) = env::var_os("CARGO") {
        let built = Command::new(cargo)
            .args(["build", "--quiet", "--release", "-p", "planish", "-p", "planish-opt"])
            .status()?;
        ensure!(built.success(), "cannot build planish");
    }
    Ok(env::current_exe()?.with_file_name("planish"))
}

/// The `.spv` files in a folder and in those inside it, in the order of their names.
pub fn spirv_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in walkdir::WalkDir::new(folder).sort_by_file_name() {
        let path = entry?.into_path();
        if !path.is_dir() && path.extension().is_some_and(|extension| extension == "spv") {
            files.push(path);
        }
    }
    Ok(files)
}

/// Also sorts the times, of which there must be some.
pub fn median(times: &mut [Duration]) -> Duration {
    times.sort();
    (times[times.len() / 2] + times[(times.len() - 1) / 2]) / 2
}
