//! Runs a compiler from `PATH`, in a temporary folder of its own.

use planish_ir::{Error, ErrorKind, Result};
use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub struct Tool {
    /// Its names, of which the first that exists is run.
    pub programs: &'static [&'static str],
    /// The message and the help for when none does.
    pub missing: &'static str,
    pub how_to_install: &'static str,
}

pub struct Run {
    pub succeeded: bool,
    pub stdout: String,
    pub stderr: String,
}

impl Tool {
    pub fn run(&self, args: &[OsString]) -> Result<Run> {
        for program in self.programs {
            match Command::new(program).args(args).stdin(Stdio::null()).output() {
                Ok(output) => {
                    let mut stderr = String::from_utf8_lossy(&output.stderr).into_owned();
                    if output.status.code().is_none() {
                        stderr += &format!("\n{program} crashed ({})", output.status);
                    }
                    let stdout = String::from_utf8_lossy(&output.stdout).into_owned();
                    return Ok(Run { succeeded: output.status.success(), stdout, stderr });
                }
                Err(error) if error.kind() == io::ErrorKind::NotFound => {}
                Err(error) => {
                    return Err(Error::new(
                        ErrorKind::Io,
                        format!("cannot run {program}: {error}"),
                    ));
                }
            }
        }
        Err(Error::new(ErrorKind::Missing, self.missing).with_help(self.how_to_install))
    }
}

/// A folder that is removed when this is dropped.
pub struct WorkFolder(tempfile::TempDir);

fn unusable(error: io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot use a temporary folder: {error}"))
}

impl WorkFolder {
    pub fn new() -> Result<Self> {
        tempfile::tempdir().map(WorkFolder).map_err(unusable)
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: impl AsRef<Path>, text: &str) -> Result<()> {
        std::fs::write(self.path(name), text).map_err(unusable)
    }

    pub fn read_words(&self, name: &str) -> Result<Vec<u32>> {
        planish_spirv::words(&std::fs::read(self.path(name)).map_err(unusable)?)
    }
}
