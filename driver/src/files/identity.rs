//! Tells whether two names lead to one file, even to one that does not exist yet.

use std::collections::HashMap;
use std::fs::{self, Metadata};
use std::path::{Component, Path, PathBuf};

/// As many as Linux follows. A longer chain is taken for a loop.
const MAX_LINKS: u32 = 40;

/// The device and the inode. `same_file::Handle` is the same but keeps its file open, which thousands
/// of outputs cannot.
#[cfg(unix)]
type FileId = [u64; 2];
#[cfg(not(unix))]
type FileId = PathBuf;

#[cfg(unix)]
fn file_id(_path: &Path, metadata: &Metadata) -> FileId {
    use std::os::unix::fs::MetadataExt;
    [metadata.dev(), metadata.ino()]
}

#[cfg(not(unix))]
fn file_id(path: &Path, _metadata: &Metadata) -> FileId {
    path.canonicalize().unwrap_or_else(|_| path.into())
}

/// A key that is equal for two names of one file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Identity {
    Existing(FileId),
    /// Where the file will be, with no link in the path.
    Future(PathBuf),
}

impl Identity {
    /// The identity of the regular file that `path` leads to, if there is one.
    pub fn of_existing(path: &Path) -> Option<Identity> {
        let metadata = fs::metadata(path).ok().filter(Metadata::is_file)?;
        Some(Identity::Existing(file_id(path, &metadata)))
    }
}

/// Remembers the folders that it has resolved, so that most files take one system call.
#[derive(Debug, Default)]
pub struct Resolver {
    folders: HashMap<PathBuf, PathBuf>,
}

impl Resolver {
    /// The identity of the file that writing to `path` would replace or make. A device, a pipe or a
    /// folder has none, since it is never replaced.
    pub fn identify(&mut self, path: &Path) -> Option<Identity> {
        let existing = |path, metadata: Metadata| {
            metadata.is_file().then(|| Identity::Existing(file_id(path, &metadata)))
        };
        let real = match fs::symlink_metadata(path) {
            Ok(metadata) if !metadata.is_symlink() => return existing(path, metadata),
            Ok(_) if let Ok(metadata) = fs::metadata(path) => return existing(path, metadata),
            Ok(_) => resolve(path),
            Err(_) if path.components().any(|part| part == Component::ParentDir) => {
                // `new/../a` is `a`, once the write has made `new`.
                let entry = self.entry(path);
                if entry.is_symlink() { resolve(&entry) } else { entry }
            }
            Err(_) => return Some(Identity::Future(self.entry(path))),
        };
        match fs::metadata(&real) {
            Ok(metadata) => existing(&real, metadata),
            Err(_) => Some(Identity::Future(real)),
        }
    }

    /// `path` with its folder resolved, and its last name as it is.
    pub fn entry(&mut self, path: &Path) -> PathBuf {
        let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else {
            return resolve(path);
        };
        if !self.folders.contains_key(folder) {
            // The folder around this one has most likely been resolved for another.
            let entry = self.entry(folder);
            let real = if entry.is_symlink() { resolve(&entry) } else { entry };
            self.folders.insert(folder.into(), real);
        }
        self.folders[folder].join(name)
    }
}

/// Like [`fs::canonicalize`], but what is missing is taken for a file or a folder that will be made.
pub fn resolve(path: &Path) -> PathBuf {
    let mut real = fs::canonicalize(".").unwrap_or_default();
    descend(&mut real, path, &mut 0);
    real
}

fn descend(real: &mut PathBuf, path: &Path, links: &mut u32) {
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir => _ = real.pop(),
            _ => {
                real.push(part);
                if *links < MAX_LINKS
                    && let Ok(target) = real.read_link()
                {
                    *links += 1;
                    real.pop();
                    descend(real, &target, links);
                }
            }
        }
    }
}
