//! Runs the trials of one entry point, and comes to a verdict.

use super::matching::Matching;
use super::trial::{Changed, Finding, Trial};
use super::{Checker, Difference, Report, Symptom, TrialKind, Verdict};
use crate::device::Device;
use planish_frontends::Shader;
use planish_ir::{Error, ErrorKind, Module, Result};
use planish_passes::BakedScalar;
use planish_runtime::{
    Binding, Inputs, Job, Reached, Sample, Search, SearchOptions, Slot, Tolerance, unsupported,
};

/// An entry point before and after a change, each alone in its shader.
pub struct Judge<'j> {
    checker: &'j Checker,
    before: Shader,
    changed: Changed,
    matching: Matching,
    /// What the original is given in every trial.
    baked: Vec<BakedScalar>,
}

/// What the trials have shown so far, while none has differed.
#[derive(Default)]
struct Evidence {
    agreed: u32,
    /// Whether one of those would have told the shader from one that does nothing.
    is_telling: bool,
    is_sensitive: bool,
    /// Why a trial could not be compared.
    obstacle: Option<Error>,
    reached: Reached,
}

impl Evidence {
    /// What cannot be executed explains more than a fault on one set of inputs does.
    fn note(&mut self, obstacle: Error) {
        let is_lasting = |error: &Error| error.kind() == ErrorKind::Unsupported;
        if self.obstacle.as_ref().is_none_or(|old| is_lasting(&obstacle) && !is_lasting(old)) {
            self.obstacle = Some(obstacle);
        }
    }

    fn verdict(&mut self) -> Verdict {
        if self.is_telling {
            return Verdict::Same { trials: self.agreed, is_sensitive: self.is_sensitive };
        }
        Verdict::Skipped(match (self.obstacle.take(), self.agreed) {
            (Some(obstacle), 0) => obstacle,
            (Some(obstacle), _) if obstacle.kind() == ErrorKind::Unsupported => obstacle,
            (Some(obstacle), _) => unsupported(format!(
                "no trial changed an output to a defined value, and some did not end well: {obstacle}"
            )),
            (None, 0) => unsupported("no trial was asked for"),
            (None, _) => unsupported("no trial changed an output to a defined value"),
        })
    }
}

impl<'j> Judge<'j> {
    /// `after` is an error where the changed shader has lost the entry point.
    pub fn new(checker: &'j Checker, before: Shader, mut after: Result<Shader>) -> Self {
        let matching = after.as_mut().map(|after| Matching::of(&before, after)).unwrap_or_default();
        // The checker has reported any value that does not fit, before it came to the entry points.
        let baked = checker.optimizer.baked_uniforms().find_in(&before.module).unwrap_or_default();
        Judge { checker, before, changed: Changed::new(after), matching, baked: baked.scalars }
    }

    /// Gives `work` a search over the original, and a trial to hold its samples to.
    fn with_search<T>(&mut self, work: impl FnOnce(Search, Trial) -> T) -> T {
        let Judge { checker, before, changed, matching, baked } = self;
        let prepare = |job: &mut Job| {
            write_baked(job, &before.module, baked);
            matching.share_inputs(job);
            if let Device::Vulkan(vulkan) = &checker.device {
                job.subgroup_size = vulkan.subgroup_size().clamp(4, 128);
            }
        };
        let options = SearchOptions {
            interpreter: checker.interpreter(),
            seed: checker.seed,
            budget: checker.search,
            has_wild_floats: checker.comparison() == Tolerance::Bits,
            held: matching.held_constants.clone(),
            prepare: &prepare,
        };
        let search = Search::new(&before.module, &before.module.entry_points[0], options);
        work(search, Trial { checker, before, changed })
    }

    pub fn report(&mut self) -> Result<Report> {
        let mut evidence = Evidence::default();
        let difference =
            self.with_search(|search, trial| run_trials(search, trial, &mut evidence))?;
        let m = &self.before.module;
        Ok(Report {
            entry: m.entry_points[0].name.clone(),
            verdict: difference
                .map_or_else(|| evidence.verdict(), |found| Verdict::Different(found.into())),
            coverage: evidence.reached.coverage(m),
        })
    }

