//! The Metal Shading Language, where buffers, textures and samplers each count from 0. The push
//! constants follow the last buffer, and the sizes of the buffers follow those.

use super::super::markers::{self, Declaration, Marker};
use super::{Count, Shader, Written, msl_batches, quoted, slot};
use naga::back::msl;
use naga::{AddressSpace, Binding, BuiltIn, MemoryDecorations, ShaderStage};
use planish_ir::Result;

pub fn write(shader: &Shader) -> Result<Written> {
    let resources = shader.resources();
    let mut buffers = 0;
    let mut textures = 0;
    let mut samplers = 0;
    let mut targets = Vec::new();
    let mut notes = Vec::new();
    for resource in &resources {
        let take = |count: &mut usize| slot(std::mem::replace(count, *count + 1));
        let mut target = msl::BindTarget { mutable: resource.is_writable(), ..Default::default() };
        let place = if resource.count != Count::One {
            format!(
                "buffer {}, an argument buffer that holds the array",
                target.buffer.insert(take(&mut buffers)?)
            )
        } else if resource.variable.space != AddressSpace::Handle {
            format!("buffer {}", target.buffer.insert(take(&mut buffers)?))
        } else if resource.is_sampler() {
            let index = take(&mut samplers)?;
            target.sampler = Some(msl::BindSamplerTarget::Resource(index));
            format!("sampler {index}")
        } else {
            format!("texture {}", target.texture.insert(take(&mut textures)?))
        };
        notes.push(shader.note(resource, place));
        targets.push(target);
    }
    let push_constants = slot(buffers)?;
    let sizes = slot(buffers + 1)?;
    if shader.push_constants().is_some() {
        notes.push(format!("The push constants: buffer {push_constants}."));
    }
    notes.extend(sizes_note(shader, sizes));
    notes.extend(threadgroup_notes(shader));
    notes.extend(compiler_notes(shader));

    let of_entry = |(index, entry): (usize, &naga::EntryPoint)| {
        let uses = shader.info.get_entry_point(index);
        let used = resources
            .iter()
            .zip(&targets)
            .filter(|(resource, _)| !uses[resource.handle].is_empty());
        let resources = used.map(|(resource, target)| (resource.place, target.clone())).collect();
        let map = msl::EntryPointResources {
            resources,
            immediates_buffer: Some(push_constants),
            sizes_buffer: Some(sizes),
        };
        (entry.name.clone(), map)
    };
    let options = msl::Options {
        lang_version: if has_coherent_buffer(shader) { (3, 2) } else { (2, 4) },
        per_entry_point_map: shader.module.entry_points.iter().enumerate().map(of_entry).collect(),
        fake_missing_bindings: false,
        zero_initialize_workgroup_memory: false,
        force_loop_bounding: false,
        emit_int_div_checks: false,
        ..Default::default()
    };
    // naga leaves the size of a point out unless it is told that points are drawn.
    let allow_and_force_point_size =
        shader.has_output(|output| *output == Binding::BuiltIn(BuiltIn::PointSize));
    let pipeline = msl::PipelineOptions { allow_and_force_point_size, ..Default::default() };
    let (text, entry_names) = msl_batches::write(shader.module, &shader.info, &options, &pipeline)?;
    let has_open_size = shader.extras.workgroup_ids.iter().flatten().any(Option::is_some);
    let text =
        text.split_inclusive('\n').map(|line| rewritten(shader, has_open_size, line)).collect();
    Ok(Written { text, entry_names, notes })
}

fn has_coherent_buffer(shader: &Shader) -> bool {
    shader
        .module
        .global_variables
        .iter()
        .any(|(_, variable)| variable.memory_decorations.contains(MemoryDecorations::COHERENT))
}

fn name_of(variable: &naga::GlobalVariable) -> String {
    match (&variable.name, variable.binding) {
        (Some(name), _) => quoted(name),
        (None, Some(place)) => format!("set {} binding {}", place.group, place.binding),
        (None, None) => "a variable".into(),
    }
}

fn sizes_note(shader: &Shader, buffer: u8) -> Option<String> {
    let types = &shader.module.types;
    let variables = shader.module.global_variables.iter().map(|(_, variable)| variable);
    let is_open = |variable: &&naga::GlobalVariable| {
        variable.space != AddressSpace::Handle
            && types[variable.ty].inner.is_dynamically_sized(types)
    };
    let open: Vec<String> = variables.filter(is_open).map(name_of).collect();
    (!open.is_empty()).then(|| {
        format!(
            "Buffer {buffer}: a 32-bit size in bytes for each of {}, in this order.",
            open.join(", ")
        )
    })
}

/// Metal takes the size of a threadgroup, and the length of each of its variables, from the dispatch.
fn threadgroup_notes(shader: &Shader) -> Vec<String> {
    let module = shader.module;
    let shared: Vec<_> = module
        .global_variables
        .iter()
        .filter(|(_, variable)| variable.space == AddressSpace::WorkGroup)
        .collect();
    let mut notes = Vec::new();
    for (index, entry) in module
        .entry_points
        .iter()
        .enumerate()
        .filter(|(_, entry)| entry.stage == ShaderStage::Compute)
    {
        let side = |(size, id): (u32, Option<u32>)| match id {
            Some(id) => format!("function constant {id} (by default {size})"),
            None => size.to_string(),
        };
        let sides: Vec<String> = entry
            .workgroup_size
            .into_iter()
            .zip(shader.extras.workgroup_ids[index])
            .map(side)
            .collect();
        let name = quoted(&entry.name);
        notes.push(format!("For {name}, threadgroups of {} threads.", sides.join(" by ")));
        let uses = shader.info.get_entry_point(index);
        for (position, (_, variable)) in
            shared.iter().filter(|(handle, _)| !uses[*handle].is_empty()).enumerate()
        {
            let bytes = module.types[variable.ty].inner.size(module.to_ctx()).next_multiple_of(16);
            notes.push(format!(
                "For {name}, threadgroup memory {position}: {bytes} bytes, for {}.",
                name_of(variable)
            ));
        }
    }
    notes
}

fn compiler_notes(shader: &Shader) -> Vec<String> {
    let mut notes = Vec::new();
    if has_coherent_buffer(shader) {
        notes.push("Metal 3.2 or later, for coherent buffers.".into());
    }
    if shader
        .has_output(|output| *output == Binding::BuiltIn(BuiltIn::Position { invariant: true }))
    {
        notes.push("The compile option preserveInvariance, for the invariant position.".into());
    }
    notes
}

/// `has_open_size` says whether a function constant sets the size of any threadgroup.
fn rewritten(shader: &Shader, has_open_size: bool, line: &str) -> String {
    match markers::parse(line) {
        Some(Declaration { indent, marker: Marker::Statement(index), .. }) => {
            format!("{indent}{}\n", shader.extras.statements[index])
        }
        Some(Declaration { ty, name, value, marker: Marker::Constant(id), .. }) => {
            let given = format!("{}_given", name.trim_end_matches('_'));
            format!(
                "{ty} {given} [[function_constant({id})]];\n{ty} {name} = is_function_constant_defined({given}) ? {given} : {value};\n"
            )
        }
        // The limit would be that of the default size.
        _ if let Some((_, kernel)) = line
            .strip_prefix("[[max_total_threads_per_threadgroup(")
            .and_then(|rest| rest.split_once("]] "))
            && has_open_size =>
        {
            kernel.into()
        }
        _ => line.into(),
    }
}
