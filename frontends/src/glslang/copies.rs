//! The copies of the user's files that glslang is given.
//!
//! Its search for headers is not glslc's, and it reads only UTF-8. So it gets a copy of each file, in
//! a temporary folder, with every `#include` changed to name the copy of the right header.

use crate::Language;
use crate::clike::sources::{File, FileId, Sources};
use crate::clike::tool::WorkFolder;
use planish_ir::Result;

/// What an `#include` names in a copy, if its header was not found.
pub const MISSING_HEADER: &str = "planish-missing-header";

pub fn copy_name(file: FileId) -> String {
    format!("planish-copy-{}.src", file.0)
}

/// The file whose copy a text names first.
pub fn copied_file(sources: &Sources, text: &str) -> Option<FileId> {
    let (_, rest) = text.split_once("planish-copy-")?;
    let index = rest.split_once(".src")?.0.parse().ok()?;
    sources.files().nth(index).map(|(id, _)| id)
}

/// A new folder with a copy of each file.
pub fn write_copies(sources: &Sources, language: Language) -> Result<WorkFolder> {
    let folder = WorkFolder::new()?;
    for (id, file) in sources.files() {
        let mut text = with_copied_headers(file);
        if language == Language::Glsl && id == FileId::MAIN {
            text = for_vulkan(&text);
        }
        folder.write(copy_name(id), &text)?;
    }
    Ok(folder)
}

fn with_copied_headers(file: &File) -> String {
    let mut text = String::new();
    let mut done = 0;
    for include in &file.includes {
        let name = include.file.map_or(MISSING_HEADER.into(), copy_name);
        text.extend([&file.text[done..include.span.start], "\"", &name, "\""]);
        done = include.span.end;
    }
    // glslang wants the end of a line after an `#include`.
    text + &file.text[done..] + "\n"
}

/// Raises WebGL 2's `#version 300 es` to the first version that can be compiled for Vulkan.
fn for_vulkan(source: &str) -> String {
    let raise = |line: &str| match line.split_whitespace().collect::<Vec<_>>()[..] {
        ["#version", "300", "es", ..] => line.replacen("300", "310", 1),
        _ => line.to_owned(),
    };
    source.split_inclusive('\n').map(raise).collect()
}
