//! Writes files so that a failure or an interrupt never leaves half of one.

mod atomic;
pub(crate) mod identity;

use atomic::AtomicFile;
use planish_ir::{Error, ErrorKind, Result, printable};
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

/// Replaces the file at `path` in one step, and makes its folders if they are missing.
pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    write_with(path, |out| out.write_all(bytes))
}

/// Like [`write()`], for contents that are made as they are written.
pub fn write_with(
    path: &Path,
    contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    replace(path, contents).map_err(|error| {
        Error::new(ErrorKind::Io, format!("cannot write {}: {error}", printable(path)))
    })
}

/// Writes `contents` to `out` through a buffer, and flushes it.
pub fn write_buffered(
    out: impl Write,
    contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut buffered = BufWriter::new(out);
    contents(&mut buffered)?;
    buffered.flush()
}

fn replace(path: &Path, contents: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let entry = fs::symlink_metadata(path).ok();
    let is_link = entry.as_ref().is_some_and(fs::Metadata::is_symlink);
    let existing = if is_link { fs::metadata(path).ok() } else { entry };
    // A device or a pipe cannot be replaced.
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        return write_buffered(File::create(path)?, contents);
    }
    // A link must keep pointing where it does.
    let path = if is_link { &identity::resolve(path) } else { path };
    let folder = path.parent().filter(|folder| *folder != "").unwrap_or(".".as_ref());
    let mut atomic = match AtomicFile::new(folder) {
        Ok(atomic) => atomic,
        Err(_) => {
            fs::create_dir_all(folder)?;
            AtomicFile::new(folder)?
        }
    };
    write_buffered(atomic.file(), contents)?;
    if let Some(existing) = &existing {
        atomic.file().set_permissions(existing.permissions())?;
    }
    atomic.commit(folder, path, existing.is_some())
}
