//! Lists the code of a module, and what it uses.

use bumpalo::Bump;
use bumpalo::collections::Vec as BumpVec;
use planish_ir::{Block, Module, Table, Target, TypeKind, Value};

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

/// The same, for a pass that is not worth a place in the scratch arena.
pub fn instructions(m: &Module) -> Vec<Value> {
    let mut instructions = Vec::new();
    for &function in m.functions() {
        m.walk(m.body(function), &mut |inst| instructions.push(inst));
    }
    instructions
}

/// Every value that an instruction, a type, a mode or a decoration names. To be listed by an entry
/// point is no use, and nor is to be an operand of a global.
pub fn used_values(m: &Module) -> Table<Value, bool> {
    let mut used: Table<Value, bool> = m.table();
    let mut mark = |values: &[Value]| {
        for &value in values {
            used[value] = true;
        }
    };
    for &function in m.functions() {
        m.walk(m.body(function), &mut |inst| mark(m.args(inst)));
    }
    named_by_declarations(m, mark);
    used
}

/// Shows `visit` what the modes, the directives, the decorations and the types of a module name.
pub fn named_by_declarations(m: &Module, mut visit: impl FnMut(&[Value])) {
    for mode in &m.header.modes {
        visit(&mode.operands);
    }
    for source in &m.header.sources {
        visit(&source.operands);
    }
    for (_, decoration) in m.all_decorations() {
        visit(&decoration.operands);
    }
    for ty in m.all_types() {
        match m.kind(ty) {
            TypeKind::Array { len, .. } => visit(len.as_slice()),
            _ => visit(m.opaque_operands(ty)),
        }
    }
}
