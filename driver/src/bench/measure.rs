//! Times one shader under one pipeline, or under a peer.

use super::peer::Peer;
use super::schema::{DeviceTotals, MachineTotals, Size, StageTotals, Times, Totals};
use crate::batch::{Log, Warnings};
use crate::check::Checker;
use crate::format::Format;
use crate::gpu::Gpu;
use crate::optimizer::Optimizer;
use planish_backends::vulkan::Vulkan;
use planish_frontends::{ReadOptions, Shader};
use planish_ir::{EntryPoint, ErrorKind, Module, Result, Target};
use planish_opt::guarded;
use planish_passes::analysis::estimated_cost;
use planish_runtime::{Interpreter, Job, Program, ResourceKind};
use planish_spirv::body_instructions;
use std::time::Instant;

/// How many seeds are tried for inputs on which a shader ends without a fault.
const SEEDS: u64 = 4;

/// One shader as SPIR-V, whatever its language was. Every contender starts from these bytes.
pub struct SpirvInput {
    bytes: Vec<u8>,
    pub size: Size,
    /// The shader's grammar, and nothing else.
    options: ReadOptions,
}

impl SpirvInput {
    pub fn new(shader: Shader) -> Result<SpirvInput> {
        let mut options = ReadOptions::new();
        if let Some(grammar) = &shader.module.header.grammar {
            options = options.grammar(grammar.clone());
        }
        let words = match shader.words {
            Some(words) => words,
            None => planish_spirv::write(shader.module)?,
        };
        let bytes = planish_spirv::bytes(&words);
        Ok(SpirvInput { size: size_of_spirv(&bytes)?, bytes, options })
    }

    fn read(&self) -> Result<Shader> {
        self.read_with_same_grammar(&self.bytes)
    }

    fn read_with_same_grammar(&self, bytes: &[u8]) -> Result<Shader> {
        guarded(|| planish_frontends::read(bytes, None, &self.options))
    }
}

fn size_of_spirv(bytes: &[u8]) -> Result<Size> {
    Ok(Size { instructions: body_instructions(bytes)? as u64, bytes: bytes.len() as u64 })
}

/// How each shader is measured.
#[derive(Clone, Copy)]
pub struct Method<'m> {
    pub repeats: usize,
    pub device: Option<&'m Vulkan>,
    pub gpu: Option<&'m Gpu>,
    pub warnings: Warnings,
}

