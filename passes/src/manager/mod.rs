//! The pass manager: what a pass and a pipeline are, and the loop that runs them.
//!
//! It names no pass. What a pass keeps between its runs is [typed state](Context::state), and what
//! it needs of the module it asks of the [analysis cache](crate::analysis).

mod context;
mod convergence;
mod hook;
mod omissions;
mod option;
mod pass;
mod pipeline;
mod rule;
mod runner;
mod settings;
mod shrinking;
#[cfg(test)]
mod tests;
mod texts;

pub use context::Context;
pub use hook::Hook;
pub(crate) use omissions::{FAST_MATH, Omissions};
pub use option::PassOption;
pub(crate) use option::{Choice, Choices, choices};
pub use pass::Pass;
pub(crate) use pass::Switch;
pub use pipeline::Pipeline;
pub(crate) use pipeline::{DEFAULT_ROUNDS, Stage};
pub use rule::Rule;
pub use runner::{Step, Summary};
pub use settings::{PreshaderOptions, Settings};
