//! Joins stages by name, as OpenGL does, wherever their source has left a location or a binding open.
//! Each was numbered alone as it was read.

use super::Stage;
use crate::text::stage_name;
use planish_ir::spirv::{Decoration, StorageClass};
use planish_ir::{Error, HashMap, HashSet, Module, Result, Value};
use std::collections::BTreeSet;

/// glslang's name for the block of a stage's loose uniforms. Each stage has its own members there.
const DEFAULT_BLOCK: &str = "gl_DefaultUniformBlock";

/// A block goes by the name of its type, and anything else by its own.
fn name_of(m: &Module, variable: Value) -> Option<String> {
    let held = m.innermost_element(m.pointee_of(variable));
    let is_block = m.has_decoration(held, Decoration::Block)
        || m.has_decoration(held, Decoration::BufferBlock);
    let name = if is_block { m.name(held) } else { m.name(variable) };
    name.filter(|name| name != DEFAULT_BLOCK).map(Into::into)
}

/// Gives the resources of one name and kind one binding, and all other open ones bindings of their own.
pub fn bindings(stages: &mut [Stage]) {
    let key =
        |m: &Module, variable| Some((name_of(m, variable)?, m.descriptor_kind(variable)?.name()));
    let mut taken = HashSet::default();
    let mut by_name = HashMap::default();
    for Stage { shader, .. } in &*stages {
        let m = &shader.module;
        for &global in m.globals().iter().filter(|it| !shader.numbered.variables.contains(it)) {
            if let Some(slot) = m.descriptor_slot(global) {
                taken.insert(slot);
                by_name.extend(key(m, global).map(|key| (key, slot)));
            }
        }
    }
    for Stage { shader, .. } in stages {
        let m = &mut shader.module;
        for &variable in &shader.numbered.variables {
            let Some((mut set, mut binding)) = m.descriptor_slot(variable) else { continue };
            if let Some(&shared) = key(m, variable).and_then(|key| by_name.get(&key)) {
                (set, binding) = shared;
            } else {
                while !taken.insert((set, binding)) {
                    binding = binding.wrapping_add(1);
                }
                by_name.extend(key(m, variable).map(|key| (key, (set, binding))));
            }
            m.set_decoration_word(variable, Decoration::DescriptorSet, set);
            m.set_decoration_word(variable, Decoration::Binding, binding);
        }
        shader.warnings.retain(|warning| !shader.numbered.warnings.contains(warning));
    }
}

struct Port {
    variable: Value,
    name: Option<String>,
    locations: Vec<u32>,
    components: usize,
    is_open: bool,
}

fn ports(stage: &Stage, class: StorageClass) -> Vec<Port> {
    let m = &stage.shader.module;
    let port = |variable| {
        let vectors = m.port_vectors(variable, stage.model()).unwrap_or_default();
        let mut locations: Vec<u32> = vectors.iter().flat_map(|it| it.locations.clone()).collect();
        if locations.is_empty() {
            locations.extend(m.decoration_word(variable, Decoration::Location));
        }
        Port {
            variable,
            name: name_of(m, variable),
            locations,
            components: vectors.iter().map(|it| m.vector_len(it.ty).unwrap_or(1)).sum(),
            is_open: stage.shader.numbered.variables.contains(&variable),
        }
    };
    m.user_ports(class).into_iter().map(port).collect()
}

/// Gives each open output and input the location of the port of its name in the other stage. One that has
/// no partner gets a location that nothing else has.
pub fn locations(stages: &mut [Stage]) -> Result<()> {
    for later in 1..stages.len() {
        let outputs = ports(&stages[later - 1], StorageClass::Output);
        let inputs = ports(&stages[later], StorageClass::Input);
        let fixed = outputs.iter().chain(&inputs).filter(|port| !port.is_open);
        let mut taken: BTreeSet<u32> = fixed.flat_map(|port| port.locations.clone()).collect();
        let mut chosen = HashMap::<&str, u32>::default();
        for (index, own, others) in [(later - 1, &outputs, &inputs), (later, &inputs, &outputs)] {
            for port in own.iter().filter(|port| port.is_open) {
                let name = port.name.as_deref().unwrap_or_default();
                let partner =
                    others.iter().find(|other| other.name.is_some() && other.name == port.name);
                if partner.is_some_and(|partner| partner.components != port.components) {
                    let [a, b] = [later - 1, later].map(|it| stage_name(stages[it].model()));
                    return Err(Error::input(format!(
                        "`{name}` has different types in the `{a}` and the `{b}` stage"
                    )));
                }
                let location = match partner {
                    Some(partner) if !partner.is_open => partner.locations.first().copied(),
                    Some(_) => chosen.get(name).copied(),
                    None => None,
                };
                let location =
                    location.unwrap_or_else(|| take_free(&mut taken, port.locations.len() as u32));
                chosen.insert(name, location);
                stages[index].shader.module.set_decoration_word(
                    port.variable,
                    Decoration::Location,
                    location,
                );
            }
        }
    }
    Ok(())
}

/// The first of the lowest `count` locations in a row that are free.
fn take_free(taken: &mut BTreeSet<u32>, count: u32) -> u32 {
    let mut first = 0;
    while let Some(&blocked) = taken.range(first..first + count).next_back() {
        first = blocked + 1;
    }
    taken.extend(first..first + count);
    first
}
