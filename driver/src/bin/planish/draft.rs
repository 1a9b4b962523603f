//! A file that takes its name only once it is whole.

use std::fs::File;
use std::io::{self, Seek};
use std::path::Path;
use tempfile::{Builder, NamedTempFile};

pub enum Draft {
    /// The system removes it however the process ends, even by a signal that cannot be caught.
    Nameless(File),
    /// For a system or a file system without such files. It is removed when it is dropped.
    Hidden(NamedTempFile),
}

fn hidden<T>(
    folder: &Path,
    make: impl FnMut(&Path) -> io::Result<T>,
) -> io::Result<NamedTempFile<T>> {
    Builder::new().prefix(".planish-").make_in(folder, make)
}

impl Draft {
    pub fn new(folder: &Path) -> io::Result<Draft> {
        nameless::create(folder).map(Draft::Nameless).or_else(|_| Draft::hidden(folder))
    }

    fn hidden(folder: &Path) -> io::Result<Draft> {
        hidden(folder, |path| File::create_new(path)).map(Draft::Hidden)
    }

    pub fn file(&mut self) -> &mut File {
        match self {
            Draft::Nameless(file) => file,
            Draft::Hidden(file) => file.as_file_mut(),
        }
    }

    /// Gives it the name `path`, which is in `folder`, in one step.
    pub fn publish(self, folder: &Path, path: &Path, is_taken: bool) -> io::Result<()> {
        let mut file = match self {
            Draft::Hidden(file) => return Ok(file.persist(path).map(drop)?),
            Draft::Nameless(file) => file,
        };
        if !is_taken && nameless::link(&file, path).is_ok() {
            return Ok(());
        }
        // A link cannot replace a file, but a rename can.
        if let Ok(linked) = hidden(folder, |name| nameless::link(&file, name)) {
            return Ok(linked.persist(path)?);
        }
        // Linking needs `/proc`, which a sandbox may lack.
        let mut copy = Draft::hidden(folder)?;
        file.rewind()?;
        io::copy(&mut file, copy.file())?;
        copy.file().set_permissions(file.metadata()?.permissions())?;
        copy.publish(folder, path, is_taken)
    }
}

#[cfg(target_os = "linux")]
mod nameless {
    use super::{File, Path, io};
    use rustix::fs::{AtFlags, CWD, Mode, OFlags};
    use std::os::fd::AsRawFd;

    pub fn create(folder: &Path) -> io::Result<File> {
        let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
        Ok(rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666))?.into())
    }

    pub fn link(file: &File, path: &Path) -> io::Result<()> {
        let open = format!("/proc/self/fd/{}", file.as_raw_fd());
        Ok(rustix::fs::linkat(CWD, open, CWD, path, AtFlags::SYMLINK_FOLLOW)?)
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use super::{File, Path, io};

    pub fn create(_folder: &Path) -> io::Result<File> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn link(_file: &File, _path: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
