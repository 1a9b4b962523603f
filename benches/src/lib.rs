//! What the benchmarks share.

#![warn(missing_docs)]

use anyhow::{Result, ensure};
use std::env;
use std::path::PathBuf;
use std::process::Command;

/// Builds the command, which cargo puts beside this program.
pub fn release_build() -> Result<PathBuf> {
    ensure!(!cfg!(debug_assertions), "run the benchmark with --release, or give --planish");
    if let Some(cargo) = env::var_os("CARGO") {
        let built = Command::new(cargo)
            .args(["build", "--quiet", "--release", "-p", "planish"])
            .status()?;
        ensure!(built.success(), "cannot build planish");
    }
    Ok(env::current_exe()?.with_file_name("planish"))
}
