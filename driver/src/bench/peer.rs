//! Runs another optimizer, to compare with.

use planish_ir::{Error, ErrorKind, Result};
use std::path::Path;
use std::process::Command;
use std::time::Instant;

/// Another optimizer's command. It is run as `COMMAND FILE -o FILE`, and its time includes starting
/// its process.
#[derive(Clone, Debug)]
pub struct Peer {
    pub(super) name: String,
    /// The program and its arguments.
    words: Vec<String>,
}

impl Peer {
    /// Takes the path of a program, or a command in the shell's quoting such as `spirv-opt -Os`.
    ///
    /// The program is run once with `--version`, and the error is of [`ErrorKind::Missing`] if it
    /// cannot be. Text that holds no command is an error of [`ErrorKind::Input`].
    pub fn new(command: &str) -> Result<Peer> {
        let words = if Path::new(command).is_file() {
            vec![command.into()]
        } else {
            shlex::split(command).unwrap_or_default()
        };
        let Some(program) = words.first() else {
            return Err(Error::input("the peer names no command"));
        };
        if let Err(cause) = Command::new(program).arg("--version").output() {
            let message = format!("cannot run the peer `{program}`: {cause}");
            return Err(Error::new(ErrorKind::Missing, message)
                .with_help("spirv-opt is in SPIRV-Tools (Debian: `apt install spirv-tools`)"));
        }
        Ok(Peer { name: command.into(), words })
    }

    /// The program, and then its arguments.
    pub fn command(&self) -> &[String] {
        &self.words
    }

    pub(super) fn program(&self) -> &str {
        &self.words[0]
    }

    /// A program alone gets the flags that make spirv-opt do the job of the pipeline of this name.
    pub(super) fn with_default_flags(mut self, pipeline: &str) -> Peer {
        if self.words.len() == 1 {
            self.words.push(if pipeline == "Os" { "-Os" } else { "-O" }.into());
            self.words.push("--skip-validation".into());
        }
        self
    }

    /// Optimizes `spirv` once to warm up, and then `repeats` times. Returns the output, and the
    /// seconds of each repeat.
    pub(super) fn time(&self, spirv: &[u8], repeats: usize) -> Result<(Vec<u8>, Vec<f64>)> {
        let cannot_run = |error: std::io::Error| {
            Error::new(ErrorKind::Io, format!("cannot run `{}`: {error}", self.program()))
        };
        let folder = tempfile::tempdir().map_err(cannot_run)?;
        let input = folder.path().join("in.spv");
        let output = folder.path().join("out.spv");
        std::fs::write(&input, spirv).map_err(cannot_run)?;
        let mut command = Command::new(self.program());
        command.args(&self.words[1..]).arg(&input).arg("-o").arg(&output);

        let mut seconds = Vec::new();
        for run in 0..=repeats {
            let start = Instant::now();
            let ended = command.output().map_err(cannot_run)?;
            if run > 0 {
                seconds.push(start.elapsed().as_secs_f64());
            }
            if !ended.status.success() {
                let stderr = String::from_utf8_lossy(&ended.stderr);
                let reason = stderr.lines().next().map_or(ended.status.to_string(), Into::into);
                return Err(Error::input(reason));
            }
        }
        Ok((std::fs::read(&output).map_err(cannot_run)?, seconds))
    }
}
