//! A shader optimizer: SPIR-V, WGSL, GLSL, HLSL or Slang in, and SPIR-V for Vulkan out.
//!
//! ```
//! use planish::Optimizer;
//!
//! let source = "@fragment fn main() -> @location(0) vec4f { return vec4f(0.25) * 2.0; }";
//! let compiled = Optimizer::new().passes("")?.compile(source.as_bytes(), None)?;
//!
//! // Words in, words out, as `planish opt -O` does it.
//! let fast = planish::optimize(&compiled.words)?;
//! // Or with your own choices.
//! let small = Optimizer::new().passes("Os")?.strip_debug(true).optimize(&compiled.words)?;
//! assert!(small.words.len() < fast.len());
//!
//! assert!(planish::optimize(&[1, 2, 3]).is_err());
//! # Ok::<(), planish::Error>(())
//! ```
//!
//! Bad input is an [`Error`], never a panic, on a thread with any size of stack. The library never
//! prints and never exits: long work reports its progress to a callback.
//!
//! | Module or type | What it is for | Cargo feature |
//! | --- | --- | --- |
//! | [`batch`] | Many shaders at once, on all cores | |
//! | `config` | Config files | `config` |
//! | `Gpu` | What a GPU's compiler makes of a shader | `gpu` |
//! | `bench` | Measuring pipelines | `bench` |
//! | `tune` | Searching for a better pipeline | `tune` |
//! | `effects` | Effect chains | `effects` |
//!
//! The default feature, `cli`, turns all of those on and builds the `planish` command.

#![warn(missing_docs)]

pub mod batch;
#[cfg(feature = "bench")]
pub mod bench;
#[doc(hidden)]
pub mod command;
#[cfg(feature = "config")]
pub mod config;
#[cfg(feature = "tune")]
pub mod tune;

mod check;
mod device;
#[cfg(any(feature = "bench", feature = "tune"))]
mod digest;
mod entry;
mod files;
mod format;
#[cfg(feature = "gpu")]
mod gpu;
mod link;
#[cfg(any(feature = "bench", feature = "tune"))]
mod mean;
mod optimizer;
#[cfg(feature = "bench")]
mod table;
mod text;
#[cfg(any(feature = "bench", feature = "tune"))]
mod words;

pub use check::{Checker, Culprit, Difference, Report, Symptom, TrialKind, Verdict};
pub use device::Device;
pub use format::Format;
#[cfg(feature = "gpu")]
pub use gpu::{Estimate, Gpu, GpuOptions, MachineCode};
pub use link::LinkedStage;
pub use optimizer::{Emitted, Optimizer, Output, Preshader};
pub use planish_backends::source::SourceLanguage;
pub use planish_backends::tools::{disassemble, validate, validate_for};
pub use planish_backends::vulkan::{Timing, Vulkan, VulkanOptions};
#[cfg(feature = "effects")]
pub use planish_effects as effects;
pub use planish_frontends::text::decode as decode_text;
pub use planish_frontends::{
    HlslCompiler, Language, ReadOptions, RegisterClass, Shader, Stage, possible_includes,
};
pub use planish_ir as ir;
pub use planish_ir::{Environment, Error, ErrorKind, Grammar, Result, Target, Version};
pub use planish_opt::{STACK_SIZE, guarded};
pub use planish_passes as passes;
pub use planish_passes::{Pipeline, PreshaderOptions, Uniforms, Varyings};
pub use planish_plugins as plugins;
pub use planish_runtime as runtime;
pub use planish_spirv::body_instructions;

/// Optimizes a SPIR-V module for speed. [`Optimizer`] has the options, and gives the warnings.
pub fn optimize(words: &[u32]) -> Result<Vec<u32>> {
    Optimizer::new().optimize(words).map(|output| output.words)
}
