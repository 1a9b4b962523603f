//! A file that takes its name only once it is whole.

use std::fs::File;
use std::io::{self, Seek};
use std::path::Path;
use tempfile::{Builder, NamedTempFile};

/// A temporary file that [`AtomicFile::commit`] puts in place. Dropping it leaves nothing behind.
pub enum AtomicFile {
    /// Linux's `O_TMPFILE`. The system removes it however the process ends, even by a signal
    /// that cannot be caught.
    Anonymous(File),
    /// For a system or a file system without such files. It is removed when it is dropped.
    Hidden(NamedTempFile),
}

/// Calls `make` with an unused, hidden name in `folder`.
fn with_hidden_name<T>(
    folder: &Path,
    make: impl FnMut(&Path) -> io::Result<T>,
) -> io::Result<NamedTempFile<T>> {
    Builder::new().prefix(".planish-").make_in(folder, make)
}

impl AtomicFile {
    pub fn new(folder: &Path) -> io::Result<AtomicFile> {
        match anonymous::create(folder) {
            Ok(file) => Ok(AtomicFile::Anonymous(file)),
            Err(error) if error.kind() == io::ErrorKind::NotFound => Err(error),
            Err(_) => AtomicFile::hidden(folder),
        }
    }

    fn hidden(folder: &Path) -> io::Result<AtomicFile> {
        with_hidden_name(folder, |path| File::create_new(path)).map(AtomicFile::Hidden)
    }

    pub fn file(&mut self) -> &mut File {
        match self {
            AtomicFile::Anonymous(file) => file,
            AtomicFile::Hidden(file) => file.as_file_mut(),
        }
    }

    /// Gives it the name `path`, which is in `folder`, in one step.
    pub fn commit(self, folder: &Path, path: &Path, path_exists: bool) -> io::Result<()> {
        let mut file = match self {
            AtomicFile::Hidden(file) => {
                file.persist(path)?;
                return Ok(());
            }
            AtomicFile::Anonymous(file) => file,
        };
        if !path_exists && anonymous::link(&file, path).is_ok() {
            return Ok(());
        }
        // A link cannot replace a file, but a rename can.
        if let Ok(linked) = with_hidden_name(folder, |name| anonymous::link(&file, name)) {
            return Ok(linked.persist(path)?);
        }
        // Linking needs `/proc`, which a sandbox may lack.
        let mut copy = AtomicFile::hidden(folder)?;
        file.rewind()?;
        io::copy(&mut file, copy.file())?;
        copy.file().set_permissions(file.metadata()?.permissions())?;
        copy.commit(folder, path, path_exists)
    }
}

#[cfg(target_os = "linux")]
mod anonymous {
    use super::{File, Path, io};
    use rustix::fs::{AtFlags, CWD, Mode, OFlags};
    use rustix::io::Errno;
    use std::os::fd::AsRawFd;

    pub fn create(folder: &Path) -> io::Result<File> {
        let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
        Ok(rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666))?.into())
    }

    pub fn link(file: &File, path: &Path) -> io::Result<()> {
        // Before Linux 6.10, only a privileged process may link a file by its descriptor.
        match rustix::fs::linkat(file, "", CWD, path, AtFlags::EMPTY_PATH) {
            Err(Errno::NOENT | Errno::PERM) => {}
            outcome => return Ok(outcome?),
        }
        let open = format!("/proc/self/fd/{}", file.as_raw_fd());
        Ok(rustix::fs::linkat(CWD, open, CWD, path, AtFlags::SYMLINK_FOLLOW)?)
    }
}

#[cfg(not(target_os = "linux"))]
mod anonymous {
    use super::{File, Path, io};

    pub fn create(_folder: &Path) -> io::Result<File> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn link(_file: &File, _path: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
