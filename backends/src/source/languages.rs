//! Runs naga's writers, and says where each language finds the resources.

use super::{SourceLanguage, lacks, touch_up};
use naga::back::{glsl, hlsl, msl, wgsl};
use naga::valid::{ModuleInfo, ValidationFlags, Validator};
use naga::{AddressSpace, Module, ResourceBinding, StorageAccess, TypeInner};
use planish_ir::{Error, Result};

/// An error of naga's, with its causes.
fn refusal(error: &dyn std::error::Error) -> Error {
    let causes = std::iter::successors(Some(error), |error| error.source());
    Error::input(causes.map(ToString::to_string).collect::<Vec<_>>().join(": "))
}

pub fn write(
    module: Module,
    language: SourceLanguage,
    warnings: &mut Vec<String>,
) -> Result<String> {
    let capabilities = match language {
        SourceLanguage::Wgsl => wgsl::supported_capabilities(),
        SourceLanguage::Glsl => glsl::supported_capabilities(),
        SourceLanguage::Hlsl => hlsl::supported_capabilities(),
        SourceLanguage::Msl => msl::supported_capabilities(),
    };
    let info = Validator::new(ValidationFlags::all(), capabilities)
        .validate(&module)
        .map_err(|error| refusal(error.as_inner()))?;
    let (mut text, names) = match language {
        SourceLanguage::Wgsl => write_wgsl(&module, &info)?,
        SourceLanguage::Glsl => return write_glsl(&module, &info, warnings),
        SourceLanguage::Hlsl => write_hlsl(&module, &info)?,
        SourceLanguage::Msl => write_msl(&module, &info)?,
    };
    for (entry, written) in
        module.entry_points.iter().zip(names).filter(|(entry, written)| entry.name != *written)
    {
        match touch_up::renamed(&text, &written, &entry.name) {
            Some(restored) => text = restored,
            None => warnings.push(format!("the entry point `{}` is named `{written}`", entry.name)),
        }
    }
    Ok(text)
}

/// The text, and the name in it of each entry point.
type Written = (String, Vec<String>);

/// naga's IR has some types that WGSL lacks, and only its reader says so.
fn write_wgsl(module: &Module, info: &ModuleInfo) -> Result<Written> {
    let text = wgsl::write_string(module, info, wgsl::WriterFlags::empty())
        .map_err(|error| refusal(&error))?;
    let again = naga::front::wgsl::parse_str(&text).map_err(|error| {
        lacks(format_args!("something that WGSL does not: {}", error.message()))
    })?;
    Ok((text, again.entry_points.into_iter().map(|entry| entry.name).collect()))
}

/// The resources, in the order of their sets and bindings.
fn resources(module: &Module) -> Vec<(ResourceBinding, &naga::GlobalVariable)> {
    let mut all: Vec<_> = module
        .global_variables
        .iter()
        .filter_map(|(_, global)| Some((global.binding?, global)))
        .collect();
    all.sort_by_key(|&(place, _)| place);
    all
}

fn slot(number: usize) -> Result<u8> {
    number.try_into().map_err(|_| lacks("a set or a binding above 255"))
}

/// OpenGL's GLSL, which has no sets and one entry point.
fn write_glsl(module: &Module, info: &ModuleInfo, warnings: &mut Vec<String>) -> Result<String> {
    let [entry] = &module.entry_points[..] else {
        return Err(lacks(format_args!(
            "{} entry points, and GLSL has one",
            module.entry_points.len()
        ))
        .with_help("pick one with --entry"));
    };
    let all = resources(module);
    let has_sets = all.iter().any(|(place, _)| place.group > 0);
    warnings
        .extend(has_sets.then(|| {
            "GLSL has no sets, so the bindings are numbered from 0 in their order".into()
        }));
    let slots = all.iter().enumerate().map(|(index, &(place, _))| {
        Ok((place, slot(if has_sets { index } else { place.binding as usize })?))
    });
    let options = glsl::Options {
        version: glsl::Version::Desktop(450),
        writer_flags: glsl::WriterFlags::TEXTURE_SHADOW_LOD,
        binding_map: slots.collect::<Result<_>>()?,
        zero_initialize_workgroup_memory: false,
    };
    let (mut text, stage) = (
        String::new(),
        glsl::PipelineOptions {
            shader_stage: entry.stage,
            entry_point: entry.name.clone(),
            multiview: None,
        },
    );
    let written = glsl::Writer::new(&mut text, module, info, &options, &stage, Default::default())
        .and_then(|mut writer| writer.write());
    written.map(drop).map_err(|error| refusal(&error)).map(|()| text)
}

