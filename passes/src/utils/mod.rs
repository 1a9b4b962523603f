//! Small functions on the IR that several passes share.

pub mod constants;
mod functions;
pub mod ops;
pub mod pairs;

pub use functions::{bodies, own_bodies};
