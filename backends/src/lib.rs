//! Writes Planish's IR as SPIR-V for Vulkan.

pub mod spirv;
pub mod tools;
