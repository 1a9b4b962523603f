//! Lists the files that the effects of `--effects` are made of. Their folder may hold outputs too.

use crate::inputs::Input;
use planish::Language;
use serde_json::Value as Json;
use std::path::{Path, PathBuf};

/// Each definition, each file that one names as a program, and each shader.
pub fn under(folder: &Path) -> Vec<Input> {
    let mut paths = Vec::new();
    for entry in walkdir::WalkDir::new(folder).follow_links(true).into_iter().flatten() {
        if entry.file_name() == "definition.json" {
            paths.extend(programs(entry.path()).unwrap_or_default());
            paths.push(entry.into_path());
        } else if matches!(Language::from_path(entry.path()), Some(Language::Wgsl | Language::Glsl))
        {
            paths.push(entry.into_path());
        }
    }
    paths.iter().map(|path| Input::file(path)).collect()
}

/// Nothing, for a definition that cannot be read. The compiler reports that.
fn programs(definition: &Path) -> Option<Vec<PathBuf>> {
    let bytes = Input::file(definition).read().ok()?;
    let json: Json = serde_json::from_str(&planish::decode_text(&bytes)).ok()?;
    let names = json["passes"].as_array()?.iter().filter_map(|pass| pass["program"].as_str());
    Some(names.map(|name| definition.with_file_name(name)).collect())
}
