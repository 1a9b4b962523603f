//! Times one shader under one pipeline, or under a peer.

use super::results::{DeviceTotals, Size, StageTotals, Times, Totals};
use crate::warnings::Warnings;
use planish::ir::EntryPoint;
use planish::passes::analysis::estimated_cost;
use planish::runtime::{Interpreter, Job, Program};
use planish::{Checker, Emitted, Error, ErrorKind, Format, Optimizer, Result, Shader, Vulkan};
use std::process::Command;
use std::time::Instant;

/// One shader as SPIR-V, whatever its language was.
pub struct Subject {
    bytes: Vec<u8>,
    pub size: Size,
    /// Reads the bytes by the shader's grammar, and does nothing else to them.
    reader: Optimizer,
}

/// How each shader is measured.
pub struct Method<'m> {
    pub repeats: usize,
    pub device: Option<&'m Vulkan>,
    pub warnings: Warnings,
}

fn size_of_spirv(bytes: &[u8]) -> Result<Size> {
    Ok(Size { instructions: planish::body_instructions(bytes)? as u64, bytes: bytes.len() as u64 })
}

impl Subject {
    pub fn new(shader: Shader) -> Result<Subject> {
        let mut reader = Optimizer::new().pipeline(Default::default());
        if let Some(grammar) = &shader.module.header.grammar {
            reader = reader.grammar(grammar.clone());
        }
        let words = shader.words.map_or_else(|| reader.write(shader.module), Ok)?;
        let bytes: Vec<u8> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
        Ok(Subject { size: size_of_spirv(&bytes)?, bytes, reader })
    }

    fn read(&self) -> Result<Shader> {
        self.reader.read(&self.bytes, None)
    }
}

