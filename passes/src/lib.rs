//! The pass manager, the analyses and the passes.
//!
//! A pass is one file and its `mod` line here. It accepts any valid module, leaves a valid one that
//! computes the same, and says whether it changed anything.

mod analysis;
mod manager;

mod cse;
mod dce;
mod fold;
mod fuse;
mod inline;
mod localize;
mod predicate;
mod promote;
mod simplify_flow;
mod sink;
mod sroa;
mod trip_count;
mod unroll;

pub use inventory::submit;
pub use manager::{Context, NamedPipeline, Pass, PassOption, Pipeline, Settings, Step};
