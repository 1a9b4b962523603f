//! The pass manager, the analyses and the passes.
//!
//! A pass is one file and its `mod` line here. It accepts any valid module, leaves a valid one that
//! computes the same, and says whether it changed anything.

pub mod analysis;
mod manager;

mod compact;
mod cse;
mod dce;
mod expand;
mod flatten;
mod hoist;
mod inline;
mod lint;
mod load_vectors;
mod localize;
mod predicate;
mod preshader;
mod promote;
mod ranges;
mod residuals;
mod rules;
mod scalarize;
mod simplify_flow;
mod sink;
mod sroa;
mod trip_count;
mod unroll;

pub use flatten::add_flat_twin;
pub use inventory::submit;
pub use lint::{Finding, Lint, Linter, Snippet, lint};
pub use manager::{
    Additions, Context, Dialect, Hook, NamedPipeline, Pass, PassOption, Pipeline, Settings, Step,
    Summary, find_target, targets,
};
pub use preshader::PreshaderOptions;
pub use residuals::{Missed, Residual, residuals, value_numbers};
pub use rules::Rule;
