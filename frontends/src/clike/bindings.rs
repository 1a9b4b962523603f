//! Shifts HLSL's registers, and numbers the resources that have no binding.
//!
//! A compiler numbers only what one set of defines declares, and glslang only what is used. Here the
//! numbers come from the whole text: each resource takes the lowest that no explicit binding has, in
//! the order of declaration, whichever `#if` either is under. So all permutations agree.

use super::declarations::{Binding, DEFAULT_BLOCK, Declarations};
use super::{listed, names_of};
use crate::ReadOptions;
use planish_ir::spirv::Decoration;
use planish_ir::{Error, HashMap, HashSet, Module, Result, Value};

/// What compilers call the block of the uniforms that are in no other.
const DEFAULT_BLOCKS: [&str; 3] = ["gl_DefaultUniformBlock", "$Global", "globalParams"];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Slot {
    set: u32,
    binding: u32,
}

/// A variable of the compiled module that has a binding.
struct Compiled {
    variable: Value,
    name: String,
    slot: Slot,
    /// What its declaration says, if that was found.
    declared: Option<Binding>,
}

/// Whether a variable is the counter of an HLSL buffer, which glslang calls `buffer@count`.
fn is_counter(name: &str) -> bool {
    name.contains('@')
}

fn compiled_resources(m: &Module, declarations: &Declarations) -> Vec<Compiled> {
    let mut by_name = HashMap::<&str, &Binding>::default();
    for resource in &declarations.resources {
        let known = by_name.entry(&resource.name).or_insert(&resource.binding);
        // One attribute binds the whole default block. Any other name that is declared both ways is in doubt.
        let is_automatic = resource.binding == Binding::Automatic;
        if is_automatic != (resource.name == DEFAULT_BLOCK) {
            *known = &resource.binding;
        }
    }
    let describe = |&variable: &Value| {
        let (set, binding) = m.descriptor_slot(variable)?;
        let names: Vec<String> = names_of(m, variable)
            .map(|name| if DEFAULT_BLOCKS.contains(&&*name) { DEFAULT_BLOCK.into() } else { name })
            .collect();
        // HLSL's buffers share their types, and a counter's type has its buffer's name.
        let is_declared = !names.first().is_some_and(|name| is_counter(name));
        let found =
            names.iter().find(|name| by_name.contains_key(name.as_str())).filter(|_| is_declared);
        let name = found.or(names.first()).cloned().unwrap_or_default();
        let declared = found.map(|name| by_name[name.as_str()].clone());
        Some(Compiled { variable, name, slot: Slot { set, binding }, declared })
    };
    m.globals().iter().filter_map(describe).collect()
}

/// Whether the text gives each resource of the module a binding, whatever the defines.
pub fn are_all_explicit(m: &Module, written: &Declarations) -> bool {
    let is_explicit =
        |resource: &Compiled| !matches!(resource.declared, None | Some(Binding::Automatic));
    compiled_resources(m, written).iter().all(is_explicit)
}

/// Adds each class's shift to the resources that are bound by a register. `expanded` is what the text
/// declares after preprocessing.
pub fn shift_registers(
    m: &mut Module,
    expanded: &Declarations,
    options: &ReadOptions,
) -> Result<()> {
    let has_register = |name: &str| {
        expanded.resources.iter().any(|resource| {
            resource.name == name && matches!(resource.binding, Binding::Register(..))
        })
    };
    // glslang makes `whole.member` of each resource in a struct.
    let may_have_register = |name: &str| {
        expanded.has_nested_registers
            || name.split_once('.').is_some_and(|(whole, _)| has_register(whole))
    };
    for Compiled { variable, name, slot, declared } in compiled_resources(m, expanded) {
        match declared {
            Some(Binding::Register(class, _)) => {
                let shifted = slot.binding.checked_add(options.shift_of(class, slot.set));
                let overflow = || {
                    Error::input(format!("the shifted binding of `{name}` does not fit in 32 bits"))
                };
                m.set_decoration_word(variable, Decoration::Binding, shifted.ok_or_else(overflow)?);
            }
            None if !is_counter(&name) && may_have_register(&name) => {
                let error = Error::input(format!(
                    "the register of `{name}` cannot be shifted, since it is a member or a parameter"
                ));
                return Err(error.with_help(
                    "declare it at the top of the file, or use --hlsl-compiler slangc",
                ));
            }
            _ => {}
        }
    }
    Ok(())
}

/// Gives each resource the set and the binding that its declaration states as numbers.
pub fn restore_explicit(m: &mut Module, expanded: &Declarations) {
    let sets: HashMap<&str, u32> =
        expanded.resources.iter().map(|resource| (&*resource.name, resource.set)).collect();
    for Compiled { variable, name, slot, declared } in compiled_resources(m, expanded) {
        if let Some(Binding::Explicit(values)) = declared
            && let [binding] = values[..]
            && binding != slot.binding
        {
            m.set_decoration_word(variable, Decoration::Binding, binding);
            m.set_decoration_word(variable, Decoration::DescriptorSet, sets[&*name]);
        }
    }
}

