//! What a check says of an entry point.

use planish_ir::Error;
use planish_runtime::{Coverage, Inputs, Mismatch};

/// What became of one entry point.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The name of the entry point.
    pub entry: String,
    /// Whether it computes the same as before.
    pub verdict: Verdict,
    /// How much of the original ran in the trials that were compared.
    pub coverage: Coverage,
}

/// Whether an entry point computes the same before and after a change.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Verdict {
    /// No trial showed a difference, and at least one would have told the shader from one that does
    /// nothing.
    #[non_exhaustive]
    Same {
        /// How many trials ran to the end and gave something to compare.
        trials: u32,
        /// Whether some value passed only because rounding alone moves it as far in the original.
        is_sensitive: bool,
    },
    /// A trial showed this difference.
    Different(Box<Difference>),
    /// No trial ran to its end and changed an output, for this reason.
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
    /// It faults, does something undefined, or cannot be run on the original's inputs.
    Failure(Error),
}

/// Where the inputs of a trial came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TrialKind {
    /// From [`Checker::with_inputs`](crate::Checker::with_inputs).
    Given,
    /// From a seed alone.
    Seeded,
    /// From the [search](crate::Checker::search).
    Steered,
}

/// A trial in which the changed shader did not do what the original does.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Difference {
    /// What went wrong.
    pub symptom: Symptom,
    /// What first made the difference. There is none where two given shaders were compared.
    pub culprit: Option<Culprit>,
    /// Where the inputs came from.
    pub kind: TrialKind,
    /// For a seeded trial, the seed from which [`Job::seeded`](planish_runtime::Job::seeded) makes the
    /// same inputs. For any other it is the checker's seed.
    pub seed: u64,
    /// The inputs, as lines of `name = values`.
    pub inputs: Vec<String>,
    /// The inputs themselves.
    pub given: Inputs,
    /// Whether the difference is fast math's: without that, the pipeline keeps every bit.
    pub needs_fast_math: bool,
}
