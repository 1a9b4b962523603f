//! Small functions on the IR that several passes share.

pub mod constants;

use planish_ir::{Block, Module};

/// The body of each function that has one.
pub fn bodies(m: &Module) -> Vec<Block> {
    let mut bodies = Vec::with_capacity(m.functions().len());
    for &function in m.functions() {
        let body = m.body(function);
        if m.first(body).is_some() {
            bodies.push(body);
        }
    }
    bodies
}
