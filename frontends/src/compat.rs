//! Earlier names that programs written against a release still use. Nothing here is for new code.

#[doc(hidden)]
pub mod spirv {
    pub use planish_spirv::{body_instructions, has_magic, read, read_with, verify, words};
}
