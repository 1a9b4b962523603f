//! Registers passes, reads pipelines and runs them.

mod additions;
mod context;
mod convergence;
mod dialect;
mod parse;
mod pipeline;
mod registry;
mod vary;

pub(crate) use additions::added;
pub use additions::{Additions, Hook, find_target, targets};
pub use context::{Context, Settings};
pub use dialect::Dialect;
pub use pipeline::{Pipeline, Step, Summary};
pub use registry::{NamedPipeline, Pass, PassOption};
