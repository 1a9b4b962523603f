//! Compiles a program such as `osc(10).blur(4).out(o0)` to a render graph, and runs that on Vulkan.
//!
//! The stages are parsing (`syntax`), `analysis`, `expansion` and `assembly`, each a folder here.
//! Assembly compiles, links and merges the shaders of the passes with what is in `kernel`.
//!
//! ```
//! use planish_effects::{Compiler, Library};
//!
//! let plan = Compiler::new(Library::embedded()).size(64, 64).plan("osc(10).invert().out(o0)")?;
//! assert_eq!(plan.pass_count(), 1);
//! # Ok::<(), planish_effects::Error>(())
//! ```

#![warn(missing_docs)]

mod analysis;
mod assembly;
mod compiler;
mod definition;
mod error;
mod expansion;
mod image;
mod kernel;
mod library;
mod limits;
mod options;
mod renderer;
mod syntax;

pub use assembly::Plan;
pub use compiler::{Compiler, Stage};
pub use definition::schema;
pub use error::{Code, Error, Result};
pub use library::Library;
pub use renderer::{Picture, Renderer};