/// A binding is a register, and a set is a space.
fn write_hlsl(module: &Module, info: &ModuleInfo) -> Result<Written> {
    let all = resources(module);
    let target = |group: u32, register| {
        Ok::<_, Error>(hlsl::BindTarget {
            space: slot(group as usize)?,
            register,
            ..Default::default()
        })
    };
    let free = all
        .iter()
        .filter(|(place, _)| place.group == 0)
        .map(|(place, _)| place.binding.saturating_add(1))
        .max();
    let options = hlsl::Options {
        shader_model: hlsl::ShaderModel::V6_2,
        binding_map: all
            .iter()
            .map(|&(place, _)| Ok((place, target(place.group, place.binding)?)))
            .collect::<Result<_>>()?,
        immediates_target: Some(target(0, free.unwrap_or(0))?),
        zero_initialize_workgroup_memory: false,
        restrict_indexing: false,
        force_loop_bounding: false,
        ..Default::default()
    };
    let mut text = String::new();
    let written = hlsl::Writer::new(&mut text, &options, &Default::default())
        .write(module, info, None)
        .map_err(|error| refusal(&error))?;
    let names = written.entry_point_names.into_iter().collect::<Result<_, _>>();
    Ok((touch_up::hlsl(&text), names.map_err(|error| refusal(&error))?))
}

/// Buffers, textures and samplers each count from 0. The push constants follow the last buffer, and
/// the sizes of the buffers follow those.
fn write_msl(module: &Module, info: &ModuleInfo) -> Result<Written> {
    let (mut counts, mut map) = ([0; 3], msl::EntryPointResources::default());
    for (place, global) in resources(module) {
        let mut next = |kind: usize| {
            counts[kind] += 1;
            slot(counts[kind] - 1).map(Some)
        };
        let mut target = msl::BindTarget::default();
        match (global.space, &module.types[global.ty].inner) {
            (AddressSpace::Handle, TypeInner::Sampler { .. }) => {
                target.sampler = next(2)?.map(msl::BindSamplerTarget::Resource)
            }
            (AddressSpace::Handle, TypeInner::Image { .. }) => target.texture = next(1)?,
            _ => target.buffer = next(0)?,
        }
        target.mutable = matches!(global.space, AddressSpace::Storage { access } if access.contains(StorageAccess::STORE))
            || matches!(
                module.types[global.ty].inner,
                TypeInner::Image { class: naga::ImageClass::Storage { .. }, .. }
            );
        map.resources.insert(place, target);
    }
    (map.immediates_buffer, map.sizes_buffer) =
        (Some(slot(counts[0])?), Some(slot(counts[0] + 1)?));
    let options = msl::Options {
        lang_version: (2, 4),
        per_entry_point_map: module
            .entry_points
            .iter()
            .map(|entry| (entry.name.clone(), map.clone()))
            .collect(),
        fake_missing_bindings: false,
        zero_initialize_workgroup_memory: false,
        force_loop_bounding: false,
        emit_int_div_checks: false,
        ..Default::default()
    };
    let (text, written) = msl::write_string(module, info, &options, &Default::default())
        .map_err(|error| refusal(&error))?;
    let names = written.entry_point_names.into_iter().collect::<Result<_, _>>();
    Ok((text, names.map_err(|error| refusal(&error))?))
}
