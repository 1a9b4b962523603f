//! Executes the IR, and notices what a device would let pass.
//!
//! A program is first laid out as flat [`code`] over numbered cells. Each invocation then runs on
//! its own until it needs others, at a barrier, a derivative or an op on its subgroup. So the order
//! of memory accesses depends on little that a pass may change.
//!
//! Every cell knows whether it is defined. Undefined values spread through arithmetic to the
//! results, where a comparison leaves them out.

mod arithmetic;
mod callbacks;
mod cells;
mod code;
mod compile;
mod compile_composites;
mod compile_images;
mod compile_matrices;
mod compile_memory;
mod compile_numbers;
mod compile_subgroups;
mod compile_tensors;
mod execute;
mod halt;
mod images;
mod machine;
mod matrices;
mod memory;
mod narrow;
pub(crate) mod probe;
mod sampling;
mod shortcuts;
mod stages;
mod subgroups;
mod tensors;

use crate::{Job, Program, Results, Stage};
use planish_ir::Result;
use probe::{Patience, Probe, Trace};
pub use sampling::Texture;

/// A device that is slow, exact and the same on every host.
#[derive(Clone, Copy, Debug)]
pub struct Interpreter {
    steps: u64,
    assumes_finite: bool,
    noise: Option<u64>,
    is_strict: bool,
    is_reversed: bool,
}

impl Default for Interpreter {
    fn default() -> Self {
        Self::new()
    }
}

impl Interpreter {
    /// How many steps a workgroup, a quad or a vertex may take unless another limit is set.
    pub const STEPS: u64 = 20_000_000;

    /// An interpreter with the default limit on steps, no rounding noise, and defined infinities
    /// and NaNs.
    pub fn new() -> Self {
        Interpreter {
            steps: Self::STEPS,
            assumes_finite: false,
            noise: None,
            is_strict: false,
            is_reversed: false,
        }
    }

    /// Stops a workgroup, a quad or a vertex that takes more steps than this. A step is about one
    /// instruction of one invocation.
    pub fn steps(self, steps: u64) -> Self {
        Self { steps, ..self }
    }

    /// Whether infinities, NaNs, and results that differ between devices count as undefined, as
    /// they do under fast math. Otherwise each has one fixed value.
    pub fn assuming_finite(self, assumes_finite: bool) -> Self {
        Self { assumes_finite, ..self }
    }

    /// Moves each float that was rounded by up to one place, as `seed` decides. That shows which
    /// results depend on rounding.
    pub fn with_rounding_noise(self, seed: u64) -> Self {
        Self { noise: Some(seed), ..self }
    }

    /// Takes poison, and the results of [undefined behaviour](Results::undefined_behaviour), for
    /// undefined values. Otherwise each has one fixed value.
    #[doc(hidden)]
    pub fn strict(self) -> Self {
        Self { is_strict: true, ..self }
    }

    /// Gives the invocations of a workgroup their turns from last to first. That shows
    /// which results depend on a race.
    #[doc(hidden)]
    pub fn reversed(self) -> Self {
        Self { is_reversed: true, ..self }
    }

    /// Runs a job. An access out of range, an integer division by zero and the step limit are
    /// errors of kind `Fault`. Reaching an op that cannot be executed is one of kind `Unsupported`.
    pub fn run(&self, program: &Program, job: &Job) -> Result<Results> {
        self.run_in_order(program, job, stages::points(job.groups), None)
    }

    /// Runs a job, and says what its instructions met. To outlast `patience` is a fault.
    pub(crate) fn trace(
        &self,
        program: &Program,
        job: &Job,
        patience: Patience,
    ) -> (Result<Results>, Trace) {
        let mut trace = Trace::default();
        let workgroups = stages::points(job.groups);
        (self.run_in_order(program, job, workgroups, Some((&mut trace, patience))), trace)
    }

    /// Whether two workgroups of a job change the same memory, or one changes what another does. A
    /// device runs them at once, so its results then differ from run to run.
    pub fn workgroups_race(&self, program: &Program, job: &Job) -> Result<bool> {
        let ids: Vec<[u32; 3]> = stages::points(job.groups).collect();
        if ids.len() < 2 || !matches!(program.interface().stage, Stage::Compute { .. }) {
            return Ok(false);
        }
        let run = |ids: Vec<[u32; 3]>| {
            let memory = self.run_in_order(program, job, ids.into_iter(), None)?.memory;
            Ok::<_, planish_ir::Error>(memory.into_values().flat_map(|data| data.bytes).collect())
        };
        let start: Vec<u8> = run(Vec::new())?;
        let mut merged = start.clone();
        for &id in &ids {
            for (at, byte) in run(vec![id])?.into_iter().enumerate() {
                if byte != start[at] && std::mem::replace(&mut merged[at], byte) != start[at] {
                    return Ok(true);
                }
            }
        }
        Ok(run(ids.iter().rev().copied().collect())? != merged || run(ids)? != merged)
    }

    fn run_in_order(
        &self,
        program: &Program,
        job: &Job,
        workgroups: impl Iterator<Item = [u32; 3]>,
        tracing: Option<(&mut Trace, Patience)>,
    ) -> Result<Results> {
        let prepared = program
            .preshader()
            .map(|first| first.prepare(job, |program, job| self.run(program, job)))
            .transpose()?;
        let job = prepared.as_ref().unwrap_or(job);
        job.fits(program)?;
        let memory = memory::Memory::new(program, job);
        let subgroup_size = job.subgroup_size as usize;
        let code = compile::compile(program, &memory, *self, subgroup_size)?;
        let mut machine = machine::Machine::new(program, &code, memory, *self, subgroup_size);
        if let Some((_, patience)) = tracing {
            machine.probe = Some(Probe::new(&code, patience.trips));
            machine.most_steps = patience.steps;
        }
        let results = stages::run(&mut machine, job, workgroups);
        if let Some(((trace, _), probe)) = tracing.zip(machine.probe.as_ref()) {
            *trace = probe.finish(&code, machine.steps(), machine.stop);
        }
        Ok(Results {
            steps: machine.steps(),
            has_interleaved: machine.has_interleaved,
            hazard: machine.hazard,
            memory: machine.memory.into_storage(),
            ..results?
        })
    }
}
