//! The pass manager, the analyses and the passes.
//!
//! ```
//! use planish_passes::{Pipeline, Settings};
//!
//! let mut module = planish_ir::text::parse(
//!     "fn %f() -> u32 {
//!        %sum = iadd 1u, 2u
//!        return %sum
//!      }",
//! )?;
//! let pipeline: Pipeline = "fold,dce".parse()?;
//! pipeline.run(&mut module, &Settings::default())?;
//! assert!(planish_ir::text::print(&module).contains("return 3u"));
//! # Ok::<(), planish_ir::Error>(())
//! ```
//!
//! A pass accepts any valid module, leaves a valid one that computes the same, and says whether it
//! changed anything. Each folder of the source uses only those above it in this table:
//!
//! | Folder | Holds |
//! | --- | --- |
//! | `utils` | Small functions on the IR that several passes share |
//! | `analysis` | Facts about a module, and the cache that keeps them between passes |
//! | `manager` | What a pass and a pipeline are, and the loop that runs them. It names no pass. |
//! | `rules` | The peephole rules, and the passes that apply them |
//! | `transforms` | The other passes that keep what a shader computes |
//! | `contracts` | The passes that are run for a stated effect, and those that legalize HLSL |
//! | `bake` | Turns uniforms into constants, before the passes run |
//! | `lint` | Lint rules, and the search for missed optimizations |
//! | `registry` | Finds all of these by name, and reads pipeline text |
//! | `link`, `cost.rs` | Linking two stages, and the cost model. Both run pipelines on copies of a module. |

#![warn(missing_docs)]

pub mod analysis;
mod bake;
mod compat;
mod contracts;
mod cost;
mod flat_twin;
mod link;
mod lint;
mod manager;
mod registry;
mod rules;
mod transforms;
mod utils;
mod variants;

pub use bake::Uniforms;
#[doc(hidden)]
pub use bake::{BakedScalar, Baking};
#[doc(hidden)]
pub use compat::*;
#[doc(hidden)]
pub use contracts::live_ports::{LiveInputs, remove_dead_output_stores};
pub use flat_twin::add_flat_twin;
pub use inventory::submit;
pub use link::Varyings;
#[doc(hidden)]
pub use link::link_stages;
pub use lint::residuals::{Missed, Residual, residuals, value_numbers};
pub use lint::{Finding, Lint, Linter, Snippet, lint};
pub use manager::{
    Context, Hook, Pass, PassOption, Pipeline, PreshaderOptions, Rule, Settings, Step, Summary,
};
pub use registry::{Additions, NamedPipeline, PipelineParser, find_target, targets, targets_from};
#[doc(hidden)]
pub use variants::VariantSource;
