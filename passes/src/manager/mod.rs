//! Registers passes, reads pipelines and runs them.

mod context;
mod parse;
mod pipeline;
mod registry;

pub use context::{Context, Settings};
pub use pipeline::{Pipeline, Step, Summary};
pub use registry::{NamedPipeline, Pass, PassOption};
