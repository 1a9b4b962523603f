//! Small functions on the IR that several passes share.

pub mod build;
pub mod constants;
pub mod expression;
pub mod flow;
mod functions;
pub mod open_blocks;
pub mod ops;
pub mod pairs;
pub mod types;

pub use functions::{
    all_instructions, bodies, instructions, named_by_declarations, own_bodies, used_values,
};
