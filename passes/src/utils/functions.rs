//! Lists the code of a module.

use bumpalo::Bump;
use bumpalo::collections::Vec as BumpVec;
use planish_ir::{Block, Module, Target, Value};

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

/// The bodies that the target must represent: all but those of its leaf functions, which it
/// implements itself.
pub fn own_bodies(m: &Module, target: &Target) -> Vec<Block> {
    let mut bodies = Vec::new();
    for &function in m.functions() {
        let body = m.body(function);
        if m.first(body).is_some() && !target.leaves.has_function(m, function) {
            bodies.push(body);
        }
    }
    bodies
}

/// Every instruction of the module in program order, so that each comes after its operands.
pub fn all_instructions<'b>(m: &Module, scratch: &'b Bump) -> BumpVec<'b, Value> {
    let mut instructions = BumpVec::new_in(scratch);
    for &function in m.functions() {
        m.walk(m.body(function), &mut |inst| instructions.push(inst));
    }
    instructions
}
