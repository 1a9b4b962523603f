//! Measures one shader under every contender, in turns.

use super::counts::{READ, WRITE, WorkCounter, run_and_count};
use super::input::{SpirvInput, size_of_spirv};
use super::on_device::DeviceWork;
use super::peer::{Peer, PeerRun};
use super::schedule::{Schedule, Turn};
use super::schema::{Details, MachineTotals, Size, Times, Totals};
use crate::batch::{Log, Warnings};
use crate::format::Format;
use crate::gpu::Gpu;
use crate::optimizer::Optimizer;
use planish_backends::vulkan::Vulkan;
use planish_frontends::Shader;
use planish_ir::{ErrorKind, Result, Target};
use planish_passes::analysis::estimated_cost;
use std::collections::HashMap;
use std::time::Instant;

/// What optimizes a shader.
#[derive(Clone, Copy)]
pub enum Entrant<'e> {
    Pipeline(&'e Optimizer),
    /// The cost of its output is that for the target.
    Peer(&'e Peer, &'e Target),
}

/// How each shader is measured.
#[derive(Clone, Copy)]
pub struct Method<'m> {
    pub device: Option<&'m Vulkan>,
    pub gpu: Option<&'m Gpu>,
    pub warnings: Warnings,
    /// Whether the work of each pass on each shader is kept.
    pub keeps_passes: bool,
}

/// What one contender has made of one shader.
pub struct Measured {
    pub totals: Totals,
    pub details: Details,
}

/// A contender that has warmed up, and is being timed.
struct Run<'r> {
    timed: Timed<'r>,
    totals: Totals,
    work: Option<WorkCounter>,
    /// Its output, until the device has it.
    output: Option<Shader>,
    on_device: Option<DeviceWork<'r>>,
    places: Vec<usize>,
}

enum Timed<'t> {
    Pipeline(&'t Optimizer, Format),
    Peer(Box<PeerRun>),
}

/// The estimates of the outputs so far. Most rules that an ablation leaves out change no output.
type Estimates = HashMap<Vec<u32>, Option<MachineTotals>>;

impl<'m> Method<'m> {
    /// There is a result for each entrant. One that fails takes no more turns.
    pub fn measure(
        &self,
        input: &SpirvInput,
        entrants: &[Entrant<'m>],
        schedule: &Schedule,
        log: &mut Log,
    ) -> Vec<Result<Measured>> {
        let mut estimates = Estimates::new();
        let mut runs = Vec::new();
        for &index in schedule.warm_up() {
            runs.push((index, self.warm_up(input, entrants[index], &mut estimates, log)));
        }
        runs.sort_by_key(|&(index, _)| index);
        let mut runs: Vec<Result<Run>> = runs.into_iter().map(|(_, run)| run).collect();

        for &index in schedule.warm_up() {
            advance(&mut runs[index], |run| run.rehearse(input, schedule.repeats()));
        }
        for turn in schedule.turns() {
            advance(&mut runs[turn.contender], |run| run.time(input, turn));
        }
        if let Some(vulkan) = self.device {
            for &index in schedule.warm_up() {
                advance(&mut runs[index], |run| run.warm_up_device(vulkan, input));
            }
            for turn in schedule.turns() {
                advance(&mut runs[turn.contender], |run| run.time_on_device(turn));
            }
        }
        runs.into_iter().map(|run| run.map(Run::finish)).collect()
    }

    /// The first run is not timed, and takes all the counts, which would disturb the others.
    fn warm_up(
        &self,
        input: &SpirvInput,
        entrant: Entrant<'m>,
        estimates: &mut Estimates,
        log: &mut Log,
    ) -> Result<Run<'m>> {
        let mut run = match entrant {
            Entrant::Pipeline(optimizer) => self.warm_up_pipeline(input, optimizer)?,
            Entrant::Peer(peer, target) => warm_up_peer(input, peer, target)?,
        };
        if let (Some(gpu), Some(output)) = (self.gpu, &run.output) {
            let words = output.words.clone().unwrap_or_default();
            run.totals.machine_code = match estimates.get(&words) {
                Some(&known) => known,
                None => self.estimate(gpu, output, log)?,
            };
            estimates.insert(words, run.totals.machine_code);
        }
        if self.device.is_none() {
            run.output = None;
        }
        Ok(run)
    }

