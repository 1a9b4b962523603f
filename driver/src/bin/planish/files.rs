//! Writes results so that a failure or an interrupt never leaves half a file.

use crate::draft::Draft;
use crate::ledger;
use planish::{Error, ErrorKind, Result};
use std::fs;
use std::io::{self, Write};
use std::path::Path;

type Contents<'c> = &'c mut dyn FnMut(&mut dyn Write) -> io::Result<()>;

fn pour(contents: Contents, to: impl Write) -> io::Result<()> {
    let mut buffered = io::BufWriter::new(to);
    contents(&mut buffered).and_then(|()| buffered.flush())
}

/// Writes to standard output.
pub fn print(bytes: &[u8]) -> Result<()> {
    write("-".as_ref(), bytes)
}

/// A reader that has seen enough, such as `head`, is no failure.
fn show(contents: Contents) -> Result<()> {
    match pour(contents, io::stdout().lock()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::new(ErrorKind::Io, format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Gives `path` these contents, making its folders. `-` is standard output.
pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    stream(path, |out| out.write_all(bytes))
}

/// The same, for contents that are made as they are written.
pub fn stream(
    path: &Path,
    mut contents: impl FnMut(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    if path == "-" {
        return show(&mut contents);
    }
    replace(path, &mut contents).map_err(|error| {
        Error::new(
            ErrorKind::Io,
            format!("cannot write {}: {error}", crate::report::printable(path)),
        )
    })
}

fn replace(path: &Path, contents: Contents) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    // A device or a pipe cannot be replaced, and a link must keep pointing where it does.
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        return pour(contents, fs::File::create(path)?);
    }
    let path = if path.is_symlink() { &ledger::resolve(path) } else { path };
    let folder = path.parent().filter(|folder| *folder != "").unwrap_or(".".as_ref());
    let mut draft = Draft::new(folder)
        .or_else(|_| fs::create_dir_all(folder).and_then(|()| Draft::new(folder)))?;
    pour(contents, draft.file())?;
    if let Some(existing) = &existing {
        draft.file().set_permissions(existing.permissions())?;
    }
    draft.publish(folder, path, existing.is_some())
}
