//! Executes the IR, and notices what a device would let pass.
//!
//! A program is first laid out as flat [`code`] over numbered cells. Each invocation then runs on
//! its own until it needs others, at a barrier or a derivative. So the order of memory accesses
//! depends on nothing that a pass may change.
//!
//! Every cell knows whether it is defined. Undefined values spread through arithmetic to the
//! results, where a comparison leaves them out.

mod arithmetic;
mod cells;
mod code;
mod compile;
mod compile_images;
mod compile_memory;
mod halt;
mod images;
mod machine;
mod memory;
mod sampling;
mod stages;

use crate::{Job, Program, Results, Stage};
use planish_ir::Result;
pub use sampling::Texture;

/// A device that is slow, exact and the same on every host.
#[derive(Clone, Copy, Debug)]
pub struct Interpreter {
    steps: u64,
    assumes_finite: bool,
    noise: Option<u64>,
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
        Interpreter { steps: Self::STEPS, assumes_finite: false, noise: None }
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

    /// Runs a job. An access out of range, an integer division by zero and the step limit are
    /// errors of kind `Fault`. Reaching an op that cannot be executed is one of kind `Unsupported`.
    pub fn run(&self, program: &Program, job: &Job) -> Result<Results> {
        self.run_in_order(program, job, stages::points(job.groups))
    }

    /// Whether two workgroups of a job change the same memory, or one changes what another does. A
    /// device runs them at once, so its results then differ from run to run.
    pub fn workgroups_race(&self, program: &Program, job: &Job) -> Result<bool> {
        let ids: Vec<[u32; 3]> = stages::points(job.groups).collect();
        if ids.len() < 2 || !matches!(program.interface().stage, Stage::Compute { .. }) {
            return Ok(false);
        }
        let run = |ids: Vec<[u32; 3]>| {
            let memory = self.run_in_order(program, job, ids.into_iter())?.memory;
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
    ) -> Result<Results> {
        let prepared = program
            .preshader()
            .map(|first| first.prepare(job, |program, job| self.run(program, job)))
            .transpose()?;
        let job = prepared.as_ref().unwrap_or(job);
        job.fits(program)?;
        let memory = memory::Memory::new(program, job);
        let code = compile::compile(program, &memory)?;
        stages::run(machine::Machine::new(program, &code, memory, *self), job, workgroups)
    }
}
