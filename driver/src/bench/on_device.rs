//! Times the outputs of one shader on a Vulkan device.

use super::schema::DeviceTotals;
use crate::check::Checker;
use planish_backends::vulkan::Vulkan;
use planish_frontends::Shader;
use planish_ir::{EntryPoint, ErrorKind, Module, Result};
use planish_runtime::{Interpreter, Job, Program, ResourceKind};

/// How many seeds are tried for inputs on which a shader ends without a fault.
const SEEDS: u64 = 4;

/// One contender's output, which has run once on the device.
pub struct DeviceWork<'d> {
    vulkan: &'d Vulkan,
    words: Vec<u32>,
    /// There is at least one.
    entries: Vec<(Program, Job)>,
}

impl<'d> DeviceWork<'d> {
    /// Nothing, if no entry point can run. Only a failure of the device itself is an error.
    pub fn warm_up(vulkan: &'d Vulkan, original: &Module, output: Shader) -> Result<Option<Self>> {
        let Some(words) = output.words else { return Ok(None) };
        let mut entries = Vec::new();
        for entry in &output.module.entry_points {
            let Some((program, job)) = runnable(original, &output.module, entry) else { continue };
            match vulkan.time(&program, &words, &job) {
                Ok(_) => entries.push((program, job)),
                Err(error) if error.kind() == ErrorKind::Device => return Err(error),
                Err(_) => {}
            }
        }
        Ok((!entries.is_empty()).then_some(DeviceWork { vulkan, words, entries }))
    }

    pub fn time(&self, repeat: usize, totals: &mut DeviceTotals) -> Result<()> {
        totals.shaders = 1;
        for (program, job) in &self.entries {
            let timing = self.vulkan.time(program, &self.words, job)?;
            totals.create_seconds.add_at(repeat, timing.create.as_secs_f64());
            totals.execute_seconds.add_at(repeat, timing.execute.as_secs_f64());
        }
        Ok(())
    }
}

/// An entry point of `output` as a program, with a job that is safe to give to a device.
fn runnable(original: &Module, output: &Module, entry: &EntryPoint) -> Option<(Program, Job)> {
    let is_same = |other: &&EntryPoint| other.stage == entry.stage && other.name == entry.name;
    let original_entry = original.entry_points.iter().find(is_same)?;
    let original = Program::new(original, original_entry, &Default::default()).ok()?;
    let program = Program::new(output, entry, &Default::default()).ok()?;
    let job = (0..SEEDS).find_map(|seed| terminating_job(&original, &program, seed).ok())?;
    Some((program, job))
}

/// The inputs are drawn for the `original`, so that all of its outputs get the same ones. A device
/// cannot be stopped in a loop that never ends, and is timed without robust access, so the
/// interpreter tries a few pixels first. With a storage buffer it tries them all, since a pixel's
/// position is then often an index.
fn terminating_job(original: &Program, program: &Program, seed: u64) -> Result<Job> {
    let (mut job, _) = Job::seeded(original.module(), seed);
    let mut resources = original.interface().used_resources();
    if resources.any(|resource| matches!(resource.kind, ResourceKind::Storage(_))) {
        job.size = Job::new().size;
    }
    for program in [original, program] {
        job.complete_seeded(program, seed)?;
        Interpreter::new().steps(Checker::STEPS).run(program, &job)?;
    }
    job.size = Job::new().size;
    Ok(job)
}
