//! Earlier names that programs written against a release still use. Nothing here is for new code.

#[doc(hidden)]
pub mod spirv {
    pub use planish_spirv::{prepare_for_plain_writer, retarget, retarget_for, write};
}
