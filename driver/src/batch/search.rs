//! Finds the shaders in folders.

use super::input::{Input, unreadable};
use planish_frontends::Language;
use planish_ir::Error;
use std::path::{Path, PathBuf};
use walkdir::{DirEntry, WalkDir};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Order {
    ByName,
    Any,
}

/// Lists the files among `paths`, and the shaders in the folders among them.
///
/// Folders are searched recursively, through links, in the order of their names. A shader is known
/// by the extension of its name.
pub fn find(paths: &[impl AsRef<Path>]) -> Vec<Input> {
    find_outside(paths, None)
}

/// Like [`find`], but the search does not enter `excluded`.
pub fn find_outside(paths: &[impl AsRef<Path>], excluded: Option<&Path>) -> Vec<Input> {
    let excluded = excluded.and_then(|path| path.canonicalize().ok());
    paths.iter().flat_map(|path| expand(path.as_ref(), excluded.clone(), Order::ByName)).collect()
}

/// Like [`find`], but one input at a time and in no order, so that no listing is held in memory.
pub fn stream(paths: &[impl AsRef<Path>]) -> impl Iterator<Item = Input> {
    paths.iter().flat_map(|path| expand(path.as_ref(), None, Order::Any))
}

/// The inputs that one path stands for.
fn expand(
    path: &Path,
    excluded: Option<PathBuf>,
    order: Order,
) -> Box<dyn Iterator<Item = Input> + Send + '_> {
    if !path.is_dir() {
        return Box::new(std::iter::once(Input::file(path)));
    }
    let mut found = search(path, excluded, order).peekable();
    if found.peek().is_some() {
        return Box::new(found);
    }
    let error = Error::input("this folder holds no shader").with_help(
        "shaders end in .spv, .spvasm, .wgsl, .glsl, .hlsl, .slang, .pir or a stage such as .frag",
    );
    Box::new(std::iter::once(Input::found(path, path, Some(error))))
}

fn search(folder: &Path, excluded: Option<PathBuf>, order: Order) -> impl Iterator<Item = Input> {
    let mut walk = WalkDir::new(folder).min_depth(1).follow_links(true);
    if order == Order::ByName {
        // The paths in one folder differ only in their names, and are quicker to compare whole.
        walk = walk.sort_by(|a, b| a.path().as_os_str().cmp(b.path().as_os_str()));
    }
    let is_excluded = move |path: &Path| {
        excluded.as_ref().is_some_and(|excluded| {
            excluded.file_name() == path.file_name()
                && path.canonicalize().is_ok_and(|path| path == *excluded)
        })
    };
    walk.into_iter()
        .filter_entry(move |entry| !is_excluded(entry.path()))
        .filter_map(move |entry| input_of(folder, entry))
}

fn input_of(folder: &Path, entry: walkdir::Result<DirEntry>) -> Option<Input> {
    let is_shader = |path: &Path| Language::from_path(path).is_some();
    match entry {
        Ok(entry) if entry.file_type().is_file() && is_shader(entry.path()) => {
            Some(Input::found(folder, entry.path(), None))
        }
        Ok(_) => None,
        Err(error) => {
            // A link back to a folder around it is no I/O error, and holds nothing new.
            let cause = error.io_error()?;
            // A broken link may be no shader's.
            let path = error.path().unwrap_or(folder);
            (path.is_dir() || is_shader(path))
                .then(|| Input::found(folder, path, Some(unreadable(cause))))
        }
    }
}
