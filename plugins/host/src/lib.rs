//! Loads plugins, and serves them the IR over the C ABI.
//!
//! A plugin is trusted native code: it runs in this process, with all of its rights. What it
//! registers stays for the life of the process, and reaches the pipelines that are parsed after it.

#![warn(missing_docs)]

mod boundary;
mod codes;
mod errors;
mod library;
mod loader;
mod registrar;
mod session;

pub use loader::{PATH_VARIABLE, Register, load, load_linked, search};
