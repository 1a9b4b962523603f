//! Reads, optimizes and writes one input of a build.

use super::depfile;
use super::event::Log;
use super::layout::{Task, side_output_of};
use super::overwrite::OverwriteGuard;
use super::preshader;
use super::warnings::Warnings;
use crate::entry;
use crate::format::Format;
use crate::optimizer::Optimizer;
use planish_ir::{Error, ErrorKind, Module, Result, SideOutput, printable};
use planish_passes::{Settings, Step, Summary};
use std::path::{Path, PathBuf};
use std::time::Instant;

/// A shader that a [`Build`](super::Build) has written.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Built {
    /// The file that was written.
    pub path: PathBuf,
    /// The files that its source included.
    pub includes: Vec<PathBuf>,
    /// The size of the input file.
    pub input_bytes: usize,
    /// The size of the output file.
    pub output_bytes: usize,
    depfile_rule: Option<depfile::Rule>,
}

/// Hears of each stage of the work on one shader. By default it does nothing.
pub trait Observer {
    /// A stage that is no pass, and that began at `start`, has just ended.
    fn after_stage(&mut self, _name: &'static str, _start: Instant) {}
    /// The pipeline is about to run.
    fn before_pipeline(&mut self, _module: &Module) {}
    /// A pass has had its turn.
    fn after_pass(&mut self, _step: Step, _log: &mut Log) {}
    /// The whole pipeline has run.
    fn after_pipeline(&mut self, _: &Module, _: &Settings, _: &Summary, _: &mut Log) {}
    /// The module has been prepared for its output format.
    fn after_prepare(&mut self, _module: &Module, _log: &mut Log) {}
}

impl Observer for () {}

/// What is the same for every input of a build.
pub struct Worker<'w> {
    /// What is done to each shader.
    pub optimizer: &'w Optimizer,
    /// The format that is written.
    pub format: &'w Format,
    /// The only entry point to keep.
    pub entry: Option<&'w str>,
    /// Whether a warning fails a shader.
    pub warnings: Warnings,
    /// The outputs, none of which a shader may include.
    pub guard: &'w OverwriteGuard,
    /// If a depfile is wanted, the files that every output depends on, such as the config.
    pub depfile_setup: Option<Vec<&'w Path>>,
    /// Stores a finished shader at a path.
    pub write: fn(&Path, &[u8]) -> Result<()>,
}

impl Worker<'_> {
    /// Turns one input into its files.
    pub fn build(&self, task: &Task, observer: &mut impl Observer, log: &mut Log) -> Result<Built> {
        let optimizer = self.optimizer;
        let path = task.input.path();
        let source = task.input.read()?;

        let start = Instant::now();
        let mut shader = self.guard.read(optimizer, &task.input, &source)?;
        observer.after_stage("(read)", start);
        let includes = std::mem::take(&mut shader.includes);
        let depfile_rule = self.depfile_rule(task, &includes)?;
        if let Some(name) = self.entry {
            entry::keep_named(&mut shader.module, name)?;
        }

        observer.before_pipeline(&shader.module);
        let summary = optimizer
            .run(&mut shader, &mut |step| observer.after_pass(step, log))
            .map_err(|error| optimizer.locate(error, &source, path))?;
        observer.after_pipeline(&shader.module, optimizer.settings(), &summary, log);

        let start = Instant::now();
        let mut emitted = optimizer
            .emit_watched(shader, self.format, &mut |module| observer.after_prepare(module, log))
            .map_err(|error| optimizer.locate_in(error, &source, path, self.format))?;
        observer.after_stage("(write)", start);
        let mut side_outputs = Vec::new();
        for SideOutput { suffix, bytes, .. } in emitted.side_outputs {
            match side_output_of(&task.shader, suffix) {
                Some(path) => side_outputs.push((path, bytes)),
                None => emitted.warnings.push(format!(
                    "the side output `{suffix}` is not written, since -o names no file for it to go beside"
                )),
            }
        }
        self.warnings.report(&emitted.warnings, log)?;

        check_source_is_kept(task, &emitted.bytes)?;
        if let (Some(path), Some(preshader)) = (&task.preshader, &emitted.preshader) {
            preshader::write(path, preshader)?;
        }
        for (path, bytes) in side_outputs {
            (self.write)(&path, &bytes)?;
        }
        (self.write)(&task.shader, &emitted.bytes)?;
        Ok(Built {
            path: task.shader.clone(),
            includes,
            input_bytes: source.len(),
            output_bytes: emitted.bytes.len(),
            depfile_rule,
        })
    }

    /// Fails on a name that the depfile could not state. Only those of headers are not known yet.
    pub fn check_depfile_names(&self, tasks: &[Task]) -> Result<()> {
        for task in tasks.iter().filter(|task| task.input.refusal.is_none()) {
            self.depfile_rule(task, &[])?;
        }
        Ok(())
    }

    fn depfile_rule(&self, task: &Task, headers: &[PathBuf]) -> Result<Option<depfile::Rule>> {
        let Some(setup) = &self.depfile_setup else { return Ok(None) };
        depfile::Rule::new(&task.shader, task.input.path(), headers, setup).map(Some)
    }
}

/// The depfile for these outputs of a [`Worker`] that was asked for one.
pub fn depfile_text(built: &[Built]) -> String {
    depfile::text(built.iter().filter_map(|built| built.depfile_rule.as_ref()))
}

/// An output that may be somebody's source is replaced only by the same bytes.
fn check_source_is_kept(task: &Task, bytes: &[u8]) -> Result<()> {
    if task.may_replace_source && std::fs::read(&task.shader).is_ok_and(|old| old != bytes) {
        let message = format!(
            "{} is among the inputs, and the output of {} would change it",
            printable(&task.shader),
            task.input.name()
        );
        return Err(Error::new(ErrorKind::Io, message)
            .with_help("remove it if it is an old output, or give -o another folder"));
    }
    Ok(())
}
