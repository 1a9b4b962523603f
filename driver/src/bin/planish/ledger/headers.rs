//! Finds the files that a source may include, without compiling it.
//!
//! glslang names them only after it has succeeded. By then another shader's output may have replaced
//! one, and a report is written even for a source that fails. So this takes every `#include`, whatever
//! `#if` is around it, in every folder that glslang might search.

use super::identity::Identity;
use crate::inputs::Input;
use std::collections::HashSet;
use std::path::{Path, PathBuf};

/// `path` is that of `source`, and `searched` are the folders of `-I`.
pub fn find(source: &[u8], path: Option<&Path>, searched: &[PathBuf]) -> Vec<PathBuf> {
    let mut folders = vec![PathBuf::new()];
    folders.extend(path.and_then(Path::parent).map(PathBuf::from));
    folders.extend_from_slice(searched);
    let (mut names, mut found, mut seen) = (included_names(source), Vec::new(), HashSet::new());
    while let Some(name) = names.pop() {
        let candidates: Vec<PathBuf> = folders.iter().map(|folder| folder.join(&name)).collect();
        for header in candidates {
            if !Identity::of_existing(&header).is_some_and(|identity| seen.insert(identity)) {
                continue;
            }
            if let Some(folder) = header.parent()
                && !folders.iter().any(|known| known == folder)
            {
                folders.push(folder.into());
            }
            names.extend(included_names(&Input::file(&header).read().unwrap_or_default()));
            found.push(header);
        }
    }
    found
}

fn included_names(source: &[u8]) -> Vec<String> {
    let name = |directive: &str| {
        let operand = directive.trim_start().strip_prefix("include")?.lines().next()?;
        // glslang takes a backslash for a slash on every system.
        Some(operand.split(['"', '<', '>']).nth(1)?.replace('\\', "/"))
    };
    planish::decode_text(source).split('#').skip(1).filter_map(name).collect()
}
