//! Planish's optimizer as a C library. `include/planish_opt.h` is generated from these sources, so their
//! comments speak to a C programmer.
//!
//! Each function checks its pointers for null, and turns a panic into a status.

#![warn(missing_docs)]
#![allow(unsafe_code, reason = "the whole crate is a C boundary")]
#![allow(clippy::missing_safety_doc, reason = "the header states one contract for all pointers")]

mod boundary;
mod catalog;
mod messages;
mod optimizer;
mod output;
mod passes;
mod variants;

pub use catalog::*;
pub use messages::*;
pub use optimizer::*;
pub use output::*;
pub use passes::*;
pub use variants::*;
