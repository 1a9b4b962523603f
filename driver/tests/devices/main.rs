//! The Vulkan runner, on lavapipe and on a mock of other devices. All runs go through the validation
//! layer.

#[path = "../common/mod.rs"]
mod common;
mod features;
