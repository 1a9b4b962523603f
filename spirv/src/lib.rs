//! Reads SPIR-V into Planish's IR, and writes the IR as SPIR-V.
//!
//! A module flows one way: [`read`], any passes, [`retarget`] if it is for another version,
//! [`prepare`] and [`Prepared::encode`]. [`write`] does the last two.
//!
//! ```
//! let text = r#"
//!     entry GLCompute %main "main"
//!     mode %main LocalSize 1, 1, 1
//!     fn %main() { return }"#;
//! let words = planish_spirv::write(planish_ir::text::parse(text)?)?;
//! assert_eq!(planish_spirv::read(&words)?.module.entry_points[0].name, "main");
//! # Ok::<(), planish_ir::Error>(())
//! ```
//!
//! [`read`]: fn@read
//! [`retarget`]: fn@retarget
//! [`prepare`]: fn@prepare
//! [`write`]: fn@write

#![warn(missing_docs)]

mod access_chain;
mod edge_lists;
mod encode;
mod hints;
mod interface;
mod prepare;
mod read;
mod renumber;
mod retarget;
mod shader;

use planish_ir::{Module, Result};
pub use prepare::{Prepared, prepare, prepare_for_plain_writer};
pub use read::{body_instructions, has_magic, read, read_with, verify, words};
pub use retarget::{retarget, retarget_for};
pub use shader::Shader;

/// What Planish's own source readers and writers share with this crate. It may change in any release.
#[doc(hidden)]
pub mod internals {
    pub use crate::interface::Interfaces;
    pub use crate::prepare::legalize::{Breaks, SideExit, is_flat, legalize, side_exit};
    pub use crate::read::{HEADER_WORDS, Reading};
}

/// The words of a valid module, in its own version. It is [prepared](fn@prepare) on the way, which is
/// why this takes the module.
pub fn write(module: Module) -> Result<Vec<u32>> {
    prepare(module)?.encode()
}

/// The contents of a `.spv` file that holds these words. [`words`] reads them back.
pub fn bytes(words: &[u32]) -> Vec<u8> {
    words.iter().map(|word| word.to_le_bytes()).collect::<Vec<_>>().into_flattened()
}
