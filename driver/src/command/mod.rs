//! What the `planish` command needs of this crate beyond its documented API.
//!
//! The command is a separate crate, so these items have to be public. They are no part of the API,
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
#[cfg(feature = "cli")]
pub use crate::entry::keep_named as keep_entry_point;
pub use crate::files::{write as write_file, write_buffered, write_with as write_file_with};
pub use crate::text::{byte_size, count};
#[cfg(feature = "tune")]
pub use crate::tune::outcome::percent_change;