    fn warm_up_pipeline(&self, input: &SpirvInput, optimizer: &'m Optimizer) -> Result<Run<'m>> {
        let target = &optimizer.settings().target;
        let format = Format::all(target).swap_remove(0);
        let mut run = Run::new(Timed::Pipeline(optimizer, format.clone()), input);
        let mut shader = input.read()?;
        run.work = self.keeps_passes.then(WorkCounter::default);
        let operations = run_and_count(optimizer, &mut shader, &mut run.totals, run.work.as_mut())?;
        run.totals.cost = estimated_cost(&shader.module, target);
        if self.device.is_some() || self.gpu.is_some() {
            let (_, output) = optimizer.written(shader.clone())?;
            run.output = Some(output);
        }
        let emitted = optimizer.emit(shader, &format)?;
        self.warnings.check(&emitted.warnings)?;
        run.totals.output = match format {
            Format::Spirv => size_of_spirv(&emitted.bytes)?,
            _ => Size { instructions: operations, bytes: emitted.bytes.len() as u64 },
        };
        Ok(run)
    }

    /// Nothing, if the driver does not take the output. Where it has failed, that is a warning.
    fn estimate(&self, gpu: &Gpu, output: &Shader, log: &mut Log) -> Result<Option<MachineTotals>> {
        match gpu.estimate(output) {
            Ok(estimate) => Ok(Some(MachineTotals::of_one(estimate))),
            Err(error) if error.kind() == ErrorKind::Unsupported => Ok(None),
            Err(error) if error.kind() == ErrorKind::Device => {
                self.warnings
                    .report(&[format!("there is no estimate: {}", error.message())], log)?;
                Ok(None)
            }
            Err(error) => Err(error),
        }
    }
}

fn warm_up_peer<'r>(input: &SpirvInput, peer: &Peer, target: &Target) -> Result<Run<'r>> {
    let mut process = peer.prepare(&input.bytes)?;
    process.time()?;
    let bytes = process.output()?;
    let output = input.read_with_same_grammar(&bytes)?;
    let mut run = Run::new(Timed::Peer(Box::new(process)), input);
    run.totals.output = size_of_spirv(&bytes)?;
    run.totals.cost = estimated_cost(&output.module, target);
    run.output = Some(output);
    Ok(run)
}

/// Takes one step with a run that has not failed.
fn advance<'r>(run: &mut Result<Run<'r>>, step: impl FnOnce(&mut Run<'r>) -> Result<()>) {
    if let Ok(going) = run
        && let Err(error) = step(going)
    {
        *run = Err(error);
    }
}

impl<'r> Run<'r> {
    fn new(timed: Timed<'r>, input: &SpirvInput) -> Self {
        let totals = Totals { shaders: 1, input: input.size, ..Totals::default() };
        Run { timed, totals, work: None, output: None, on_device: None, places: Vec::new() }
    }

    /// Counting leaves the caches cold, so a pipeline runs once more before its turns. The room for all
    /// the times is made now, since to allocate it later slows the runs that follow by about a tenth.
    fn rehearse(&mut self, input: &SpirvInput, repeats: usize) -> Result<()> {
        let no_times = Times(vec![0.0; repeats]);
        self.places.reserve(repeats);
        self.totals.seconds = no_times.clone();
        for pass in &mut self.totals.passes {
            pass.seconds = no_times.clone();
        }
        if let Timed::Pipeline(optimizer, format) = &self.timed {
            time_pipeline(input, optimizer, format, 0, &mut self.totals)?;
            for pass in &mut self.totals.passes {
                pass.seconds.0.fill(0.0);
            }
        }
        Ok(())
    }

    fn time(&mut self, input: &SpirvInput, Turn { repeat, place, .. }: Turn) -> Result<()> {
        let seconds = match &mut self.timed {
            Timed::Pipeline(optimizer, format) => {
                time_pipeline(input, optimizer, format, repeat, &mut self.totals)?
            }
            Timed::Peer(process) => process.time()?,
        };
        self.totals.seconds.add_at(repeat, seconds);
        self.places.push(place);
        Ok(())
    }

    fn warm_up_device(&mut self, vulkan: &'r Vulkan, input: &SpirvInput) -> Result<()> {
        if let Some(output) = self.output.take() {
            self.on_device = DeviceWork::warm_up(vulkan, &input.read()?.module, output)?;
        }
        Ok(())
    }

    fn time_on_device(&mut self, turn: Turn) -> Result<()> {
        match &self.on_device {
            Some(work) => work.time(turn.repeat, self.totals.on_device.get_or_insert_default()),
            None => Ok(()),
        }
    }

    fn finish(self) -> Measured {
        let on_device = self.totals.on_device.clone().unwrap_or_default();
        let details = Details {
            places: self.places,
            seconds: self.totals.seconds.0.clone(),
            create_seconds: on_device.create_seconds.0,
            execute_seconds: on_device.execute_seconds.0,
            passes: self.work.map_or(Vec::new(), |work| work.finish(&self.totals)),
        };
        Measured { totals: self.totals, details }
    }
}

/// Adds the time of each pass to `totals`, and returns that of the whole.
fn time_pipeline(
    input: &SpirvInput,
    optimizer: &Optimizer,
    format: &Format,
    repeat: usize,
    totals: &mut Totals,
) -> Result<f64> {
    let start = Instant::now();
    let mut shader = input.read()?;
    totals.pass_mut(READ).seconds.add_at(repeat, start.elapsed().as_secs_f64());
    optimizer.run(&mut shader, &mut |step| {
        if let Some(time) = step.time {
            totals.pass_mut(step.pass.name()).seconds.add_at(repeat, time.as_secs_f64());
        }
    })?;
    let write_start = Instant::now();
    optimizer.emit(shader, format)?;
    totals.pass_mut(WRITE).seconds.add_at(repeat, write_start.elapsed().as_secs_f64());
    Ok(start.elapsed().as_secs_f64())
}
