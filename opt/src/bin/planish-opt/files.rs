//! Reads the input, and writes the output whole or not at all.

use planish_opt::ir::{limits, printable};
use planish_opt::{Error, ErrorKind, Result, spirv};
use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

/// How much of the output is written at once.
const PIECE_BYTES: usize = 64 << 10;

pub enum Stream {
    /// Standard input or output.
    Standard,
    File(PathBuf),
}

impl Stream {
    pub fn named(name: &OsStr) -> Stream {
        if name == "-" { Stream::Standard } else { Stream::File(name.into()) }
    }
}

fn failure(verb: &str, name: &str, error: io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot {verb} {name}: {error}"))
}

pub fn read_input(input: &Stream) -> Result<Vec<u8>> {
    match input {
        Stream::Standard => read_at_most(io::stdin().lock(), "standard input", limits::FILE_BYTES),
        Stream::File(path) => read_file(path, limits::FILE_BYTES),
    }
}

pub fn read_file(path: &Path, most_bytes: u64) -> Result<Vec<u8>> {
    let name = printable(path);
    let file = File::open(path).map_err(|error| failure("read", &name, error))?;
    read_at_most(file, &name, most_bytes)
}

fn read_at_most(source: impl Read, name: &str, most_bytes: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(64 << 10);
    source
        .take(most_bytes + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| failure("read", name, error))?;
    if bytes.len() as u64 > most_bytes {
        let message = format!("{name} has more than {} MiB", most_bytes >> 20);
        return Err(Error::new(ErrorKind::Limit, message));
    }
    Ok(bytes)
}

pub fn print(bytes: &[u8]) -> Result<()> {
    let mut stdout = io::stdout().lock();
    let written = stdout.write_all(bytes).and_then(|()| stdout.flush());
    written.map_err(|error| failure("write", "standard output", error))
}

/// Writes a piece at a time, so that a large module needs no second copy.
fn write_words(mut file: &File, words: &[u32]) -> io::Result<()> {
    words.chunks(PIECE_BYTES / 4).try_for_each(|piece| file.write_all(&spirv::bytes(piece)))
}

pub fn write_output(output: &Stream, words: &[u32]) -> Result<()> {
    match output {
        Stream::Standard => print(&spirv::bytes(words)),
        Stream::File(path) => {
            replace_file(path, words).map_err(|error| failure("write", &printable(path), error))
        }
    }
}

/// The output is often the input. So it is written beside its place, and moved there once it is whole.
fn replace_file(path: &Path, words: &[u32]) -> io::Result<()> {
    let entry = fs::symlink_metadata(path).ok();
    let is_link = entry.as_ref().is_some_and(fs::Metadata::is_symlink);
    let old = if is_link { fs::metadata(path).ok() } else { entry };
    let target = match &old {
        // A device or a pipe cannot be replaced, and nor can what a dangling link will point to.
        Some(old) if !old.is_file() => return write_words(&File::create(path)?, words),
        None if is_link => return write_words(&File::create(path)?, words),
        Some(old) if old.permissions().readonly() => {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        Some(_) if is_link => fs::canonicalize(path)?,
        _ => path.to_owned(),
    };
    let (file, temporary) = create_beside(&target)?;
    let mut written = write_words(&file, words);
    if let Some(old) = old {
        written = written.and_then(|()| file.set_permissions(old.permissions()));
    }
    drop(file);
    written.and_then(|()| fs::rename(&temporary, &target)).inspect_err(|_| {
        // The error to report is the first one.
        let _ = fs::remove_file(&temporary);
    })
}

fn create_beside(target: &Path) -> io::Result<(File, PathBuf)> {
    let mut attempt = 0;
    loop {
        let path = target.with_file_name(format!(".planish-opt-{}-{attempt}", std::process::id()));
        match File::create_new(&path) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => attempt += 1,
            created => return Ok((created?, path)),
        }
    }
}
