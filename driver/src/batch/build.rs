//! Optimizes files and folders into a folder.

use super::event::Event;
use super::input::Input;
use super::layout::{Destination, Layout};
use super::overwrite::Outputs;
use super::pool::Batch;
use super::shard::Shard;
use super::warnings::Warnings;
use super::worker::{Built, Worker};
use crate::files;
use crate::format::Format;
use crate::optimizer::Optimizer;
use planish_ir::Result;
use std::path::Path;

/// Optimizes shaders into a folder that mirrors them, as `planish opt INPUT... -o FOLDER` does.
///
/// `a/x.spv` stays `a/x.spv`, and `a/x.wgsl` becomes `a/x.wgsl.spv`. If the optimizer makes
/// preshaders, that of `a/x.wgsl` goes to `a/x.wgsl.pre.spv`, with its layout in
/// `a/x.wgsl.pre.json`. Each file is replaced in one step.
#[derive(Clone, Debug)]
pub struct Build {
    optimizer: Optimizer,
    format: Format,
    batch: Batch,
    shard: Option<Shard>,
    warnings: Warnings,
}

impl Build {
    /// A build that writes the default format of the optimizer's target, on all cores.
    pub fn new(optimizer: Optimizer) -> Self {
        Build {
            format: Format::all(&optimizer.settings().target).swap_remove(0),
            optimizer,
            batch: Batch::new(),
            shard: None,
            warnings: Warnings::Allow,
        }
    }

    /// Sets the format of the outputs.
    pub fn format(self, format: Format) -> Self {
        Self { format, ..self }
    }

    /// Sets the threads to run on.
    pub fn batch(self, batch: Batch) -> Self {
        Self { batch, ..self }
    }

    /// Builds only one part of the inputs.
    pub fn shard(self, shard: Shard) -> Self {
        Self { shard: Some(shard), ..self }
    }

    /// Sets whether a warning fails its shader.
    pub fn warnings(self, warnings: Warnings) -> Self {
        Self { warnings, ..self }
    }

    /// Builds the shaders that [`find`](super::find) lists for `paths`, and returns what became of
    /// each. The outputs of an earlier build are not taken for inputs.
    ///
    /// A bad shader fails alone. The whole build fails, before it writes anything, if an output would
    /// replace an input or a header. The one exception is SPIR-V that is optimized in place. A
    /// header that only the compiler can find is noticed later: its shader fails as it is read, and
    /// the whole build fails at its end.
    pub fn run(
        &self,
        paths: &[impl AsRef<Path>],
        folder: impl AsRef<Path>,
        progress: impl FnMut(Event) + Send,
    ) -> Result<Vec<(Input, Result<Built>)>> {
        let folder = Destination::Folder(folder.as_ref());
        let preshaders = writes_preshaders(&self.optimizer, &self.format).then_some(folder);
        let pipeline = self.optimizer.effective_pipeline();
        let side_outputs = &pipeline.side_outputs();
        let layout = Layout { format: &self.format, shaders: folder, preshaders, side_outputs };
        let mut outputs = Outputs::default();
        let mut tasks = layout.plan(paths, &mut outputs)?;
        let guard = outputs.into_guard(None, self.optimizer.read_options().clone());
        guard.check_shaders("an input", &tasks)?;
        guard.check_files("the file of an option", pipeline.option_files())?;
        // Only now, so that every shard agrees on which of two inputs has an output.
        if let Some(shard) = self.shard {
            tasks.retain(|task| shard.contains(&task.input));
        }
        let worker = Worker {
            optimizer: &self.optimizer,
            format: &self.format,
            entry: None,
            warnings: self.warnings,
            guard: &guard,
            depfile_setup: None,
            write: files::write,
        };
        let results =
            self.batch.run(&tasks, |task, log| worker.build(task, &mut (), log), progress)?;
        guard.confirm()?;
        Ok(tasks.into_iter().map(|task| task.input).zip(results).collect())
    }
}

/// Whether each shader comes with a preshader that needs files of its own. A target's own format
/// holds both.
pub fn writes_preshaders(optimizer: &Optimizer, format: &Format) -> bool {
    optimizer.settings().preshader.is_some() && !matches!(format, Format::Own(_))
}
