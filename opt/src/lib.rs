//! Planish's core for engines: SPIR-V in, passes, SPIR-V out.
//!
//! It links no source language and no Vulkan. The `planish` crate has those, and
//! gives the same words for the same choices.
//!
//! ```
//! # let text = "entry GLCompute %main \"main\" \n mode %main LocalSize 1, 1, 1
//! #     fn %main() { \n %unused = iadd 1u, 2u \n return \n }";
//! # let words = planish_opt::spirv::write(planish_opt::ir::text::parse(text)?)?;
//! use planish_opt::Optimizer;
//!
//! let fast = planish_opt::optimize(&words)?;
//! let small = Optimizer::new().passes("Os")?.strip_debug(true).optimize(&words)?;
//! assert!(small.words.len() < fast.len() && fast.len() < words.len());
//!
//! assert!(planish_opt::optimize(&[1, 2, 3]).is_err());
//! # Ok::<(), planish_opt::Error>(())
//! ```
//!
//! Bad input is an [`Error`], never a panic, on a thread with any size of stack.

#![warn(missing_docs)]

mod description;
#[doc(hidden)]
pub mod drop_in;
mod guard;
mod optimizer;
#[cfg(any(windows, target_arch = "x86_64", target_arch = "aarch64"))]
mod own_stack;
mod steps;
mod variants;

#[doc(hidden)]
pub use guard::with_stack;
pub use guard::{STACK_SIZE, guarded};
pub use optimizer::Optimizer;
pub use planish_ir as ir;
pub use planish_ir::{Environment, Error, ErrorKind, Result, Target, Version};
pub use planish_passes as passes;
pub use planish_passes::Pipeline;
pub use planish_spirv as spirv;
pub use planish_spirv::Shader;
pub use steps::{AfterPrepare, Output};
#[doc(hidden)]
pub use variants::VariantBase;
pub use variants::{PreparedShader, Variant};

/// Optimizes a SPIR-V module for speed. [`Optimizer`] has the options, and gives the warnings.
pub fn optimize(words: &[u32]) -> Result<Vec<u32>> {
    Optimizer::new().optimize(words).map(|output| output.words)
}
#[doc(hidden)]
pub use steps::NO_SUCH_CONSTANT;
