//! What it takes to execute a shader, on any device, and an interpreter that is one.
//!
//! A [`Program`] is one entry point with its [`Interface`]. A [`Job`] holds its inputs, and a
//! device turns the two into [`Results`]. A [`Comparison`] says whether two results agree.

#![warn(missing_docs)]

mod assign;
mod compare;
mod compat;
mod coverage;
mod fill;
mod foreign;
mod image;
mod inputs;
mod interface;
mod interpreter;
mod job;
mod layout;
mod number;
mod operation;
mod ports;
mod preshader;
mod program;
mod resources;
mod search;

pub use compare::{Comparison, Mismatch, Tolerance};
#[doc(hidden)]
pub use compat::*;
pub use coverage::Coverage;
#[doc(hidden)]
pub use coverage::Reached;
pub use image::{Encoding, Filter, Format, Image, Sampler, Texel, Wrap};
pub use inputs::Inputs;
pub use interface::{
    Binding, ImageKind, Interface, Lane, Place, Port, Resource, ResourceKind, Slot, Stage,
};
pub use interpreter::{Interpreter, Texture};
pub use job::{Data, Job, Ramp, Results};
pub use layout::{Field, Layout};
pub use planish_ir::specialization::{Constant, SpecId, Specialization};
pub use planish_ir::{parse_number, show_number};
pub use preshader::Preshader;
pub use program::Program;
#[doc(hidden)]
pub use search::{Sample, Search, SearchOptions};

use planish_ir::{Error, ErrorKind, Scalar, ScalarKind};

/// What a buffer address is stored as.
const ADDRESS: Scalar = Scalar { kind: ScalarKind::Uint, width: 64 };

/// The most scalars in one variable, buffer or image.
const MOST_SCALARS: usize = 1 << 28;

/// The error for something valid that a device cannot execute.
pub fn unsupported(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Unsupported, message)
}

fn too_large(what: &str) -> Error {
    Error::new(ErrorKind::Limit, format!("{what} is too large to execute"))
}
