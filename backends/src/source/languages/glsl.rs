//! OpenGL's GLSL, which has one entry point, no sets, and no samplers apart from textures.

use super::super::lacks;
use super::super::markers::{self, Declaration, Marker};
use super::{Resource, Shader, Written, slot};
use naga::back::glsl;
use naga::{MemoryDecorations, ShaderStage};
use planish_ir::{Error, Result};

/// Specialization constants exist only where GLSL is compiled to SPIR-V.
const IF_SPIRV: &str = "#if defined(GL_SPIRV) || defined(VULKAN)";

/// How many every OpenGL 4.5 has.
const TEXTURE_UNITS: u32 = 80;

const FIRST_INSTANCE: &str = "uniform uint naga_vs_first_instance;\n";

pub fn write(shader: &Shader, warnings: &mut Vec<String>) -> Result<Written> {
    let [entry] = &shader.module.entry_points[..] else {
        let count = shader.module.entry_points.len();
        return Err(lacks(format_args!("{count} entry points, and GLSL has one"))
            .with_help("pick one with --entry"));
    };
    let resources = shader.resources();
    let has_sets = resources.iter().any(|resource| resource.place.group > 0);
    if has_sets {
        warnings
            .push("GLSL has no sets, so the bindings are numbered from 0 in their order".into());
    }
    let is_past_last_unit = |resource: &Resource| {
        resource.variable.space == naga::AddressSpace::Handle
            && !resource.is_sampler()
            && resource.place.binding >= TEXTURE_UNITS
    };
    let is_renumbered = has_sets || resources.iter().any(is_past_last_unit);
    if is_renumbered && !has_sets {
        warnings.push(format!("OpenGL may have only {TEXTURE_UNITS} texture units, so the bindings are numbered from 0 in their order"));
    }
    let mut binding_map = glsl::BindingMap::default();
    for (index, resource) in resources.iter().enumerate() {
        binding_map.insert(
            resource.place,
            slot(if is_renumbered { index } else { resource.place.binding as usize })?,
        );
    }
    let options = glsl::Options {
        version: glsl::Version::Desktop(450),
        writer_flags: glsl::WriterFlags::TEXTURE_SHADOW_LOD,
        binding_map,
        zero_initialize_workgroup_memory: false,
    };
    let stage = glsl::PipelineOptions {
        shader_stage: entry.stage,
        entry_point: entry.name.clone(),
        multiview: None,
    };
    let mut text = String::new();
    let reflection = glsl::Writer::new(
        &mut text,
        shader.module,
        &shader.info,
        &options,
        &stage,
        Default::default(),
    )
    .and_then(|mut writer| writer.write())
    .map_err(|error| match error {
        glsl::Error::ImageMultipleSamplers => lacks("a texture that is used with two samplers"),
        _ => Error::with_causes(&error),
    })?;
    let notes = notes(shader, &options.binding_map, &reflection, &text);
    let text = text.split_inclusive('\n').map(|line| rewritten(shader, line)).collect();
    Ok(Written { text, entry_names: Vec::new(), notes })
}

fn notes(
    shader: &Shader,
    bindings: &glsl::BindingMap,
    reflection: &glsl::ReflectionInfo,
    text: &str,
) -> Vec<String> {
    let uses = shader.info.get_entry_point(0);
    let mut notes = Vec::new();
    let mut pairs: Vec<_> = reflection
        .texture_mapping
        .values()
        .filter_map(|pair| Some((pair.sampler?, pair.texture)))
        .collect();
    pairs.sort();
    for resource in shader.resources().iter().filter(|resource| !uses[resource.handle].is_empty()) {
        if !resource.is_sampler() {
            notes
                .push(shader.note(resource, format_args!("binding {}", bindings[&resource.place])));
            continue;
        }
        let first = pairs.partition_point(|&(sampler, _)| sampler < resource.handle);
        let textures =
            pairs[first..].iter().take_while(|&&(sampler, _)| sampler == resource.handle);
        for place in
            textures.filter_map(|&(_, texture)| shader.module.global_variables[texture].binding)
        {
            if shader.extras.moved_samplers.get(&resource.place) != Some(&place) {
                notes.push(shader.note(
                    resource,
                    format_args!("the sampler state of binding {}", bindings[&place]),
                ));
            }
        }
    }
    if shader.push_constants().is_some_and(|handle| !uses[handle].is_empty()) {
        let stage = match shader.module.entry_points[0].stage {
            ShaderStage::Vertex => "vs",
            ShaderStage::Fragment => "fs",
            _ => "cs",
        };
        notes.push(format!("The push constants: the plain uniform `_immediates_binding_{stage}`."));
    }
    if text.contains(FIRST_INSTANCE) {
        notes.push("The draw's first instance: the plain uniform `naga_vs_first_instance`.".into());
    }
    notes
}

