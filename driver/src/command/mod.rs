//! What the `planish` command and the Python package need of this crate beyond its documented API.
//!
//! They are separate crates, so these items have to be public. They are no part of the API,
//! and may change in any release. Like the rest of the library, they neither print nor exit.

#[cfg(feature = "cli")]
pub mod check;
#[cfg(feature = "cli")]
pub mod instrument;
#[cfg(feature = "cli")]
pub mod link;
#[cfg(feature = "cli")]
pub mod lint;
#[cfg(feature = "cli")]
pub mod plugin;
#[cfg(feature = "cli")]
pub mod reduce;
#[cfg(feature = "cli")]
pub mod reflect;
#[cfg(feature = "cli")]
pub mod render;
#[cfg(feature = "cli")]
pub mod run;
#[cfg(feature = "cli")]
pub mod stats;
#[cfg(feature = "cli")]
pub mod values;
#[cfg(feature = "cli")]
pub mod variants;

pub use crate::batch::build::writes_preshaders;
pub use crate::batch::layout::{Destination, Layout, has_extension_of};
pub use crate::batch::overwrite::{Outputs, OverwriteGuard};
pub use crate::batch::preshader::{
    attach as attach_preshader, declare as declare_preshader, write as write_preshader,
};
pub use crate::batch::search::find_outside;
pub use crate::batch::worker::{Worker, depfile_text};
pub use crate::entry::keep_named as keep_entry_point;
pub use crate::files::{write as write_file, write_buffered, write_with as write_file_with};
#[cfg(feature = "gpu")]
pub use crate::gpu::worker::serve as serve_gpu;
pub use crate::text::{byte_size, count, stage_name};
#[cfg(feature = "tune")]
pub use crate::tune::corpus::{Corpus, Reading, Sample, Scores};
#[cfg(feature = "tune")]
pub use crate::tune::outcome::percent_change;
#[cfg(feature = "tune")]
pub use crate::tune::score::{Pair, Score};
