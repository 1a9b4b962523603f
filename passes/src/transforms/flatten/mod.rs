//! The passes that remove all control flow, for a target that has none.
//!
//! Each does what it can and leaves the rest, so they can run in any order on any module. It is
//! `require-flat` that says why something is left.

pub mod leaf_calls;
pub mod linearize;
mod masks;
mod obstacles;
pub mod require;
pub mod unroll_all;