/// The outcome of [`number`].
pub struct Numbered {
    /// The resources that have no binding in the source, apart from the default block.
    pub automatic: Vec<String>,
    pub has_default_block: bool,
    /// The variables of all of those.
    pub variables: Vec<Value>,
}

/// Gives the automatic bindings their numbers. `written` is what the text declares in all of its arms.
pub fn number(
    m: &mut Module,
    written: &Declarations,
    expanded: &Declarations,
    options: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Numbered {
    let compiled = compiled_resources(m, expanded);
    let mut slots = Slots::default();
    let mut has_unknown_number = false;
    for resource in &written.resources {
        let set = resource.set;
        match &resource.binding {
            Binding::Explicit(values) => {
                has_unknown_number |= values.is_empty();
                slots.taken.extend(values.iter().map(|&binding| Slot { set, binding }));
            }
            &Binding::Register(class, number) => {
                slots.taken.insert(Slot {
                    set,
                    binding: number.saturating_add(options.shift_of(class, set)),
                });
            }
            Binding::Automatic => {}
        }
    }
    let mut sharers = HashMap::<Slot, usize>::default();
    for resource in &compiled {
        *sharers.entry(resource.slot).or_default() += 1;
    }
    let mut automatic = Vec::new();
    for resource in &compiled {
        match resource.declared {
            Some(Binding::Automatic) => automatic.push(resource),
            // glslang gives no binding to the counter of a buffer that is passed to a function.
            None if is_counter(&resource.name) && sharers[&resource.slot] > 1 => {
                automatic.push(resource)
            }
            // One whose declaration was not found may be explicit, so it stays where the compiler put it.
            _ => has_unknown_number |= slots.taken.insert(resource.slot),
        }
    }

    // glslang makes two variables of a texture that is read both with and without a comparison.
    let mut unplaced = HashMap::<&str, Vec<&Compiled>>::default();
    for &resource in &automatic {
        unplaced.entry(&resource.name).or_default().push(resource);
    }
    let mut seen = HashSet::default();
    for resource in
        written.resources.iter().filter(|resource| resource.binding == Binding::Automatic)
    {
        if seen.insert(&resource.name) {
            let present = unplaced.remove(&*resource.name).unwrap_or_default();
            let binding =
                slots.take_lowest(present.first().map_or(resource.set, |first| first.slot.set));
            for twin in present {
                m.set_decoration_word(twin.variable, Decoration::Binding, binding);
            }
        }
    }

    // What is left was declared by a macro.
    let mut unstable = Vec::new();
    for resource in &automatic {
        let Some(twins) = unplaced.remove(&*resource.name) else { continue };
        let binding = slots.take_lowest(resource.slot.set);
        for twin in twins {
            m.set_decoration_word(twin.variable, Decoration::Binding, binding);
        }
        unstable.push(resource.name.clone());
    }
    let names: Vec<String> = automatic
        .iter()
        .map(|resource| resource.name.clone())
        .filter(|name| name != DEFAULT_BLOCK)
        .collect();
    if has_unknown_number {
        unstable.clone_from(&names);
    }
    if !unstable.is_empty() && (written.has_conditions || !options.defines.is_empty()) {
        warnings.push(format!(
            "some resources are in macros or structs, so other defines may give {} other bindings; give each a binding",
            listed(&unstable)
        ));
    }
    let variables = automatic.iter().map(|resource| resource.variable).collect();
    Numbered { has_default_block: names.len() < automatic.len(), automatic: names, variables }
}

#[derive(Default)]
struct Slots {
    taken: HashSet<Slot>,
    /// For each set, a binding below which all are taken.
    lowest: HashMap<u32, u32>,
}

impl Slots {
    fn take_lowest(&mut self, set: u32) -> u32 {
        let lowest = self.lowest.entry(set).or_default();
        while !self.taken.insert(Slot { set, binding: *lowest }) {
            *lowest += 1;
        }
        *lowest
    }
}

/// The warning for a stage of a graphics pipeline whose bindings were chosen without the others.
pub fn stage_warning(numbered: &Numbered) -> Option<String> {
    let subject = match (numbered.has_default_block, &numbered.automatic[..]) {
        (false, []) => return None,
        (true, []) => "the default block of uniforms".into(),
        (false, names) => listed(names),
        (true, names) => format!("the default block of uniforms, and for {}", listed(names)),
    };
    Some(format!(
        "bindings are chosen for {subject} in this stage alone, so the stages may not match; give each block and sampler a layout(binding), or use `planish link`"
    ))
}

/// A warning for each two resources of an entry point that have one binding.
pub fn collision_warnings(m: &Module, has_registers: bool) -> Vec<String> {
    let advice = if has_registers {
        "; Vulkan has no register classes, so move them apart with -fvk-b-shift, -fvk-t-shift, -fvk-s-shift and -fvk-u-shift"
    } else {
        ""
    };
    m.binding_collisions()
        .iter()
        .map(|collision| format!("{}{advice}", collision.describe(m)))
        .collect()
}
