//! Tells Make, Ninja and Bazel what each output was made from.

use std::path::Path;

fn escaped(path: &Path) -> String {
    path.to_string_lossy()
        .replace('$', "$$")
        .replace('#', "\\#")
        .replace(' ', "\\ ")
        .replace(':', "\\:")
}

/// One rule, in Make's syntax.
pub fn rule<'p>(output: &Path, inputs: impl Iterator<Item = &'p Path>) -> String {
    let inputs: String = inputs.map(|input| format!(" {}", escaped(input))).collect();
    format!("{}:{inputs}\n", escaped(output))
}
