//! One shader file of a batch.

use planish_ir::{Error, ErrorKind, Result, limits, printable};
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A shader file to work on.
///
/// A folder that holds no shader, or that cannot be listed, is an input too. Reading it gives the
/// error, so it fails as any bad file does.
#[derive(Clone, Debug)]
pub struct Input {
    path: PathBuf,
    relative: PathBuf,
    /// Whether it comes of searching a folder, and was not named.
    pub(super) was_found: bool,
    /// Why it cannot be worked on, where that is known before it is read.
    pub(super) refusal: Option<Error>,
    /// What the file holds, if another process has read it.
    contents: Option<Arc<[u8]>>,
}

impl Input {
    /// The file at `path`, which is not opened yet. The path `-` stands for standard input.
    pub fn file(path: impl AsRef<Path>) -> Self {
        let path = path.as_ref();
        let name = path.file_name().filter(|_| path != "-").unwrap_or("stdin".as_ref());
        Input {
            path: path.into(),
            relative: name.into(),
            was_found: false,
            refusal: None,
            contents: None,
        }
    }

    /// Something that a search of `folder` has come upon.
    pub(super) fn found(folder: &Path, path: &Path, refusal: Option<Error>) -> Self {
        let relative = path.strip_prefix(folder).unwrap_or(path).into();
        Input { path: path.into(), relative, was_found: true, refusal, contents: None }
    }

    /// A file that another process has found, and that goes by the name `relative`. It is opened only
    /// if that process has not sent its `contents`, or the reason why it has none.
    #[doc(hidden)]
    pub fn sent(path: PathBuf, relative: PathBuf, contents: Option<Result<Vec<u8>>>) -> Self {
        let (contents, refusal) = match contents.transpose() {
            Ok(bytes) => (bytes.map(Arc::from), None),
            Err(error) => (None, Some(error)),
        };
        Input { path, relative, was_found: false, refusal, contents }
    }

    /// Why it cannot be worked on, where that is known before it is read.
    #[doc(hidden)]
    pub fn refusal(&self) -> Option<&Error> {
        self.refusal.as_ref()
    }

    /// The path of the file. Standard input has none.
    pub fn path(&self) -> Option<&Path> {
        if self.path == *"-" { None } else { Some(&self.path) }
    }

    /// Its path under the folder that it was found in, or else its file name.
    pub fn relative_path(&self) -> &Path {
        &self.relative
    }

    /// Its name for messages, with any control characters escaped.
    pub fn name(&self) -> String {
        printable(self.exact_name())
    }

    /// Its name for reports that programs read.
    pub(crate) fn exact_name(&self) -> String {
        match self.path() {
            Some(path) => path.display().to_string(),
            None => "<stdin>".into(),
        }
    }

    /// Its relative path, written the same on every system.
    #[doc(hidden)]
    pub fn portable_name(&self) -> String {
        self.relative.iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/")
    }

    /// Reads the whole file. One of more than [`limits::FILE_BYTES`] is an error.
    pub fn read(&self) -> Result<Vec<u8>> {
        if let Some(refusal) = &self.refusal {
            return Err(refusal.clone());
        }
        let bytes = self.read_up_to(limits::FILE_BYTES + 1).map_err(|error| unreadable(&error))?;
        if bytes.len() as u64 > limits::FILE_BYTES {
            let message = format!("the input is larger than {} MiB", limits::FILE_BYTES >> 20);
            return Err(Error::new(ErrorKind::Limit, message));
        }
        Ok(bytes)
    }

    fn read_up_to(&self, limit: u64) -> io::Result<Vec<u8>> {
        if let Some(contents) = &self.contents {
            return Ok(contents.to_vec());
        }
        let mut bytes = Vec::new();
        if let Some(path) = self.path() {
            let mut file = File::open(path)?;
            // `read_to_end` would take a file in several pieces, though its size is known.
            bytes.resize(file.metadata()?.len().min(limit) as usize, 0);
            let first_piece = match file.read(&mut bytes) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => 0,
                outcome => outcome?,
            };
            bytes.truncate(first_piece);
            file.take(limit - first_piece as u64).read_to_end(&mut bytes)?;
        } else {
            io::stdin().take(limit).read_to_end(&mut bytes)?;
        }
        Ok(bytes)
    }
}

impl AsRef<Input> for Input {
    fn as_ref(&self) -> &Input {
        self
    }
}

pub(super) fn unreadable(cause: &io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot read the input: {cause}"))
}
