//! Lays out the outputs of many inputs in a folder, which may hold the inputs too.

use crate::inputs::Input;
use crate::ledger::Resolver;
use planish::Format;
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

/// Whether the name of a file says that it is of `format`.
pub fn fits(format: &Format, path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(format.extension()))
}

/// Where `input` goes under `folder`.
pub fn place(folder: &Path, input: &Input, format: &Format) -> PathBuf {
    match folder.join(&input.relative) {
        kept if fits(format, &kept) => kept,
        other => other.with_added_extension(format.extension()),
    }
}

/// Takes out of `inputs` what an earlier run has left there, as `a.frag.spv` beside `a.frag`, and
/// gives where those files are. `renamed` gives an input's outputs that have a longer name than it.
/// A file that the command line names is always an input.
pub fn drop_leftovers(
    inputs: &mut Vec<Input>,
    renamed: impl Fn(&Input) -> Vec<PathBuf>,
) -> HashSet<PathBuf> {
    let mut leftovers = HashSet::new();
    if !inputs.iter().any(|input| input.was_found) {
        return leftovers;
    }
    let mut resolver = Resolver::default();
    let outputs: HashMap<PathBuf, PathBuf> =
        inputs.iter().flat_map(renamed).map(|path| (resolver.entry(&path), path)).collect();
    if !outputs.is_empty() {
        inputs.retain(|input| {
            let path = input.path().filter(|_| input.was_found);
            let output = path.and_then(|path| outputs.get(&resolver.entry(path)));
            leftovers.extend(output.cloned());
            output.is_none()
        });
    }
    leftovers
}
