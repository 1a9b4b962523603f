//! Gives resources other bindings or another descriptor set.

use super::{refusal, shown};
use crate::manager::{Context, Pass, PassOption};
use planish_ir::spirv::Decoration;
use planish_ir::{Module, Result, TypeKind, Value};

pub static RESOLVE_BINDING_CONFLICTS: Pass = Pass::new(
    "resolve-binding-conflicts",
    "moves bindings up until no entry point uses two resources at one; a sampler yields to its image",
    resolve_conflicts,
)
.knowing_cascades()
.contract();

const FROM: PassOption = PassOption::number("from", 0, "the set that resources leave");
const TO: PassOption = PassOption::number("to", 0, "the set that they move to");

pub static SWITCH_DESCRIPTOR_SET: Pass = Pass::new(
    "switch-descriptorset",
    "moves the resources of one descriptor set to another",
    switch_set,
)
.knowing_cascades()
.with_options(&[FROM, TO])
.contract();

fn resolve_conflicts(m: &mut Module, _: &mut Context) -> Result<bool> {
    // Every entry point sees its resources in this one order, so no two pull them different ways.
    let mut resources = m.globals().to_vec();
    resources.retain(|&global| {
        m.descriptor_slot(global).is_some() && m.has_decoration(global, Decoration::DescriptorSet)
    });
    resources.sort_by_key(|&resource| {
        let is_sampler = m.kind(m.innermost_element(m.pointee_of(resource))) == TypeKind::Sampler;
        (m.descriptor_slot(resource), is_sampler)
    });
    let uses: Vec<_> = m.entry_points.iter().map(|entry| m.used_by(entry.function)).collect();

    let mut changed = false;
    // For each entry point, the slot of the last resource that it uses.
    let mut last_slots = vec![None; uses.len()];
    for resource in resources {
        let Some((set, old)) = m.descriptor_slot(resource) else { continue };
        let users: Vec<usize> =
            (0..uses.len()).filter(|&it| uses[it].contains(&resource)).collect();
        let mut binding = old;
        if let Some((last_set, last)) = users.iter().filter_map(|&user| last_slots[user]).max()
            && last_set == set
        {
            binding = binding.max(binding_after(m, resource, last)?);
        }
        for user in users {
            last_slots[user] = Some((set, binding));
        }
        if binding != old {
            m.set_decoration_word(resource, Decoration::Binding, binding);
            changed = true;
        }
    }
    Ok(changed)
}

fn binding_after(m: &Module, resource: Value, taken: u32) -> Result<u32> {
    let overflow =
        || refusal(m, resource, format!("no binding is left for {}", shown(m, resource)));
    taken.checked_add(1).ok_or_else(overflow)
}

fn switch_set(m: &mut Module, cx: &mut Context) -> Result<bool> {
    let from = cx.option(&FROM);
    let to = cx.option(&TO);
    let mut changed = false;
    for global in m.globals().to_vec() {
        if from != to && m.decoration_word(global, Decoration::DescriptorSet) == Some(from) {
            m.set_decoration_word(global, Decoration::DescriptorSet, to);
            changed = true;
        }
    }
    Ok(changed)
}
