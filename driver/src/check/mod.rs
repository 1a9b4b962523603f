//! Runs a shader before and after it is changed, and compares what comes out.

mod matching;
mod trial;

use crate::device::Device;
use crate::optimizer::Optimizer;
use matching::Matching;
use planish_frontends::Shader;
use planish_ir::{EntryPoint, Error, Result};
use planish_opt::guarded;
use planish_runtime::{Interpreter, Mismatch, Tolerance};
use trial::{Finding, Trial};

/// Checks that an [`Optimizer`] keeps the meaning of shaders, by running them on seeded inputs.
#[derive(Clone, Debug)]
pub struct Checker {
    optimizer: Optimizer,
    device: Device,
    trials: u32,
    seed: u64,
    steps: u64,
    tolerance: Option<f64>,
}

/// What became of one entry point.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The name of the entry point.
    pub entry: String,
    /// Whether it computes the same as before.
    pub verdict: Verdict,
}

/// Whether an entry point computes the same before and after a change.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Verdict {
    /// No trial showed a difference.
    #[non_exhaustive]
    Same {
        /// How many trials ran to the end and gave something to compare.
        trials: u32,
        /// Whether some value passed only because rounding alone moves it as far in the original.
        is_sensitive: bool,
    },
    /// A trial showed this difference.
    Different(Box<Difference>),
    /// No trial could be executed, for this reason.
    Skipped(Error),
}

/// What first made a difference.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Culprit {
    /// The shader first differs after this pass.
    Pass {
        /// The name of the pass.
        name: &'static str,
        /// How many passes had had their turn before it.
        position: usize,
    },
    /// The IR was right after every pass, and what was written is not.
    Writer,
}

/// How a changed shader went wrong.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Symptom {
    /// It computes another value.
    Value(Mismatch),
    /// It faults, or cannot be run on the original's inputs.
    Failure(Error),
}

/// A trial in which the changed shader did not do what the original does.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Difference {
    /// What went wrong.
    pub symptom: Symptom,
    /// What first made the difference. There is none where two given shaders were compared.
    pub culprit: Option<Culprit>,
    /// The seed from which [`Job::seeded`](planish_runtime::Job::seeded) makes the same inputs.
    pub seed: u64,
    /// The inputs, as lines of `name = values`.
    pub inputs: Vec<String>,
    /// Whether the difference is fast math's: without that, the pipeline keeps every bit.
    pub needs_fast_math: bool,
}

impl Checker {
    /// The default number of trials for each entry point.
    pub const TRIALS: u32 = 16;
    /// The default tolerance for floats. See [`Tolerance::Relative`].
    pub const TOLERANCE: f64 = 1e-3;
    /// The default limit on the steps of the original. See [`Interpreter::steps`].
    pub const STEPS: u64 = 4_000_000;

    /// Checks in the interpreter. The IR is verified after each pass.
    pub fn new(optimizer: Optimizer) -> Self {
        Checker {
            optimizer: optimizer.verify_each(true),
            device: Device::interpreter(),
            trials: Self::TRIALS,
            seed: 0,
            steps: Self::STEPS,
            tolerance: None,
        }
    }

    /// Runs the trials on this device.
    pub fn device(self, device: Device) -> Self {
        Self { device, ..self }
    }

    /// How many sets of inputs each entry point gets.
    pub fn trials(self, trials: u32) -> Self {
        Self { trials, ..self }
    }

    /// The seed of the first trial. The others count up from it.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// How many steps of the interpreter the original may take.
    pub fn steps(self, steps: u64) -> Self {
        Self { steps, ..self }
    }

    /// Compares floats within this relative tolerance, whatever the device and the optimizer.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// How values are compared: by their bits in the interpreter without fast math, unless a
    /// tolerance has been set.
    pub fn comparison(&self) -> Tolerance {
        match (self.tolerance, &self.device) {
            (None, Device::Interpreter(_)) if !self.optimizer.settings().fast_math => {
                Tolerance::Bits
            }
            (given, _) => Tolerance::Relative(given.unwrap_or(Self::TOLERANCE)),
        }
    }

    fn interpreter(&self) -> Interpreter {
        Interpreter::new().steps(self.steps)
    }

