//! Earlier names that programs written against a release still use. Nothing here is for new code.

pub use planish_ir::specialization::{default_constants, freeze};
