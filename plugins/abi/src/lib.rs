//! The C ABI between Planish and its plugins. `include/planish.h` is generated from this crate, and
//! its opening comment gives the rules. Rust plugins use `planish-sdk`, which hides all of this.
//!
//! Nothing here ever changes or goes. A later version adds constants, and fields at the ends of the
//! structs that carry their size. A new field starts past the old size, never in its padding.

#![warn(missing_docs)]
#![no_std]

mod backends;
mod host;
mod host2;
mod ops;
mod records;

pub use backends::*;
pub use host::*;
pub use host2::*;
pub use ops::Op;
pub use records::*;

/// The version of the ABI. A host loads plugins of its own version and of every earlier one.
pub const ABI_VERSION: u32 = 2;

/// The names and the text of the C headers, and the folder that this crate was built in.
///
/// cbindgen:ignore
#[doc(hidden)]
pub mod files {
    pub const HEADERS: [(&str, &str); 2] = [
        ("planish.h", include_str!("../include/planish.h")),
        ("planish_ops.h", include_str!("../include/planish_ops.h")),
    ];
    pub const FOLDER: &str = env!("CARGO_MANIFEST_DIR");
}