    fn finding_on(&mut self, inputs: &Inputs) -> Result<Finding> {
        let seed = self.checker.seed;
        self.with_search(|mut search, mut trial| match search.given(inputs.clone(), seed) {
            Ok(sample) => trial.run(&sample, seed, false),
            Err(error) => Ok(Finding::Inconclusive(error)),
        })
    }

    /// How the two differ on these inputs, if they do.
    pub fn symptom_on(&mut self, inputs: &Inputs) -> Option<Symptom> {
        match self.finding_on(inputs) {
            Ok(Finding::Different(symptom)) => Some(symptom),
            _ => None,
        }
    }

    pub fn agrees_on(&mut self, inputs: &Inputs) -> Result<bool> {
        Ok(matches!(self.finding_on(inputs)?, Finding::Same { .. }))
    }
}

/// Puts the values of baked uniforms into the buffers of a job.
pub fn write_baked(job: &mut Job, m: &Module, baked: &[BakedScalar]) {
    for one in baked {
        let slot = match m.descriptor_slot(one.variable) {
            Some((set, binding)) => Slot::Descriptor { set, binding },
            None => Slot::PushConstants,
        };
        let size = usize::from(one.scalar.width / 8);
        let buffer = job.buffers.get_mut(&Binding { slot, element: one.element });
        if let Some(bytes) =
            buffer.and_then(|it| it.get_mut(one.offset as usize..)?.get_mut(..size))
        {
            bytes.copy_from_slice(&one.bits.to_le_bytes()[..size]);
        }
    }
}

/// Runs the given trials, the seeded ones and the steered ones, up to the first that differs.
fn run_trials(
    mut search: Search,
    mut trial: Trial,
    evidence: &mut Evidence,
) -> Result<Option<Difference>> {
    let checker = trial.checker;
    let mut given = checker.given.iter();
    let mut seeds = (0..checker.trials).map(|index| checker.seed.wrapping_add(index.into()));
    loop {
        let (kind, seed, sample) = if let Some(inputs) = given.next() {
            (TrialKind::Given, checker.seed, search.given(inputs.clone(), checker.seed))
        } else if let Some(seed) = seeds.next() {
            (TrialKind::Seeded, seed, search.seeded(seed))
        } else if let Some(sample) = search.steered() {
            (TrialKind::Steered, checker.seed, Ok(sample))
        } else {
            return Ok(None);
        };
        let finding = match &sample {
            Ok(sample) if sample.is_extreme && checker.comparison() != Tolerance::Bits => {
                match trial.run(sample, seed, false)? {
                    fault @ Finding::Different(Symptom::Failure(_)) => fault,
                    _ => continue,
                }
            }
            Ok(sample) => trial.run(sample, seed, !evidence.is_telling)?,
            Err(error) if error.kind() == ErrorKind::Internal => return Err(error.clone()),
            Err(error) => Finding::Inconclusive(error.clone()),
        };
        if let Ok(sample) = &sample {
            evidence.reached.add(sample, !matches!(finding, Finding::Inconclusive(_)));
        }
        match finding {
            Finding::Same { was_excused, is_telling } => {
                evidence.agreed += 1;
                evidence.is_telling |= is_telling;
                evidence.is_sensitive |= was_excused;
            }
            Finding::Inconclusive(reason) if kind == TrialKind::Given => {
                return Err(reason
                    .clone()
                    .within(reason.kind(), "the given inputs cannot be tried"));
            }
            Finding::Inconclusive(reason) => evidence.note(reason),
            Finding::Different(symptom) => {
                let Sample { inputs: given, program, .. } = sample?;
                let inputs = given.job.describe(&program);
                let difference = Difference {
                    symptom,
                    culprit: None,
                    kind,
                    seed,
                    inputs,
                    given,
                    needs_fast_math: false,
                };
                return Ok(Some(difference));
            }
        }
    }
}
