//! Writes Planish's IR as SPIR-V, and runs that on Vulkan.

pub mod source;
pub mod spirv;
pub mod tools;
pub mod vulkan;