impl Method<'_> {
    pub fn pipeline(&self, subject: &Subject, optimizer: &Optimizer) -> Result<Totals> {
        let format = Format::all(&optimizer.settings().target).swap_remove(0);
        let mut totals = self.warm_up(subject, optimizer, &format)?;
        for repeat in 0..self.repeats {
            let start = Instant::now();
            let mut shader = subject.read()?;
            totals.pass("(read)").seconds.add_at(repeat, start.elapsed().as_secs_f64());
            optimizer.run(&mut shader, &mut |step| {
                let seconds = step.time.map(|time| time.as_secs_f64());
                seconds.into_iter().for_each(|seconds| {
                    totals.pass(step.pass.name()).seconds.add_at(repeat, seconds)
                });
            })?;
            let written = Instant::now();
            optimizer.emit(shader, &format)?;
            totals.pass("(write)").seconds.add_at(repeat, written.elapsed().as_secs_f64());
            totals.seconds.add_at(repeat, start.elapsed().as_secs_f64());
        }
        Ok(totals)
    }

    /// The run that is not timed takes all the counts, which would disturb the others.
    fn warm_up(&self, subject: &Subject, optimizer: &Optimizer, format: &Format) -> Result<Totals> {
        let (mut shader, mut totals) =
            (subject.read()?, Totals { shaders: 1, input: subject.size, ..Default::default() });
        let [mut operations, mut arena] =
            [shader.module.operation_count(), shader.module.arena_bytes()]
                .map(|count| count as u64);
        let names = ["(read)"].into_iter().chain(optimizer.effective_pipeline().stage_names());
        totals.stages = names.map(|name| StageTotals { name: name.into(), operations }).collect();
        let read = totals.pass("(read)");
        (read.runs, read.operations_in, read.operations_out, read.arena_bytes) =
            (1, operations, operations, arena);
        totals.arena_bytes = arena;
        optimizer.run(&mut shader, &mut |step| {
            let (before, held) =
                (operations, std::mem::replace(&mut arena, step.module.arena_bytes() as u64));
            if step.changed {
                operations = step.module.operation_count() as u64;
                totals.stages[step.stage + 1..]
                    .iter_mut()
                    .for_each(|stage| stage.operations = operations);
            }
            totals.arena_bytes = totals.arena_bytes.max(arena);
            if step.time.is_some() {
                let pass = totals.pass(step.pass.name());
                (pass.runs, pass.changed) = (pass.runs + 1, pass.changed + u64::from(step.changed));
                (pass.operations_in, pass.operations_out) =
                    (pass.operations_in + before, pass.operations_out + operations);
                pass.arena_bytes += arena.saturating_sub(held);
            }
        })?;
        let write = totals.pass("(write)");
        (write.runs, write.operations_in, write.operations_out) = (1, operations, operations);
        totals.cost = estimated_cost(&shader.module, &optimizer.settings().target);
        if self.device.is_some() {
            totals.on_device = self.on_device(subject, &optimizer.written(shader.clone())?.1)?;
        }
        let Emitted { bytes, warnings, .. } = optimizer.emit(shader, format)?;
        self.warnings.check(&warnings)?;
        totals.output = match format {
            Format::Spirv => size_of_spirv(&bytes)?,
            _ => Size { instructions: operations, bytes: bytes.len() as u64 },
        };
        Ok(totals)
    }

    /// `command` is given a file and `-o` with another. Its time includes starting its process.
    pub fn peer(
        &self,
        subject: &Subject,
        command: &[String],
        optimizer: &Optimizer,
    ) -> Result<Totals> {
        let failed = |error: std::io::Error| {
            Error::new(ErrorKind::Io, format!("cannot run `{}`: {error}", command[0]))
        };
        let folder = tempfile::tempdir().map_err(failed)?;
        let [input, output] = ["in.spv", "out.spv"].map(|name| folder.path().join(name));
        std::fs::write(&input, &subject.bytes).map_err(failed)?;
        let mut seconds = Vec::new();
        for _ in 0..=self.repeats {
            let start = Instant::now();
            let ended = Command::new(&command[0])
                .args(&command[1..])
                .arg(&input)
                .arg("-o")
                .arg(&output)
                .output()
                .map_err(failed)?;
            seconds.push(start.elapsed().as_secs_f64());
            if !ended.status.success() {
                let said = String::from_utf8_lossy(&ended.stderr);
                return Err(Error::input(
                    said.lines().next().map_or(ended.status.to_string(), Into::into),
                ));
            }
        }
        let bytes = std::fs::read(&output).map_err(failed)?;
        let shader = subject.reader.read(&bytes, None)?;
        Ok(Totals {
            shaders: 1,
            input: subject.size,
            output: size_of_spirv(&bytes)?,
            cost: estimated_cost(&shader.module, &optimizer.settings().target),
            seconds: Times(seconds.split_off(1)),
            on_device: self.on_device(subject, &shader)?,
            ..Default::default()
        })
    }

    /// Nothing, if no entry point can run. Only a failure of the device itself is an error.
    fn on_device(&self, subject: &Subject, shader: &Shader) -> Result<Option<DeviceTotals>> {
        let (Some(vulkan), Some(words), mut totals) =
            (self.device, &shader.words, DeviceTotals::default())
        else {
            return Ok(None);
        };
        let input = subject.read()?.module;
        for entry in &shader.module.entry_points {
            let program = |module, entry| Program::new(module, entry, &Default::default()).ok();
            let is_same = |own: &&EntryPoint| (own.stage, &own.name) == (entry.stage, &entry.name);
            let source =
                input.entry_points.iter().find(is_same).and_then(|own| program(&input, own));
            let (Some(source), Some(program)) = (source, program(&shader.module, entry)) else {
                continue;
            };
            let Some(job) = (0..4).find_map(|seed| harmless_job(&source, &program, seed).ok())
            else {
                continue;
            };
            let timings = match (0..=self.repeats)
                .map(|_| vulkan.time(&program, words, &job))
                .collect::<Result<Vec<_>>>()
            {
                Err(error) if error.kind() == ErrorKind::Device => return Err(error),
                timings => timings.unwrap_or_default(),
            };
            for (repeat, timing) in timings.iter().skip(1).enumerate() {
                totals.shaders = 1;
                totals.create_seconds.add_at(repeat, timing.create.as_secs_f64());
                totals.execute_seconds.add_at(repeat, timing.execute.as_secs_f64());
            }
        }
        Ok(Some(totals).filter(|totals| totals.shaders > 0))
    }
}

/// The inputs are drawn for the `source`, so that all of its outputs get the same ones. A device cannot
/// be stopped in a loop that never ends, so the interpreter tries a few pixels first.
fn harmless_job(source: &Program, program: &Program, seed: u64) -> Result<Job> {
    let (mut job, _) = Job::seeded(source.module(), seed);
    for program in [source, program] {
        job.complete_seeded(program, seed)?;
        Interpreter::new().steps(Checker::STEPS).run(program, &job)?;
    }
    job.size = Job::new().size;
    Ok(job)
}
