//! One set of inputs, given to a shader and to its changed form.

use super::{Checker, Symptom};
use crate::device::Device;
use planish_frontends::Shader;
use planish_ir::{Error, ErrorKind, Result};
use planish_runtime::{
    Comparison, Interpreter, Job, Program, Results, Sample, Specialization, Tolerance, unsupported,
};
use std::rc::Rc;

/// How many times the original's steps the changed shader may take. Predication adds some.
const STEP_ALLOWANCE: u64 = 8;

/// How many times the original is run with other rounding, before a difference is believed. A heavy
/// shader gets as many runs as fit in the steps.
const NOISY_RUNS: std::ops::RangeInclusive<u64> = 6..=48;
const NOISY_STEPS: u64 = 20_000_000;

pub enum Finding {
    Same {
        was_excused: bool,
        /// Whether a shader that does nothing would have differed, if that was asked.
        is_telling: bool,
    },
    Different(Symptom),
    /// The original could not be run on these inputs, or does nothing on them that is defined.
    Inconclusive(Error),
}

/// The changed shader, and its program for the constants of the last trial.
pub struct Changed {
    shader: Result<Shader>,
    program: Option<Rc<Program>>,
}

impl Changed {
    pub fn new(shader: Result<Shader>) -> Self {
        Changed { shader, program: None }
    }

    fn specialized(&mut self, constants: &Specialization) -> Result<(&Shader, Rc<Program>)> {
        let shader = self.shader.as_ref().map_err(Error::clone)?;
        let program = match self.program.take() {
            Some(program) if program.specialization() == constants => program,
            _ => Program::new(&shader.module, &shader.module.entry_points[0], constants)?.into(),
        };
        Ok((shader, self.program.insert(program).clone()))
    }
}

pub struct Trial<'t> {
    pub checker: &'t Checker,
    pub before: &'t Shader,
    pub changed: &'t mut Changed,
}

/// One of the two shaders, run. A device does not notice a fault or an undefined value, so the
/// interpreter goes first.
struct Run<'r> {
    program: &'r Program,
    /// What the interpreter made of it, where it could.
    interpreted: Option<&'r Results>,
    results: &'r Results,
}

impl Run<'_> {
    fn undefined_behaviour(&self) -> Option<&Error> {
        self.interpreted?.undefined_behaviour()
    }

    fn has_outputs(&self) -> bool {
        let mut resources = self.program.interface().used_resources();
        !self.results.outputs.is_empty() || resources.any(|resource| resource.is_writable)
    }
}

fn is_fatal(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Device | ErrorKind::Internal)
}

