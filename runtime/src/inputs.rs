//! All that one run of an entry point is given.

use crate::{Job, Specialization};

/// A job, and the specialization constants that it is for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Inputs {
    /// The resources, the stage inputs and the amount of work.
    pub job: Job,
    /// The constants that do not keep their defaults.
    pub constants: Specialization,
}

impl Inputs {
    /// Puts the two together.
    pub fn new(job: Job, constants: Specialization) -> Self {
        Inputs { job, constants }
    }
}
