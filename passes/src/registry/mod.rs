//! Finds passes, pipelines, lint rules and targets by name, and reads pipeline text.
//!
//! They come from three places. The built-in ones stand in plain tables, since a linker drops the
//! objects of a static library that nothing refers to, and would drop their registrations too. Other
//! crates [submit](crate::submit) theirs at link time, and plugins make [`Additions`] at run time.

mod ablation;
mod additions;
mod commit;
mod inline_smaller;
mod lookup;
mod parser;
mod pipelines;
mod vary;

pub use additions::Additions;
pub use lookup::{find_target, targets, targets_from};
pub use parser::PipelineParser;
pub use pipelines::NamedPipeline;
