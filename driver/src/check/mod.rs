//! Runs a shader before and after it is changed, and compares what comes out.

mod entries;
mod judge;
mod matching;
mod report;
mod trial;

use crate::device::Device;
use crate::optimizer::Optimizer;
use entries::Entries;
use judge::Judge;
#[cfg(feature = "cli")]
pub(crate) use judge::write_baked;
use matching::{former_slots, restore_slots};
use planish_frontends::Shader;
use planish_ir::{EntryPoint, Module, Result};
use planish_opt::guarded;
use planish_runtime::{Inputs, Interpreter, Tolerance};
pub use report::{Culprit, Difference, Report, Symptom, TrialKind, Verdict};

/// Checks that an [`Optimizer`] keeps the meaning of shaders, by running them on inputs that are
/// drawn from seeds, and then steered towards the code that those did not reach.
#[derive(Clone, Debug)]
pub struct Checker {
    optimizer: Optimizer,
    device: Device,
    trials: u32,
    seed: u64,
    steps: u64,
    search: u64,
    tolerance: Option<f64>,
    given: Vec<Inputs>,
}

impl Checker {
    /// The default number of seeded trials for each entry point.
    pub const TRIALS: u32 = 16;
    /// The default tolerance for floats. See [`Tolerance::Relative`].
    pub const TOLERANCE: f64 = 1e-3;
    /// The default limit on the steps of the original. See [`Interpreter::steps`].
    pub const STEPS: u64 = 4_000_000;
    /// The default budget of the [search](Checker::search).
    pub const SEARCH: u64 = 100_000_000;

    /// Checks in the interpreter. The IR is verified after each pass.
    pub fn new(optimizer: Optimizer) -> Self {
        Checker {
            optimizer: optimizer.verify_each(true),
            device: Device::interpreter(),
            trials: Self::TRIALS,
            seed: 0,
            steps: Self::STEPS,
            search: Self::SEARCH,
            tolerance: None,
            given: Vec::new(),
        }
    }

    /// Runs the trials on this device.
    pub fn device(self, device: Device) -> Self {
        Self { device, ..self }
    }

    /// How many seeded sets of inputs each entry point gets.
    pub fn trials(self, trials: u32) -> Self {
        Self { trials, ..self }
    }

    /// The seed of the first trial, and of the search. The other trials count up from it.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// How many steps of the interpreter the original may take.
    pub fn steps(self, steps: u64) -> Self {
        Self { steps, ..self }
    }

    /// How many steps of the interpreter the search for further inputs may take, for each entry
    /// point. It stops sooner when it has nothing left to try. With 0 there is no search.
    pub fn search(self, steps: u64) -> Self {
        Self { search: steps, ..self }
    }