impl Method<'_> {
    pub fn measure_pipeline(
        &self,
        input: &SpirvInput,
        optimizer: &Optimizer,
        log: &mut Log,
    ) -> Result<Totals> {
        let format = Format::all(&optimizer.settings().target).swap_remove(0);
        let mut totals = self.warm_up(input, optimizer, &format, log)?;
        for repeat in 0..self.repeats {
            let start = Instant::now();
            let mut shader = input.read()?;
            totals.pass_mut("(read)").seconds.add_at(repeat, start.elapsed().as_secs_f64());
            optimizer.run(&mut shader, &mut |step| {
                if let Some(time) = step.time {
                    totals.pass_mut(step.pass.name()).seconds.add_at(repeat, time.as_secs_f64());
                }
            })?;
            let write_start = Instant::now();
            optimizer.emit(shader, &format)?;
            totals.pass_mut("(write)").seconds.add_at(repeat, write_start.elapsed().as_secs_f64());
            totals.seconds.add_at(repeat, start.elapsed().as_secs_f64());
        }
        Ok(totals)
    }

    pub fn measure_peer(
        &self,
        input: &SpirvInput,
        peer: &Peer,
        target: &Target,
        log: &mut Log,
    ) -> Result<Totals> {
        let (bytes, seconds) = peer.time(&input.bytes, self.repeats)?;
        let output = input.read_with_same_grammar(&bytes)?;
        Ok(Totals {
            shaders: 1,
            input: input.size,
            output: size_of_spirv(&bytes)?,
            cost: estimated_cost(&output.module, target),
            seconds: Times(seconds),
            on_device: self.time_on_device(input, &output)?,
            machine_code: self.estimate(&output, log)?,
            ..Totals::default()
        })
    }

    /// The run that is not timed takes all the counts, which would disturb the others.
    fn warm_up(
        &self,
        input: &SpirvInput,
        optimizer: &Optimizer,
        format: &Format,
        log: &mut Log,
    ) -> Result<Totals> {
        let mut shader = input.read()?;
        let mut totals = Totals { shaders: 1, input: input.size, ..Totals::default() };
        let operations = run_and_count(optimizer, &mut shader, &mut totals)?;
        totals.cost = estimated_cost(&shader.module, &optimizer.settings().target);
        if self.device.is_some() || self.gpu.is_some() {
            let (_, output) = optimizer.written(shader.clone())?;
            totals.on_device = self.time_on_device(input, &output)?;
            totals.machine_code = self.estimate(&output, log)?;
        }
        let emitted = optimizer.emit(shader, format)?;
        self.warnings.check(&emitted.warnings)?;
        totals.output = match format {
            Format::Spirv => size_of_spirv(&emitted.bytes)?,
            _ => Size { instructions: operations, bytes: emitted.bytes.len() as u64 },
        };
        Ok(totals)
    }

    /// Nothing, if the driver does not take the output. Where it has failed, that is a warning.
    fn estimate(&self, output: &Shader, log: &mut Log) -> Result<Option<MachineTotals>> {
        match self.gpu.map(|gpu| gpu.estimate(output)).transpose() {
            Ok(estimate) => Ok(estimate.map(MachineTotals::of_one)),
            Err(error) if error.kind() == ErrorKind::Unsupported => Ok(None),
            Err(error) if error.kind() == ErrorKind::Device => {
                self.warnings
                    .report(&[format!("there is no estimate: {}", error.message())], log)?;
                Ok(None)
            }
            Err(error) => Err(error),
        }
    }

    /// Nothing, if no entry point can run. Only a failure of the device itself is an error.
    fn time_on_device(&self, input: &SpirvInput, output: &Shader) -> Result<Option<DeviceTotals>> {
        let (Some(vulkan), Some(words)) = (self.device, &output.words) else { return Ok(None) };
        let original = input.read()?.module;
        let mut totals = DeviceTotals::default();
        for entry in &output.module.entry_points {
            let Some((program, job)) = runnable(&original, &output.module, entry) else { continue };
            let runs = (0..=self.repeats).map(|_| vulkan.time(&program, words, &job));
            let timings: Vec<_> = match runs.collect() {
                Ok(timings) => timings,
                Err(error) if error.kind() == ErrorKind::Device => return Err(error),
                Err(_) => continue,
            };
            // The first run warms up.
            for (repeat, timing) in timings.iter().skip(1).enumerate() {
                totals.shaders = 1;
                totals.create_seconds.add_at(repeat, timing.create.as_secs_f64());
                totals.execute_seconds.add_at(repeat, timing.execute.as_secs_f64());
            }
        }
        Ok((totals.shaders > 0).then_some(totals))
    }
}

/// Runs the pipeline, and counts what each pass and stage does. Returns the operations that are left.
fn run_and_count(optimizer: &Optimizer, shader: &mut Shader, totals: &mut Totals) -> Result<u64> {
    let mut operations = shader.module.operation_count() as u64;
    let mut arena_bytes = shader.module.arena_bytes() as u64;
    let stages = ["(read)"].into_iter().chain(optimizer.effective_pipeline().stage_names());
    totals.stages = stages.map(|name| StageTotals { name: name.into(), operations }).collect();
    totals.arena_bytes = arena_bytes;

    let read = totals.pass_mut("(read)");
    read.runs = 1;
    read.operations_in = operations;
    read.operations_out = operations;
    read.arena_bytes = arena_bytes;

    optimizer.run(shader, &mut |step| {
        let operations_before = operations;
        let arena_bytes_before = arena_bytes;
        arena_bytes = step.module.arena_bytes() as u64;
        totals.arena_bytes = totals.arena_bytes.max(arena_bytes);
        if step.changed {
            operations = step.module.operation_count() as u64;
            // The first of the totals is `(read)`, which is no stage of the pipeline.
            for stage in totals.stages.iter_mut().skip(step.stage + 1) {
                stage.operations = operations;
            }
        }
        if step.time.is_some() {
            let pass = totals.pass_mut(step.pass.name());
            pass.runs += 1;
            pass.changed += u64::from(step.changed);
            pass.operations_in += operations_before;
            pass.operations_out += operations;
            pass.arena_bytes += arena_bytes.saturating_sub(arena_bytes_before);
        }
    })?;

    let write = totals.pass_mut("(write)");
    write.runs = 1;
    write.operations_in = operations;
    write.operations_out = operations;
    Ok(operations)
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
