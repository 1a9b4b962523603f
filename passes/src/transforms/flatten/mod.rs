//! The passes that remove all control flow, for a target that has none, such as a shader graph.
//!
//! | Pass | Does |
//! | --- | --- |
//! | `leaf-calls` | Makes the calls that stay into pure nodes |
//! | `unroll-all` | Removes the loops |
//! | `linearize` | Removes the branches, with the help of `obstacles`, `emitter` and `masks` |
//! | `require-flat`, `require-target` | Fail on what is left |
//!
//! Each does what it can and leaves the rest, so they can run in any order on any module. It is
//! `require-flat` that says why something is left.

mod emitter;
pub mod leaf_calls;
pub mod linearize;
mod masks;
mod obstacles;
pub mod require;
pub mod unroll_all;