    /// Adds a trial on these inputs, which the search also goes on from. What they lack is drawn
    /// from the seed. The check fails if the original cannot run on them.
    pub fn with_inputs(mut self, inputs: Inputs) -> Self {
        self.given.push(inputs);
        self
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

    #[cfg(feature = "cli")]
    pub(crate) fn optimizer(&self) -> &Optimizer {
        &self.optimizer
    }

    /// The same settings for another optimizer.
    #[cfg(feature = "cli")]
    pub(crate) fn of(&self, optimizer: Optimizer) -> Self {
        Self { optimizer, ..self.clone() }
    }

    /// With these trials in place of those that were given.
    #[cfg(feature = "cli")]
    pub(crate) fn given(self, given: Vec<Inputs>) -> Self {
        Self { given, ..self }
    }

    fn interpreter(&self) -> Interpreter {
        Interpreter::new().steps(self.steps)
    }

    /// Compares each entry point of `shader` with what the optimizer writes for it, read back in.
    /// A pass may move resources to other bindings, and split samplers from their textures.
    pub fn check(&self, shader: &Shader) -> Result<Vec<Report>> {
        guarded(|| {
            let mut reports = self.compare(shader, &self.optimized(shader)?)?;
            let mut differences = Vec::new();
            for (report, entry) in reports.iter_mut().zip(&shader.module.entry_points) {
                if let Verdict::Different(difference) = &mut report.verdict {
                    differences.push((entry, &mut **difference));
                }
            }
            if !differences.is_empty() {
                self.blame(shader, &mut differences)?;
                self.blame_fast_math(shader, &mut differences)?;
            }
            Ok(reports)
        })
    }

    /// Compares each entry point of `before` with its match in `after`: the one of the same stage,
    /// and of the same name where there are several. `after` may have come through another language,
    /// with its resources at other bindings and its samplers split from their textures or joined to them.
    /// Both are run on the values of the optimizer's [baked uniforms](Optimizer::uniforms).
    pub fn compare(&self, before: &Shader, after: &Shader) -> Result<Vec<Report>> {
        guarded(|| {
            self.optimizer.baked_uniforms().find_in(&before.module)?;
            let originals = Entries::of(before, &self.device);
            let changed = Entries::of(after, &self.device);
            let report = |entry: &EntryPoint| {
                Judge::new(self, originals.alone(entry), changed.counterpart(entry)).report()
            };
            before.module.entry_points.iter().map(report).collect()
        })
    }

    /// How the entry points differ in one trial.
    #[cfg(feature = "cli")]
    pub(crate) fn symptoms(
        &self,
        before: &Shader,
        after: &Shader,
        inputs: &Inputs,
    ) -> Vec<Symptom> {
        let originals = Entries::of(before, &self.device);
        let changed = Entries::of(after, &self.device);
        let symptom = |entry: &EntryPoint| {
            Judge::new(self, originals.alone(entry), changed.counterpart(entry)).symptom_on(inputs)
        };
        before.module.entry_points.iter().filter_map(symptom).collect()
    }

    /// What the optimizer writes, read back in, with its resources where they were.
    pub(crate) fn optimized(&self, shader: &Shader) -> Result<Shader> {
        let mut optimized = shader.clone();
        self.optimizer.run(&mut optimized, &mut |_| {})?;
        let former = former_slots(&shader.module, &optimized.module);
        let mut written = self.optimizer.executable(optimized)?.0;
        restore_slots(&mut written, &former);
        Ok(written)
    }

    /// Runs the pipeline again, and each trial that differed after each pass that changes anything.
    fn blame(
        &self,
        shader: &Shader,
        differences: &mut [(&EntryPoint, &mut Difference)],
    ) -> Result<()> {
        let originals = Entries::of(shader, &self.device);
        let mut try_after = |module: &Module, culprit: Culprit| {
            if differences.iter().all(|(_, difference)| difference.culprit.is_some()) {
                return;
            }
            let mut so_far = Shader::new(module.clone());
            restore_slots(&mut so_far, &former_slots(&shader.module, module));
            let changed = Entries::of(&so_far, &self.device);
            for (entry, difference) in differences.iter_mut().filter(|(_, d)| d.culprit.is_none()) {
                let mut judge =
                    Judge::new(self, originals.alone(entry), changed.counterpart(entry));
                if judge.symptom_on(&difference.given).is_some() {
                    difference.culprit = Some(culprit);
                }
            }
        };
        self.optimizer.run(&mut shader.clone(), &mut |step| {
            if step.changed {
                try_after(
                    step.module,
                    Culprit::Pass { name: step.pass.name(), position: step.position },
                );
            }
        })?;
        for (_, difference) in differences {
            difference.culprit.get_or_insert(Culprit::Writer);
        }
        Ok(())
    }

    /// Finds the differences that go when the same pipeline runs without fast math.
    fn blame_fast_math(
        &self,
        shader: &Shader,
        differences: &mut [(&EntryPoint, &mut Difference)],
    ) -> Result<()> {
        if !self.optimizer.settings().fast_math {
            return Ok(());
        }
        let optimizer = self.optimizer.clone().fast_math(false);
        let exact =
            Checker { optimizer, device: Device::interpreter(), tolerance: None, ..self.clone() };
        let optimized = exact.optimized(shader)?;
        let originals = Entries::of(shader, &exact.device);
        let changed = Entries::of(&optimized, &exact.device);
        for (entry, difference) in differences {
            let mut judge = Judge::new(&exact, originals.alone(entry), changed.counterpart(entry));
            difference.needs_fast_math = judge.agrees_on(&difference.given)?;
        }
        Ok(())
    }
}
