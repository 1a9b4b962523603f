//! Finds the shaders that the command line names.

use planish::{Error, ErrorKind, Language, Result};
use std::io::Read;
use std::path::{Path, PathBuf};
use walkdir::WalkDir;

/// One shader, or something that should have held some.
pub struct Input {
    path: PathBuf,
    /// Its place under the folder that it was found in, or else its file name.
    pub relative: PathBuf,
    /// Whether it comes of searching a folder, and was not named.
    pub was_found: bool,
    /// Why it cannot be worked on, where that is known before it is read.
    pub refusal: Option<Error>,
}

impl Input {
    pub fn file(path: &Path) -> Self {
        let relative = path.file_name().filter(|_| path != "-").unwrap_or("stdin".as_ref()).into();
        Input { path: path.into(), relative, was_found: false, refusal: None }
    }

    /// Nothing, for standard input.
    pub fn path(&self) -> Option<&Path> {
        Some(self.path.as_path()).filter(|path| *path != "-")
    }

    /// What messages call it.
    pub fn name(&self) -> String {
        crate::report::printable(self.exact_name())
    }

    /// What reports that are data call it.
    pub fn exact_name(&self) -> String {
        self.path().map_or("<stdin>".into(), |path| path.display().to_string())
    }

    /// Its place, written the same on every system.
    pub fn portable_name(&self) -> String {
        self.relative.iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/")
    }

    pub fn read(&self) -> Result<Vec<u8>> {
        if let Some(refusal) = &self.refusal {
            return Err(refusal.clone());
        }
        let (mut bytes, most) = (Vec::new(), planish::ir::limits::FILE_BYTES);
        match self.path() {
            Some(path) => std::fs::File::open(path).and_then(|file| {
                bytes.reserve(file.metadata()?.len().min(most) as usize + 1);
                file.take(most + 1).read_to_end(&mut bytes)
            }),
            None => std::io::stdin().take(most + 1).read_to_end(&mut bytes),
        }
        .map_err(|error| unreadable(&error))?;
        let too_large =
            || Error::new(ErrorKind::Limit, format!("the input is larger than {} MiB", most >> 20));
        if bytes.len() as u64 > most { Err(too_large()) } else { Ok(bytes) }
    }
}

fn unreadable(cause: &dyn std::fmt::Display) -> Error {
    Error::new(ErrorKind::Io, format!("cannot read the input: {cause}"))
}

/// The files among `paths` and the shaders in the folders among them, each folder's sorted by name.
/// The search does not enter `output`.
pub fn find(paths: &[PathBuf], output: Option<&Path>) -> Vec<Input> {
    // The paths in one folder differ only in their names, and are quicker to compare whole.
    let by_name =
        |walk: WalkDir| walk.sort_by(|a, b| a.path().as_os_str().cmp(b.path().as_os_str()));
    walk(paths, output.and_then(|output| output.canonicalize().ok()), by_name).collect()
}

/// The same, one at a time and in no order, so that no folder's listing is held in memory.
pub fn stream(paths: &[PathBuf]) -> impl Iterator<Item = Input> {
    walk(paths, None, |walk| walk)
}

fn walk(
    paths: &[PathBuf],
    output: Option<PathBuf>,
    order: fn(WalkDir) -> WalkDir,
) -> impl Iterator<Item = Input> {
    paths.iter().flat_map(move |path| {
        let found = path.is_dir().then(|| search(path, output.clone(), order));
        found.is_none().then(|| Input::file(path)).into_iter().chain(found.into_iter().flatten())
    })
}

fn search(
    folder: &Path,
    output: Option<PathBuf>,
    order: fn(WalkDir) -> WalkDir,
) -> impl Iterator<Item = Input> {
    let is_output = move |path: &Path| {
        output.as_ref().is_some_and(|output| {
            output.file_name() == path.file_name()
                && path.canonicalize().is_ok_and(|path| path == *output)
        })
    };
    let walk = order(WalkDir::new(folder).min_depth(1).follow_links(true));
    let entries = walk.into_iter().filter_entry(move |entry| !is_output(entry.path()));
    let input = move |path: &Path, refusal| Input {
        path: path.into(),
        relative: path.strip_prefix(folder).unwrap_or(path).into(),
        was_found: true,
        refusal,
    };
    let is_shader = |path: &Path| Language::from_path(path).is_some();
    let found = entries.filter_map(move |entry| match entry {
        Ok(entry) => (entry.file_type().is_file() && is_shader(entry.path()))
            .then(|| input(entry.path(), None)),
        // A link back to a folder around it holds nothing new, and a broken one may be no shader's.
        Err(error) => {
            let (path, cause) = (error.path().unwrap_or(folder), error.io_error()?);
            (path.is_dir() || is_shader(path)).then(|| input(path, Some(unreadable(cause))))
        }
    });
    let mut found = found.peekable();
    let nothing = found.peek().is_none().then(|| {
        let error = Error::input("this folder holds no shader");
        let help =
            "shaders end in .spv, .spvasm, .wgsl, .glsl, .hlsl, .slang, .pir or a stage such as .frag";
        input(folder, Some(error.with_help(help)))
    });
    found.chain(nothing)
}
