//! One set of seeded inputs, given to a shader and to its changed form.

use super::matching::{Matching, counterpart};
use super::{Checker, Symptom};
use crate::device::Device;
use planish_frontends::Shader;
use planish_ir::{EntryPoint, Error, ErrorKind, Result};
use planish_runtime::{Comparison, Job, Program, Results, Tolerance, unsupported};

/// How many times the original's steps the changed shader may take. Predication adds some.
const STEP_ALLOWANCE: u64 = 8;

/// How many times the original is run with other rounding, before a difference is believed.
const NOISY_RUNS: u64 = 48;

pub enum Finding {
    Same {
        was_excused: bool,
    },
    Different {
        symptom: Symptom,
        inputs: Vec<String>,
    },
    /// The original could not be run on these inputs.
    Inconclusive(Error),
}

pub struct Trial<'t> {
    pub checker: &'t Checker,
    pub before: &'t Shader,
    pub entry: &'t EntryPoint,
    pub seed: u64,
    pub matching: &'t Matching,
}

/// The original, run.
struct Baseline {
    program: Program,
    job: Job,
    /// What the interpreter made of it, where it could.
    interpreted: Option<Results>,
    results: Results,
}

impl Trial<'_> {
    /// It is an error only if the device itself fails.
    pub fn run(&self, after: &Shader) -> Result<Finding> {
        let mut baseline = match self.baseline() {
            Err(error) if matches!(error.kind(), ErrorKind::Device | ErrorKind::Internal) => {
                return Err(error);
            }
            Err(error) => return Ok(Finding::Inconclusive(error)),
            Ok(baseline) => baseline,
        };
        let symptom = match self.changed(after, &mut baseline) {
            Ok((program, results)) => match self.compare(&baseline, &program, &results) {
                Ok(finding) => return Ok(finding),
                Err(symptom) => symptom,
            },
            Err(error) => match error.kind() {
                ErrorKind::Device | ErrorKind::Internal => return Err(error),
                ErrorKind::Unsupported | ErrorKind::Limit => {
                    return Ok(Finding::Inconclusive(error));
                }
                ErrorKind::Fault if self.is_fragile(&baseline) => {
                    return Ok(Finding::Inconclusive(error));
                }
                _ => Symptom::Failure(error),
            },
        };
        Ok(Finding::Different { symptom, inputs: baseline.job.describe(&baseline.program) })
    }

    /// A device does not notice a fault or an undefined value, so the interpreter goes first.
    fn baseline(&self) -> Result<Baseline> {
        let (mut job, mut constants) = Job::seeded(&self.before.module, self.seed);
        constants.retain(|id, _| !self.matching.held_constants.contains(&id.0));
        let program = Program::new(&self.before.module, self.entry, &constants)?;
        job.complete_seeded(&program, self.seed)?;
        self.matching.share_inputs(&mut job);
        let (interpreted, results) =
            match (&self.checker.device, self.checker.interpreter().run(&program, &job)) {
                (Device::Interpreter(_), results) => (results.clone().ok(), results?),
                (_, Err(error)) if error.kind() != ErrorKind::Unsupported => return Err(error),
                (device, interpreted) => {
                    (interpreted.ok(), device.run(self.before, &program, &job)?)
                }
            };
        Ok(Baseline { program, job, interpreted, results })
    }

    fn changed(&self, after: &Shader, baseline: &mut Baseline) -> Result<(Program, Results)> {
        let entry = counterpart(self.entry, after)?;
        let program = Program::new(&after.module, entry, baseline.program.specialization())?;
        baseline.job.complete_seeded(&program, self.seed)?;
        let interpreter =
            self.checker.interpreter().steps(self.checker.steps.saturating_mul(STEP_ALLOWANCE));
        let results = match (&self.checker.device, interpreter.run(&program, &baseline.job)) {
            (Device::Interpreter(_), results) => results,
            (_, Err(error))
                if error.kind() == ErrorKind::Fault && baseline.interpreted.is_some() =>
            {
                Err(error)
            }
            (device, _) => device.run(after, &program, &baseline.job),
        };
        Ok((program, results?))
    }

    fn compare(
        &self,
        baseline: &Baseline,
        changed: &Program,
        results: &Results,
    ) -> Result<Finding, Symptom> {
        let programs = [&baseline.program, changed];
        let tolerance = self.checker.comparison();
        let mut comparison =
            Comparison::new(&programs, &baseline.job, &baseline.results, tolerance);
        if let Some(interpreted) = &baseline.interpreted {
            comparison.allow_undefined(interpreted);
        }
        let was_excused = tolerance != Tolerance::Bits && comparison.mismatch(results).is_some();
        if was_excused && let Err(reason) = self.excuse(baseline, &mut comparison, results) {
            return Ok(Finding::Inconclusive(reason));
        }
        match comparison.mismatch(results) {
            Some(mismatch) => Err(Symptom::Value(mismatch)),
            None if comparison.compared() == 0 => {
                Ok(Finding::Inconclusive(unsupported("it gives no defined value to compare")))
            }
            None => Ok(Finding::Same { was_excused }),
        }
    }

    /// Loosens the comparison where the original does not hold a value steady itself: where that
    /// comes of an infinity or a NaN, or moves with rounding or from one run to the next.
    fn excuse(
        &self,
        baseline: &Baseline,
        comparison: &mut Comparison,
        results: &Results,
    ) -> Result<()> {
        let Baseline { program, job, .. } = baseline;
        let interpreter = self.checker.interpreter();
        if let device @ Device::Vulkan(_) = &self.checker.device {
            if baseline.interpreted.is_some() && interpreter.workgroups_race(program, job)? {
                return Err(unsupported("its workgroups race for memory"));
            }
            comparison.allow_drift([&baseline.results, &device.run(self.before, program, job)?]);
        }
        let Some(interpreted) = &baseline.interpreted else { return Ok(()) };
        comparison.allow_undefined(&interpreter.assuming_finite(true).run(program, job)?);
        for noise in 0..NOISY_RUNS {
            if comparison.mismatch(results).is_none() {
                break;
            }
            comparison.allow_drift([
                interpreted,
                &interpreter.with_rounding_noise(noise).run(program, job)?,
            ]);
        }
        Ok(())
    }

    /// Whether the original itself faults once floats are not taken exactly as they are.
    fn is_fragile(&self, Baseline { program, job, .. }: &Baseline) -> bool {
        let interpreter = self.checker.interpreter();
        let noisy = (0..NOISY_RUNS).map(|noise| interpreter.with_rounding_noise(noise));
        self.checker.comparison() != Tolerance::Bits
            && [interpreter.assuming_finite(true)]
                .into_iter()
                .chain(noisy)
                .any(|loose| loose.run(program, job).is_err())
    }
}
