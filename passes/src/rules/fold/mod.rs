//! The rules of `fold`. Each makes an expression simpler, whatever else uses its parts.

mod bits;
mod booleans;
mod composites;
mod floats;
mod integers;
mod lanes;

use super::{Rewriter, Rule};
pub(super) use booleans::opposite;