impl Trial<'_> {
    /// What only the changed shader needs is drawn from `seed`. It is an error only if the device
    /// itself fails.
    pub fn run(&mut self, sample: &Sample, seed: u64, asks_if_telling: bool) -> Result<Finding> {
        let device = &self.checker.device;
        let on_device = match (device, &sample.results) {
            (Device::Interpreter(_), results) => {
                results.as_ref().map(|_| None).map_err(Error::clone)
            }
            (_, Err(error)) if error.kind() != ErrorKind::Unsupported => Err(error.clone()),
            _ => device.run(self.before, &sample.program, &sample.inputs.job).map(Some),
        };
        let on_device = match on_device {
            Err(error) if is_fatal(&error) => return Err(error),
            Err(error) => return Ok(Finding::Inconclusive(error)),
            Ok(results) => results,
        };
        let interpreted = sample.results.as_ref().ok();
        let results = on_device.as_ref().or(interpreted).expect("one of the two has run it");
        let original = Run { program: &sample.program, interpreted, results };
        let mut job = sample.inputs.job.clone();
        match self.run_changed(&original, &mut job, seed, asks_if_telling) {
            Ok(finding) => Ok(finding),
            Err(error) if is_fatal(&error) => Err(error),
            Err(error) => Ok(match error.kind() {
                ErrorKind::Unsupported | ErrorKind::Limit => Finding::Inconclusive(error),
                ErrorKind::Fault => match self.own_fault(&original, &job) {
                    Some(own) => Finding::Inconclusive(own),
                    None => Finding::Different(Symptom::Failure(error)),
                },
                _ => Finding::Different(Symptom::Failure(error)),
            }),
        }
    }

    /// An error is one of the changed shader.
    fn run_changed(
        &mut self,
        original: &Run,
        job: &mut Job,
        seed: u64,
        asks_if_telling: bool,
    ) -> Result<Finding> {
        let checker = self.checker;
        let (shader, program) = self.changed.specialized(original.program.specialization())?;
        job.complete_seeded(&program, seed)?;
        let interpreter = checker.interpreter().steps(checker.steps.saturating_mul(STEP_ALLOWANCE));
        let interpreted = interpreter.run(&program, job);
        let on_device = match (&checker.device, &interpreted) {
            (Device::Interpreter(_), _) => None,
            (_, Err(error))
                if error.kind() == ErrorKind::Fault && original.interpreted.is_some() =>
            {
                None
            }
            (device, _) => Some(device.run(shader, &program, job)?),
        };
        let results = match &on_device {
            Some(results) => results,
            None => interpreted.as_ref().map_err(Error::clone)?,
        };
        let changed = Run { program: &program, interpreted: interpreted.as_ref().ok(), results };
        let finding = self.compare(original, &changed, job, asks_if_telling);
        if let (Finding::Same { .. }, Some(introduced)) = (&finding, changed.undefined_behaviour())
            && original.interpreted.is_some()
            && original.undefined_behaviour().is_none()
        {
            return Err(introduced.clone());
        }
        Ok(finding)
    }

    fn compare(&self, original: &Run, changed: &Run, job: &Job, asks_if_telling: bool) -> Finding {
        let results = changed.results;
        let is_identical = results.memory == original.results.memory
            && results.outputs == original.results.outputs;
        if is_identical && !asks_if_telling && original.undefined_behaviour().is_none() {
            return Finding::Same { was_excused: false, is_telling: false };
        }
        let programs = [original.program, changed.program];
        let mut comparison = Comparison::between(
            &programs,
            job,
            [original.results, results],
            self.checker.comparison(),
        );
        if let Some(interpreted) = original.interpreted {
            comparison.allow_undefined(interpreted);
        }
        let was_excused = comparison.mismatch(results).is_some();
        if was_excused && let Err(reason) = self.excuse(original, job, &mut comparison, results) {
            return Finding::Inconclusive(reason);
        }
        match (comparison.mismatch(results), original.undefined_behaviour()) {
            (Some(mismatch), _) => Finding::Different(Symptom::Value(mismatch)),
            (None, Some(reason)) if comparison.compared() == 0 => {
                Finding::Inconclusive(reason.clone())
            }
            (None, None) if comparison.compared() == 0 && original.has_outputs() => {
                Finding::Inconclusive(unsupported("it gives no defined value to compare"))
            }
            (None, _) => {
                let is_telling = asks_if_telling && self.is_telling(original, job, comparison);
                Finding::Same { was_excused, is_telling }
            }
        }
    }

    /// Whether a shader that does nothing would differ, with all the excuses that it would get.
    fn is_telling(&self, original: &Run, job: &Job, mut comparison: Comparison) -> bool {
        comparison.has_evidence()
            && self.excuse(original, job, &mut comparison, &Results::default()).is_ok()
            && comparison.has_evidence()
    }

    /// Loosens the comparison where the original does not hold a value steady itself: where that
    /// comes of undefined behaviour, a race, an infinity or a NaN, or moves with rounding.
    fn excuse(
        &self,
        original: &Run,
        job: &Job,
        comparison: &mut Comparison,
        results: &Results,
    ) -> Result<()> {
        let program = original.program;
        let interpreter = self.checker.interpreter();
        if let device @ Device::Vulkan(_) = &self.checker.device {
            if original.interpreted.is_some() && interpreter.workgroups_race(program, job)? {
                return Err(unsupported("its workgroups race for memory"));
            }
            comparison.allow_drift([original.results, &device.run(self.before, program, job)?]);
        }
        let Some(interpreted) = original.interpreted else { return Ok(()) };
        if interpreted.undefined_behaviour().is_some() {
            comparison.allow_undefined(&interpreter.strict().run(program, job)?);
        }
        if self.may_race(interpreted) {
            let reversed = interpreter.reversed().run(program, job)?;
            comparison.allow_unsteady([interpreted, &reversed]);
        }
        if self.checker.comparison() == Tolerance::Bits {
            return Ok(());
        }
        comparison.allow_undefined(&interpreter.assuming_finite(true).run(program, job)?);
        for noisy in self.noisy_interpreters(interpreted) {
            if comparison.mismatch(results).is_none() {
                break;
            }
            comparison.allow_drift([interpreted, &noisy.run(program, job)?]);
        }
        Ok(())
    }

    /// Whether the invocations of the two shaders can have taken their turns in different orders.
    fn may_race(&self, interpreted: &Results) -> bool {
        interpreted.has_interleaved() || matches!(self.checker.device, Device::Vulkan(_))
    }

    fn noisy_interpreters(
        &self,
        interpreted: &Results,
    ) -> impl Iterator<Item = Interpreter> + use<> {
        // To copy the buffers takes time too.
        let bytes: usize = interpreted.memory.values().map(|data| data.bytes.len()).sum();
        let affordable = NOISY_STEPS / (1 + interpreted.steps() + bytes as u64 / 16);
        let runs = affordable.clamp(*NOISY_RUNS.start(), *NOISY_RUNS.end());
        let interpreter = self.checker.interpreter();
        (0..runs).map(move |noise| interpreter.with_rounding_noise(noise))
    }

    /// The original's own fault or undefined behaviour: as it ran, with its races lost, or once
    /// floats are not taken exactly as they are. The changed shader may then fault too.
    fn own_fault(&self, original: &Run, job: &Job) -> Option<Error> {
        let interpreted = original.interpreted?;
        let interpreter = self.checker.interpreter();
        let mut variants = Vec::new();
        if self.may_race(interpreted) {
            variants.push(interpreter.reversed());
        }
        if self.checker.comparison() != Tolerance::Bits {
            variants.push(interpreter.assuming_finite(true));
            variants.extend(self.noisy_interpreters(interpreted));
        }
        let fault_under = |variant: Interpreter| match variant.run(original.program, job) {
            Ok(results) => results.undefined_behaviour().cloned(),
            Err(error) => Some(error),
        };
        interpreted
            .undefined_behaviour()
            .cloned()
            .or_else(|| variants.into_iter().find_map(fault_under))
    }
}
