//! Results on standard output, or in the file that a flag names.

use planish::command::{write_buffered, write_file_with};
use planish::{Error, ErrorKind, Result};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// The path that stands for standard output.
pub const STDOUT: &str = "-";

pub fn or_stdout(path: &Option<PathBuf>) -> &Path {
    path.as_deref().unwrap_or(STDOUT.as_ref())
}

pub fn print(text: &str) -> Result<()> {
    write(STDOUT.as_ref(), text.as_bytes())
}

pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    write_with(path, |out| out.write_all(bytes))
}

pub fn write_with(
    path: &Path,
    contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    if path != STDOUT {
        return write_file_with(path, contents);
    }
    match write_buffered(io::stdout().lock(), contents) {
        // A reader that has seen enough, such as `head`, is no failure.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::new(ErrorKind::Io, format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// The words of `text` in lines of 100 columns, each after the first indented by `indent`.
pub fn wrapped(text: &str, indent: usize) -> String {
    let text = if text.is_empty() { "none" } else { text };
    let mut lines = vec![String::new()];
    for word in text.split(' ') {
        match lines.last_mut().filter(|line| indent + line.len() + word.len() < 100) {
            Some(line) if line.is_empty() => *line += word,
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(word.into()),
        }
    }
    lines.join(&format!("\n{:indent$}", ""))
}
