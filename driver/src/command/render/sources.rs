//! Lists the files that a picture is made from. Their folders may hold outputs too.

use crate::batch::Input;
use planish_frontends::Language;
use planish_frontends::text::decode;
use serde_json::Value as Json;
use std::path::{Path, PathBuf};
use std::time::SystemTime;
use walkdir::WalkDir;

/// Each definition of an effect under `folder`, each file that one names as a program, and each shader.
pub fn effect_files(folder: &Path) -> Vec<Input> {
    let mut paths = Vec::new();
    for entry in WalkDir::new(folder).follow_links(true).into_iter().flatten() {
        if entry.file_name() == "definition.json" {
            paths.extend(programs(entry.path()).unwrap_or_default());
            paths.push(entry.into_path());
        } else if let Some(Language::Wgsl | Language::Glsl) = Language::from_path(entry.path()) {
            paths.push(entry.into_path());
        }
    }
    paths.iter().map(Input::file).collect()
}

/// Nothing, for a definition that cannot be read. The compiler reports that.
fn programs(definition: &Path) -> Option<Vec<PathBuf>> {
    let bytes = Input::file(definition).read().ok()?;
    let json: Json = serde_json::from_str(&decode(&bytes)).ok()?;
    let names = json["passes"].as_array()?.iter().filter_map(|pass| pass["program"].as_str());
    Some(names.map(|name| definition.with_file_name(name)).collect())
}

/// The state of a set of files. Two snapshots differ if a file was added, removed or written between them.
#[derive(PartialEq, Eq)]
pub struct Snapshot(Vec<FileState>);

#[derive(PartialEq, Eq)]
struct FileState {
    path: PathBuf,
    modified: Option<SystemTime>,
    len: u64,
}

impl Snapshot {
    /// Looks at every file under `roots`, but for those that have the file name of `output`.
    pub fn take(roots: impl Iterator<Item = impl AsRef<Path>>, output: &Path) -> Snapshot {
        let mut files = Vec::new();
        for root in roots {
            for entry in
                WalkDir::new(root).follow_links(true).sort_by_file_name().into_iter().flatten()
            {
                if entry.file_type().is_file()
                    && Some(entry.file_name()) != output.file_name()
                    && let Ok(metadata) = entry.metadata()
                {
                    let modified = metadata.modified().ok();
                    files.push(FileState {
                        path: entry.into_path(),
                        modified,
                        len: metadata.len(),
                    });
                }
            }
        }
        Snapshot(files)
    }
}
