//! The rules of `fold`. Each makes an expression simpler, whatever else uses its parts.

pub mod bits;
pub mod booleans;
pub mod composites;
pub mod floats;
pub mod integers;
pub mod lanes;

use super::{RewriteRule, Rewriter};
pub(super) use booleans::opposite;
