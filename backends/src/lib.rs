//! Writes Planish's IR as WGSL, GLSL, HLSL or MSL, and runs shaders on Vulkan.

#![warn(missing_docs)]

mod compat;
pub mod source;
pub mod tools;
pub mod vulkan;

#[doc(hidden)]
pub use compat::*;
