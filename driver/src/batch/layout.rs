//! Decides which files each input becomes. The folder of the outputs may hold the inputs too.

use super::input::Input;
use super::overwrite::Outputs;
use super::preshader;
use super::search::find_outside;
use crate::files::identity::Resolver;
use crate::format::Format;
use planish_ir::Result;
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

/// Where one kind of output goes.
#[derive(Clone, Copy, Debug)]
pub enum Destination<'d> {
    /// The file for a single input.
    File(&'d Path),
    /// A folder that mirrors the inputs.
    Folder(&'d Path),
}

impl Destination<'_> {
    /// The file for the shader of `input`. In a folder, `a.spv` keeps its name as SPIR-V, and
    /// `a.frag` becomes `a.frag.spv`.
    fn shader_of(self, input: &Input, format: &Format) -> PathBuf {
        match self {
            Destination::File(file) => file.into(),
            Destination::Folder(folder) => {
                let mut path = folder.join(input.relative_path());
                if !has_extension_of(format, &path) {
                    path.add_extension(format.extension());
                }
                path
            }
        }
    }

    /// The file for the preshader of `input`.
    pub(crate) fn preshader_of(self, input: &Input) -> PathBuf {
        match self {
            Destination::File(file) => file.into(),
            Destination::Folder(folder) => {
                folder.join(input.relative_path()).with_added_extension("pre.spv")
            }
        }
    }
}

/// Where all the outputs of a build go.
#[derive(Clone, Copy, Debug)]
pub struct Layout<'l> {
    /// The format of the shaders that are written.
    pub format: &'l Format,
    /// Where the shaders go.
    pub shaders: Destination<'l>,
    /// Where their preshaders go, if those are written.
    pub preshaders: Option<Destination<'l>>,
    /// The suffixes of the side outputs that go beside each shader.
    pub side_outputs: &'l [&'static str],
}

/// An input, and the files that it becomes.
#[derive(Debug)]
pub struct Task {
    pub(super) input: Input,
    pub(super) shader: PathBuf,
    pub(super) preshader: Option<PathBuf>,
    /// Whether `shader` is text among the inputs, which an earlier run or a person may have written.
    pub(super) may_replace_source: bool,
}

impl AsRef<Input> for Task {
    fn as_ref(&self) -> &Input {
        &self.input
    }
}

impl Layout<'_> {
    /// Finds the inputs under `paths`, gives each its files, and adds those to `outputs`.
    pub fn plan(&self, paths: &[impl AsRef<Path>], outputs: &mut Outputs) -> Result<Vec<Task>> {
        let mut inputs = match self.shaders {
            Destination::Folder(folder) => find_outside(paths, Some(folder)),
            Destination::File(_) => find_outside(paths, None),
        };
        let old_outputs = remove_old_outputs(&mut inputs, |input| self.renamed_outputs(input));
        let mut tasks = Vec::new();
        for input in inputs {
            let shader = self.shaders.shader_of(&input, self.format);
            let preshader = self.preshaders.map(|destination| destination.preshader_of(&input));
            let may_replace_source = *self.format != Format::Spirv && old_outputs.contains(&shader);
            tasks.push(Task { input, shader, preshader, may_replace_source });
        }
        self.claim(&mut tasks, outputs)?;
        Ok(tasks)
    }

    fn keeps_its_name(&self, input: &Input) -> bool {
        has_extension_of(self.format, input.relative_path())
    }

    /// The outputs of `input` that have a longer name than it has.
    fn renamed_outputs(&self, input: &Input) -> Vec<PathBuf> {
        let mut paths = Vec::new();
        if !self.keeps_its_name(input) {
            paths.push(self.shaders.shader_of(input, self.format));
        }
        if let Some(preshaders) = self.preshaders {
            paths.push(preshaders.preshader_of(input));
        }
        for suffix in self.side_outputs {
            paths.extend(side_output_of(&self.shaders.shader_of(input, self.format), suffix));
        }
        paths
    }

    /// Of two inputs that would share an output, the one that keeps its name has it, or else the
    /// first; the other fails alone. Any other collision is an error of the whole build.
    fn claim(&self, tasks: &mut [Task], outputs: &mut Outputs) -> Result<()> {
        let mut by_priority: Vec<&mut Task> =
            tasks.iter_mut().filter(|task| task.input.refusal.is_none()).collect();
        by_priority.sort_by_cached_key(|task| !self.keeps_its_name(&task.input));
        for task in by_priority {
            let role = format!("the output of {}", task.input.name());
            let in_place_of = (*self.format == Format::Spirv).then_some(&task.input);
            if let Err(error) = outputs.claim(role, &task.shader, in_place_of) {
                task.input.refusal = Some(error.with_help("rename one, or give it another -o"));
                continue;
            }
            if let Some(path) = &task.preshader {
                preshader::declare(outputs, path, &task.input)?;
            }
            for suffix in self.side_outputs {
                let role = format!("a side output of {}", task.input.name());
                outputs.add(&role, side_output_of(&task.shader, suffix))?;
            }
        }
        Ok(())
    }
}

/// The file for a side output of the shader that goes to `shader`. Standard output, a pipe and a device
/// have nothing beside them.
pub(super) fn side_output_of(shader: &Path, suffix: &str) -> Option<PathBuf> {
    let is_special = shader == "-" || (shader.exists() && !shader.is_file());
    (!is_special).then(|| shader.with_added_extension(suffix))
}

/// Whether the name of a file says that it is of `format`.
pub fn has_extension_of(format: &Format, path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(format.extension()))
}

/// Takes out of `inputs` what an earlier run has left among them, as `a.frag.spv` beside `a.frag`,
/// and returns the paths of those files. `renamed_outputs` gives the outputs of an input that have a
/// longer name than it has. A file that was named, and not found in a folder, is always an input.
pub(crate) fn remove_old_outputs(
    inputs: &mut Vec<Input>,
    renamed_outputs: impl Fn(&Input) -> Vec<PathBuf>,
) -> HashSet<PathBuf> {
    let mut removed = HashSet::new();
    if !inputs.iter().any(|input| input.was_found) {
        return removed;
    }
    let mut resolver = Resolver::default();
    let outputs: HashMap<PathBuf, PathBuf> =
        inputs.iter().flat_map(renamed_outputs).map(|path| (resolver.entry(&path), path)).collect();
    if outputs.is_empty() {
        return removed;
    }
    inputs.retain(|input| {
        if input.was_found
            && let Some(path) = input.path()
            && let Some(output) = outputs.get(&resolver.entry(path))
        {
            removed.insert(output.clone());
            return false;
        }
        true
    });
    removed
}
