//! Works on many shaders at once, on all cores.
//!
//! [`find`] lists the shaders in files and folders. A [`Batch`] spreads work on them over a pool of
//! threads, and a [`Build`] optimizes them into a folder. One bad shader fails alone, and the
//! results never depend on the number of threads. A callback hears of each [`Event`].
//!
//! ```no_run
//! use planish::Optimizer;
//! use planish::batch::{Build, Event};
//!
//! let outcomes = Build::new(Optimizer::new()).run(&["shaders"], "out", |event| {
//!     if let Event::Error { input, error } = event {
//!         eprintln!("{}: {error}", input.name());
//!     }
//! })?;
//! assert!(outcomes.iter().all(|(_, built)| built.is_ok()));
//! # Ok::<(), planish::Error>(())
//! ```

pub(crate) mod build;
mod depfile;
mod event;
mod input;
pub(crate) mod layout;
pub(crate) mod overwrite;
mod pool;
pub(crate) mod preshader;
pub(crate) mod search;
pub(crate) mod shard;
mod warnings;
pub(crate) mod worker;

pub use build::Build;
pub use event::{Event, Log};
pub use input::Input;
pub use pool::Batch;
pub use search::{find, stream};
pub use shard::Shard;
pub use warnings::Warnings;
pub use worker::Built;