    /// Compares each entry point of `shader` with what the optimizer writes for it, read back in.
    pub fn check(&self, shader: &Shader) -> Result<Vec<Report>> {
        guarded(|| {
            // A pipeline must leave the interface as it is, so nothing is matched up.
            let optimized = self.optimized(shader)?;
            let mut reports = reports(shader, |entry| {
                self.judge(shader, entry, &optimized, &Matching::default())
            })?;
            for (report, entry) in reports.iter_mut().zip(&shader.module.entry_points) {
                if let Verdict::Different(difference) = &mut report.verdict {
                    difference.culprit = Some(self.blame(shader, entry, difference.seed)?);
                    difference.needs_fast_math =
                        self.optimizer.settings().fast_math && self.is_exact(shader, entry)?;
                }
            }
            Ok(reports)
        })
    }

    /// Compares each entry point of `before` with its match in `after`: the one of the same stage,
    /// and of the same name where there are several. `after` may have come through another language,
    /// with its resources at other bindings and its samplers split from their textures or joined to them.
    pub fn compare(&self, before: &Shader, after: &Shader) -> Result<Vec<Report>> {
        guarded(|| {
            reports(before, |entry| {
                let (matching, rebound) = Matching::of(before, entry, after);
                self.judge(before, entry, rebound.as_ref().unwrap_or(after), &matching)
            })
        })
    }

    fn optimized(&self, shader: &Shader) -> Result<Shader> {
        let mut optimized = shader.clone();
        self.optimizer.run(&mut optimized, &mut |_| {})?;
        Ok(self.optimizer.written(optimized)?.1)
    }

    fn judge(
        &self,
        before: &Shader,
        entry: &EntryPoint,
        after: &Shader,
        matching: &Matching,
    ) -> Result<Verdict> {
        let mut trials = 0;
        let mut is_sensitive = false;
        let mut obstacle = None;
        for seed in (0..self.trials).map(|trial| self.seed.wrapping_add(trial.into())) {
            let trial = Trial { checker: self, before, entry, seed, matching };
            match trial.run(after)? {
                Finding::Same { was_excused } => {
                    trials += 1;
                    is_sensitive |= was_excused;
                }
                Finding::Inconclusive(reason) => obstacle = obstacle.or(Some(reason)),
                Finding::Different { symptom, inputs } => {
                    let difference =
                        Difference { symptom, culprit: None, seed, inputs, needs_fast_math: false };
                    return Ok(Verdict::Different(difference.into()));
                }
            }
        }
        Ok(match trials {
            0 => Verdict::Skipped(
                obstacle.unwrap_or_else(|| planish_runtime::unsupported("no trial was asked for")),
            ),
            _ => Verdict::Same { trials, is_sensitive },
        })
    }

    /// Runs the pipeline again, and the trial that differed after each pass that changes anything.
    fn blame(&self, before: &Shader, entry: &EntryPoint, seed: u64) -> Result<Culprit> {
        let trial = Trial { checker: self, before, entry, seed, matching: &Matching::default() };
        let mut culprit = None;
        self.optimizer.run(&mut before.clone(), &mut |step| {
            let differs = || {
                matches!(
                    trial.run(&Shader::new(step.module.clone())),
                    Ok(Finding::Different { .. })
                )
            };
            if culprit.is_none() && step.changed && differs() {
                culprit = Some(Culprit::Pass { name: step.pass.name(), position: step.position });
            }
        })?;
        Ok(culprit.unwrap_or(Culprit::Writer))
    }

    /// Whether the same pipeline without fast math keeps every bit, in the interpreter.
    fn is_exact(&self, shader: &Shader, entry: &EntryPoint) -> Result<bool> {
        let optimizer = self.optimizer.clone().fast_math(false);
        let exact =
            Checker { optimizer, device: Device::interpreter(), tolerance: None, ..self.clone() };
        Ok(matches!(
            exact.judge(shader, entry, &exact.optimized(shader)?, &Matching::default())?,
            Verdict::Same { .. }
        ))
    }
}

fn reports(shader: &Shader, judge: impl Fn(&EntryPoint) -> Result<Verdict>) -> Result<Vec<Report>> {
    let report =
        |entry: &EntryPoint| Ok(Report { entry: entry.name.clone(), verdict: judge(entry)? });
    shader.module.entry_points.iter().map(report).collect()
}