fn rewritten(shader: &Shader, line: &str) -> String {
    let extras = shader.extras;
    if let Some(Declaration { indent, marker, .. }) = markers::parse(line) {
        return match marker {
            Marker::Precise => format!("{indent}precise {}", line.trim_start()),
            Marker::OneChannel => line.into(),
            Marker::Statement(index) => format!("{indent}{}\n", extras.statements[index]),
            Marker::Constant(id) => {
                format!("{IF_SPIRV}\nlayout(constant_id = {id})\n#endif\n{line}")
            }
        };
    }
    if line.starts_with("#version") {
        let mut text = String::from(line);
        for directive in &extras.directives {
            text.extend([directive, "\n"]);
        }
        return text;
    }
    if line.starts_with("layout(local_size_x") {
        let axes = ['x', 'y', 'z'].into_iter().zip(extras.workgroup_ids[0]);
        let ids: Vec<String> =
            axes.filter_map(|(axis, id)| Some(format!("local_size_{axis}_id = {}", id?))).collect();
        if !ids.is_empty() {
            return format!("{line}{IF_SPIRV}\nlayout({}) in;\n#endif\n", ids.join(", "));
        }
    }
    if line == FIRST_INSTANCE {
        // Vulkan's index of an instance already counts from the first.
        return format!(
            "#ifdef VULKAN\nconst uint naga_vs_first_instance = 0u;\n#else\n{line}#endif\n"
        );
    }
    if let Some(qualifiers) = image_qualifiers(shader, line) {
        let coherent =
            if qualifiers.contains(MemoryDecorations::COHERENT) { "coherent " } else { "" };
        let volatile =
            if qualifiers.contains(MemoryDecorations::VOLATILE) { "volatile " } else { "" };
        return line.replacen("uniform ", &format!("{coherent}{volatile}uniform "), 1);
    }
    with_glsl_built_ins(line)
}

/// The set and the binding in the name that GLSL output gives a resource, `_group_G_binding_B_stage`.
pub fn binding_in_glsl_name(name: &str) -> Option<(u32, u32)> {
    let (set, rest) = name.strip_prefix("_group_")?.split_once("_binding_")?;
    let (binding, _stage) = rest.split_once('_')?;
    Some((set.parse().ok()?, binding.parse().ok()?))
}

/// What the image that a line declares is to be.
fn image_qualifiers(shader: &Shader, line: &str) -> Option<MemoryDecorations> {
    let declaration = line.strip_prefix("layout(")?;
    let name = declaration.split(' ').find(|word| word.starts_with("_group_"))?;
    let (group, binding) = binding_in_glsl_name(name)?;
    let place = naga::ResourceBinding { group, binding };
    shader.extras.image_qualifiers.get(&place).copied()
}

/// naga takes the sample masks for unsigned scalars, and uses `gl_DrawID` before the version that has it.
fn with_glsl_built_ins(line: &str) -> String {
    if let Some((before, value)) = line.split_once(" gl_SampleMask = ") {
        return format!(
            "{before} gl_SampleMask[0] = int({});\n",
            value.trim_end().trim_end_matches(';')
        );
    }
    line.replace("= gl_SampleMaskIn;", "= uint(gl_SampleMaskIn[0]);")
        .replace("= gl_DrawID;", "= uint(gl_DrawIDARB);")
}
