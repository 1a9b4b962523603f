//! Runs another optimizer, to compare with.

use crate::words::split_command;
use planish_ir::{Error, ErrorKind, Result};
use std::process::{Command, Output};
use std::time::Instant;
use tempfile::TempDir;

/// Another optimizer's command. It is run as `COMMAND FILE -o FILE`, and its time includes starting
/// its process.
#[derive(Clone, Debug)]
pub struct Peer {
    pub(super) name: String,
    /// The program and its arguments.
    words: Vec<String>,
    /// The first line that it prints for `--version`, if it takes that flag.
    pub(super) version: Option<String>,
}

/// A peer's command for one shader, with the folder of its files.
pub struct PeerRun {
    command: Command,
    folder: TempDir,
}

const OUTPUT: &str = "out.spv";

/// How much of a peer's version is kept.
const MOST_VERSION_CHARACTERS: usize = 200;

impl Peer {
    /// Takes the path of a program, or a command in the shell's quoting such as `spirv-opt -Os`.
    ///
    /// The program is run once with `--version`, and the error is of [`ErrorKind::Missing`] if it
    /// cannot be. Text that holds no command is an error of [`ErrorKind::Input`].
    pub fn new(command: &str) -> Result<Peer> {
        let words = split_command(command);
        let Some(program) = words.first() else {
            return Err(Error::input("the peer names no command"));
        };
        let printed = Command::new(program).arg("--version").output().map_err(|cause| {
            Error::new(ErrorKind::Missing, format!("cannot run the peer `{program}`: {cause}"))
                .with_help("spirv-opt is in SPIRV-Tools (Debian: `apt install spirv-tools`)")
        })?;
        Ok(Peer { name: command.into(), words, version: version_in(&printed) })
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

    pub(super) fn prepare(&self, spirv: &[u8]) -> Result<PeerRun> {
        let mut command = Command::new(self.program());
        let folder = tempfile::tempdir().map_err(|cause| cannot_run(&command, cause))?;
        let input = folder.path().join("in.spv");
        std::fs::write(&input, spirv).map_err(|cause| cannot_run(&command, cause))?;
        command.args(&self.words[1..]).arg(&input).arg("-o").arg(folder.path().join(OUTPUT));
        Ok(PeerRun { command, folder })
    }
}

impl PeerRun {
    /// Runs the command, and returns the seconds that it took.
    pub fn time(&mut self) -> Result<f64> {
        let start = Instant::now();
        let ended = self.command.output().map_err(|cause| cannot_run(&self.command, cause))?;
        let seconds = start.elapsed().as_secs_f64();
        if !ended.status.success() {
            let stderr = String::from_utf8_lossy(&ended.stderr);
            let reason = stderr.lines().next().map_or(ended.status.to_string(), Into::into);
            return Err(Error::input(reason));
        }
        Ok(seconds)
    }

    /// What the last run has written.
    pub fn output(&self) -> Result<Vec<u8>> {
        std::fs::read(self.folder.path().join(OUTPUT))
            .map_err(|cause| cannot_run(&self.command, cause))
    }
}

fn cannot_run(command: &Command, cause: std::io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot run `{}`: {cause}", command.get_program().display()))
}

fn version_in(printed: &Output) -> Option<String> {
    if !printed.status.success() {
        return None;
    }
    let stream = if printed.stdout.is_empty() { &printed.stderr } else { &printed.stdout };
    let text = String::from_utf8_lossy(stream);
    let line = text.lines().map(str::trim).find(|line| !line.is_empty())?;
    Some(line.chars().take(MOST_VERSION_CHARACTERS).collect())
}
