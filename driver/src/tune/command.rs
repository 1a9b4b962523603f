//! A goal that the user's own program works out.

use crate::digest::sha256;
use crate::words::split_command;
use planish_frontends::text::decode;
use planish_ir::{Error, ErrorKind, Result, printable};
use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;
use wait_timeout::ChildExt;

/// How much is read of the end of what the program prints.
const TAIL_BYTES: u64 = 1 << 16;

/// How much of a line an error quotes.
const QUOTED_CHARACTERS: usize = 200;

/// A program that scores one output. It is run as `COMMAND FILE`, and the last line that it prints
/// must be a number above zero. Lower is better. It is run once for each different output.
#[derive(Clone, Debug)]
pub struct GoalCommand {
    pub(super) text: String,
    /// The program and its arguments.
    words: Vec<String>,
    timeout: Duration,
    /// By the hash of the output.
    scores: Arc<Mutex<HashMap<String, f64>>>,
}

impl GoalCommand {
    /// Takes the path of a program, or a command in the shell's quoting. No shell runs it.
    pub fn new(command: &str) -> Result<GoalCommand> {
        let words = split_command(command);
        if words.is_empty() {
            return Err(Error::input("the goal names no command"));
        }
        let timeout = Duration::from_secs(60);
        Ok(GoalCommand { text: command.into(), words, timeout, scores: Arc::default() })
    }

    /// Sets how long it may take over one output before that counts as failed. The default is a minute.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout, ..self }
    }

    /// The program, and then its arguments.
    pub fn command(&self) -> &[String] {
        &self.words
    }

    pub(super) fn score(&self, output: &[u8], extension: &str) -> Result<f64> {
        let scores = || self.scores.lock().unwrap_or_else(PoisonError::into_inner);
        let hash = sha256(output);
        if let Some(&known) = scores().get(&hash) {
            return Ok(known);
        }
        let printed = self.run(output, extension).map_err(|cause| {
            let kind = if cause.kind() == io::ErrorKind::NotFound {
                ErrorKind::Missing
            } else {
                ErrorKind::Io
            };
            Error::new(kind, format!("the goal `{}` failed: {cause}", printable(&self.text)))
        })?;
        let Some(score) =
            printed.parse().ok().filter(|score: &f64| score.is_normal() && *score > 0.0)
        else {
            let message = format!("the goal `{}` printed `{printed}`", printable(&self.text));
            let help = "its last line must be a number above zero, as in 12.5; add 1 to a count";
            return Err(Error::input(message).with_help(help));
        };
        // Where two threads have run it at once, both take the first score.
        Ok(*scores().entry(hash).or_insert(score))
    }

    /// Returns its last line. It prints into files, so that it never waits for a full pipe.
    fn run(&self, output: &[u8], extension: &str) -> io::Result<String> {
        let folder = tempfile::tempdir()?;
        let shader = folder.path().join(Path::new("shader").with_extension(extension));
        std::fs::write(&shader, output)?;
        let [stdout, stderr] = [tempfile::tempfile()?, tempfile::tempfile()?];
        let mut child = Command::new(&self.words[0])
            .args(&self.words[1..])
            .arg(&shader)
            .stdin(Stdio::null())
            .stdout(stdout.try_clone()?)
            .stderr(stderr.try_clone()?)
            .spawn()?;
        match child.wait_timeout(self.timeout)? {
            Some(status) if status.success() => last_line(stdout),
            Some(status) => Err(io::Error::other(format!("{status}: {}", last_line(stderr)?))),
            None => {
                child.kill()?;
                child.wait()?;
                Err(io::Error::other(format!("it had not finished after {:?}", self.timeout)))
            }
        }
    }
}

fn last_line(mut file: File) -> io::Result<String> {
    let start = file.metadata()?.len().saturating_sub(TAIL_BYTES);
    file.seek(SeekFrom::Start(start))?;
    let mut bytes = Vec::new();
    file.take(TAIL_BYTES).read_to_end(&mut bytes)?;
    let text = decode(&bytes);
    let line = text.lines().map(str::trim).rfind(|line| !line.is_empty()).unwrap_or("");
    Ok(printable(line.chars().take(QUOTED_CHARACTERS).collect::<String>()))
}
