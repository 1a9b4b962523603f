//! Removes the members of structs that nothing reads. The others keep their offsets.
//!
//! A member is live if a chain or an `extract` picks it. A struct is live whole if a value of it is
//! stored or goes where its parts cannot be followed, or if it is in a port or a storage buffer.

use crate::manager::{Context, Pass};
use crate::utils::instructions;
use crate::utils::types::indexed_type;
use planish_ir::spirv::{Decoration, StorageClass};
use planish_ir::{HashMap, HashSet, Module, Op, Result, Type, TypeKind, Value, Values};
use std::collections::BTreeSet;

pub static DEAD_MEMBERS: Pass =
    Pass::new("eliminate-dead-members", "removes the members of structs that nothing reads", run)
        .contract();

/// For each struct that loses members, the indices of those that stay.
type Kept = HashMap<Type, Vec<u32>>;

fn run(m: &mut Module, _: &mut Context) -> Result<bool> {
    let insts = instructions(m);
    let mut live = Liveness::default();
    live.visit_declarations(m);
    for &inst in &insts {
        live.visit(m, inst);
    }
    let mut kept = Kept::default();
    for &ty in m.defined_types().iter().filter(|ty| !live.whole.contains(*ty)) {
        let members = live.members.remove(&ty).unwrap_or_default();
        if members.len() < m.members(ty).len() {
            kept.insert(ty, members.into_iter().collect());
        }
    }
    if kept.is_empty() {
        return Ok(false);
    }

    for inst in insts {
        renumber(m, inst, &kept);
    }
    let mut constants = HashMap::default();
    for value in m.all_values() {
        if m.op(value) == Op::Composite && kept.contains_key(&m.ty(value)) {
            let parts = kept_parts(m, value, &kept);
            constants.insert(value, m.composite(m.ty(value), &parts));
        }
    }
    for (&ty, members) in &kept {
        m.retain_members(ty, members);
    }
    m.substitute_constants(&constants);
    forget_debug_values(m, &kept);
    Ok(true)
}

/// The type that an instruction's path starts from, and how many operands come before the path.
fn path_start(m: &Module, inst: Value) -> Option<(Type, usize)> {
    match (m.op(inst), m.args(inst)) {
        (Op::Access | Op::ArrayLength, &[base, ..]) => Some((m.pointee_of(base), 1)),
        (Op::Extract, &[whole, ..]) => Some((m.ty(whole), 1)),
        (Op::Insert, _) => Some((m.ty(inst), 2)),
        _ => None,
    }
}

/// Each member that the path of an instruction picks: the operand's place, the struct and the index.
fn picked_members(m: &Module, inst: Value) -> Vec<(usize, Type, u32)> {
    let mut picked = Vec::new();
    let Some((mut ty, start)) = path_start(m, inst) else { return picked };
    for (place, &index) in m.args(inst).iter().enumerate().skip(start) {
        let is_literal = m.op(index) == Op::Literal;
        let number = if is_literal { Some(m.word(index)) } else { m.index_value(index) };
        if let (TypeKind::Struct(_), Some(member)) = (m.kind(ty), number) {
            picked.push((place, ty, member));
        }
        let part =
            if is_literal { m.part_type(ty, m.word(index)) } else { indexed_type(m, ty, index) };
        ty = part.unwrap_or(Type::VOID);
    }
    picked
}

#[derive(Default)]
struct Liveness {
    members: HashMap<Type, BTreeSet<u32>>,
    /// The types of which every part is live.
    whole: HashSet<Type>,
}

impl Liveness {
    fn mark_whole(&mut self, m: &Module, ty: Type) {
        if !self.whole.insert(ty) {
            return;
        }
        match m.kind(ty) {
            TypeKind::Array { element, .. } => self.mark_whole(m, element),
            _ => {
                for &member in m.members(ty) {
                    self.mark_whole(m, member);
                }
            }
        }
    }

    /// Marks the types of values, and with `through_pointers` what those point to.
    fn mark_types_of(&mut self, m: &Module, values: &[Value], through_pointers: bool) {
        for &value in values {
            self.mark_whole(m, m.ty(value));
            if through_pointers {
                self.mark_whole(m, m.pointee_of(value));
            }
        }
    }

    fn visit_declarations(&mut self, m: &Module) {
        use StorageClass::*;
        for ty in m.all_types() {
            if let Some((PhysicalStorageBuffer, pointee)) = m.pointee(ty) {
                self.mark_whole(m, pointee);
            }
            self.mark_types_of(m, m.opaque_operands(ty), true);
        }
        for &global in m.globals() {
            let block = m.innermost_element(m.pointee_of(global));
            let is_own = m.op(global) == Op::Global
                && !m.has_decoration(global, Decoration::LinkageAttributes)
                && match m.class_of(global) {
                    Some(Uniform) => !m.has_decoration(block, Decoration::BufferBlock),
                    Some(Workgroup) => !m.has_decoration(block, Decoration::Block),
                    class => matches!(class, Some(Private | PushConstant | UniformConstant)),
                };
            if !is_own {
                self.mark_types_of(m, &[global], true);
                self.mark_types_of(m, m.args(global), true);
            }
        }
        for &function in m.functions() {
            if m.has_decoration(function, Decoration::LinkageAttributes) {
                self.mark_types_of(m, m.params(m.body(function)), true);
                self.mark_types_of(m, &[function.value()], true);
            }
        }
    }

    fn visit(&mut self, m: &Module, inst: Value) {
        match m.op(inst) {
            Op::Load | Op::Insert | Op::Construct | Op::Var => {}
            Op::Access | Op::Extract | Op::ArrayLength => {
                for (_, ty, member) in picked_members(m, inst) {
                    self.members.entry(ty).or_default().insert(member);
                }
            }
            op => {
                let is_unknown = matches!(op, Op::Opaque | Op::Bitcast);
                self.mark_types_of(m, m.args(inst), is_unknown);
                self.mark_types_of(m, &[inst], is_unknown);
            }
        }
    }
}

fn kept_parts(m: &Module, composite: Value, kept: &Kept) -> Values {
    kept[&m.ty(composite)].iter().map(|&member| m.arg(composite, member as usize)).collect()
}

/// Gives an instruction the new indices of the members that it names.
fn renumber(m: &mut Module, inst: Value, kept: &Kept) {
    if m.op(inst) == Op::Construct && kept.contains_key(&m.ty(inst)) {
        let parts = kept_parts(m, inst, kept);
        return m.set_args(inst, &parts);
    }
    for (place, ty, member) in picked_members(m, inst) {
        let Some(members) = kept.get(&ty) else { continue };
        let Ok(new) = members.binary_search(&member) else {
            // Only an insert can name a dead member.
            if let Some(whole) = m.as_insert(inst).map(|insert| insert.composite) {
                m.replace(inst, whole);
            }
            return;
        };
        let old = m.arg(inst, place);
        m.args_mut(inst)[place] = match m.op(old) {
            Op::Literal => m.literal(new as u32),
            _ => m.scalar(m.ty(old), new as u64),
        };
    }
}

/// A debugger would read a value of a changed struct by the old members.
fn forget_debug_values(m: &mut Module, kept: &Kept) {
    for function in m.functions().to_vec() {
        m.edit_records(m.body(function), |m, records| {
            for record in records {
                let ty = m.pointee(record.ty).map_or(record.ty, |(_, held)| held);
                if kept.contains_key(&m.innermost_element(ty)) {
                    record.value = None;
                }
            }
        });
    }
}
