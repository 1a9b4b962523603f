//! The property that every pipeline keeps what a generated program computes.

mod case;
mod shrink;
mod validate;

use crate::failure::{Check, Failure};
use crate::{Outcome, random_pipeline, read_back};
pub use case::Case;
use case::{Interpreted, Settings, stages_of};
use fastrand::Rng;
use planish::ir::text;
use planish::{Device, Optimizer, Target};
use planish_generator::{self as generate, Floats, Program, Subset};
use rayon::prelude::*;

/// How many cases share one run of spirv-val.
const BATCH: u64 = 50;

/// Where the pipeline of a case comes from.
#[derive(Clone, Copy, Debug)]
enum Pipelines {
    Random,
    /// `O`, `Os` or `scalar`.
    Standard,
    Flatten,
    Cycles,
    /// That of the target of this name.
    Of(&'static str),
}

/// The output of a pipeline is valid, and does the same as its input in the interpreter.
#[derive(Clone, Copy, Debug)]
pub struct Property {
    floats: &'static [Floats],
    subset: Subset,
    pipelines: Pipelines,
    settings: Settings,
}

impl Property {
    /// Each program has one of these kinds of floats.
    pub fn new(floats: &'static [Floats]) -> Self {
        Property {
            floats,
            subset: Subset::Everything,
            pipelines: Pipelines::Random,
            settings: Settings::default(),
        }
    }

    /// The pipeline is `O`, `Os` or `scalar`.
    pub fn standard_pipelines(mut self) -> Self {
        self.pipelines = Pipelines::Standard;
        self
    }

    /// The pipeline is `flatten`, and must leave no control flow and no residual.
    pub fn flattened(mut self, has_preshader: bool) -> Self {
        self.subset = Subset::Flattenable;
        self.pipelines = Pipelines::Flatten;
        self.settings.has_preshader = has_preshader;
        self
    }

    /// The pipeline is `O3`, with a preshader.
    pub fn for_cycles(mut self) -> Self {
        self.pipelines = Pipelines::Cycles;
        self.settings.has_preshader = true;
        self
    }

    /// Each program has 64-bit integers, and goes through the pipeline of a target that lacks them.
    pub fn without_int64(mut self, target: &'static str) -> Self {
        self.subset = Subset::Int64;
        self.pipelines = Pipelines::Of(target);
        self.settings.lacks_int64 = true;
        self
    }

    /// The output is also written as WGSL, and compiled again.
    pub fn through_wgsl(mut self) -> Self {
        self.subset = Subset::Wgsl;
        self.settings.is_through_wgsl = true;
        self
    }

    /// The program is prepared, and the output is its variant for some or all of its constants.
    pub fn as_variant(mut self) -> Self {
        self.settings.is_variant = true;
        self
    }

    /// Lets the passes use fast math.
    pub fn with_fast_math(mut self) -> Self {
        self.settings.fast_math = true;
        self
    }

    /// The output must give the same words on this device too.
    pub fn also_on(mut self, device: &'static Device) -> Self {
        self.settings.device = Some(device);
        self
    }

    /// Tries `cases` cases on all cores. Gives the first that fails, shrunk, and what is wrong.
    ///
    /// # Panics
    /// If a program cannot be generated.
    pub fn search(&self, cases: u64, seed: u64) -> Option<(String, Case)> {
        // The cases do not depend on how many cores there are.
        let batches = (0..cases.div_ceil(BATCH)).into_par_iter();
        let (case, failure) = batches.find_map_first(|batch| {
            let indices = batch * BATCH..cases.min((batch + 1) * BATCH);
            self.first_failure(indices.map(|index| seed << 32 | index))
        })?;
        // Many edits make a program undefined, so one that was so from the start is left whole.
        let (case, failure) = match failure.check {
            Check::Defined => (case, failure),
            _ => shrink::shrink(case, failure),
        };
        Some((failure.to_string(), case))
    }

    fn first_failure(&self, seeds: impl Iterator<Item = u64>) -> Option<(Case, Failure)> {
        let mut passed: Vec<(Case, Interpreted)> = Vec::new();
        for seed in seeds {
            let case = self.case(seed).unwrap_or_else(|error| {
                panic!("the program of seed {seed} could not be generated: {error}")
            });
            match case.interpret() {
                Ok(interpreted) => passed.push((case, interpreted)),
                Err(failure) => return Some((case, failure)),
            }
        }
        let are_valid = validate::are_all_valid(passed.iter().flat_map(|(_, it)| it.modules()));
        for (case, interpreted) in passed {
            let validity = if are_valid { Ok(()) } else { interpreted.validate() };
            if let Err(failure) = validity.and_then(|()| interpreted.run_on(self.settings.device)) {
                return Some((case, failure));
            }
        }
        None
    }

    fn case(&self, seed: u64) -> Outcome<Case> {
        let mut rng = Rng::with_seed(seed);
        let floats = self.floats[rng.usize(..self.floats.len())];
        let Program { mut module, mut constants } =
            generate::program(rng.fork(), floats, self.subset);
        planish::ir::verify(&module)
            .map_err(|error| format!("{error}\n{}", text::print(&module)))?;
        let input = (0..generate::WORDS).map(|_| generate::random_word(&mut rng)).collect();
        let (mut stages, target) = match self.pipelines {
            Pipelines::Random => {
                let pipeline = random_pipeline(&mut rng).parse::<planish::Pipeline>()?;
                (stages_of(&pipeline.to_string()), Target::vulkan())
            }
            Pipelines::Standard => {
                (vec![["O", "O", "Os", "Os", "scalar"][rng.usize(..5)].into()], Target::vulkan())
            }
            Pipelines::Cycles => (vec!["O3".into()], Target::vulkan()),
            Pipelines::Of(name) => {
                let target = planish::passes::find_target(name)?;
                (stages_of(&target.pipeline), target)
            }
            Pipelines::Flatten => {
                (vec!["flatten".into()], if rng.bool() { Target::flat() } else { Target::vulkan() })
            }
        };
        if rng.bool() {
            // The reader gives control flow other shapes than the generator does.
            match Optimizer::new().write(module.clone()).and_then(|words| read_back(&words)) {
                Ok(shader) => module = shader.module,
                // The case then meets the same error, and is shrunk.
                Err(_) => stages.clear(),
            }
        }
        let choices = if self.settings.is_variant { 2 } else { 6 };
        let fixed: Vec<_> = match rng.u8(..choices) {
            0 => constants.keys().copied().collect(),
            1 => constants.keys().copied().filter(|_| rng.bool()).collect(),
            _ => Vec::new(),
        };
        if self.settings.is_through_wgsl {
            // WGSL is read with its overrides at their defaults.
            constants.retain(|id, _| fixed.contains(id));
        }
        Ok(Case { seed, stages, module, input, constants, fixed, target, settings: self.settings })
    }
}
