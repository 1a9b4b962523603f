//! WGSL, through naga.

mod lines;
mod overrides;
mod repairs;
mod statements;

use crate::{ReadOptions, Shader, Stage};
use naga::back::spv;
use naga::proc::{BoundsCheckPolicies, BoundsCheckPolicy};
use naga::valid::{ModuleInfo, ValidationFlags, Validator};
use planish_ir::{Error, Result, Version, catch_quietly};
use std::path::Path;

pub fn read(source: &str, path: Option<&Path>, options: &ReadOptions) -> Result<Shader> {
    let compiled = catch_quietly(|| compile(source, path, options)).map_err(|cause| {
        Error::input(format!("naga cannot compile this WGSL: {cause}"))
            .with_help("this is a fault in naga; writing the code another way may avoid it")
    });
    let (words, defaulted) = compiled??;
    let mut shader = planish_spirv::read_with(&words, options.grammar.as_ref())?;
    if !repairs::repair(&mut shader.module) {
        shader.words = Some(words);
    }
    for overrides::Defaulted { name, id } in defaulted {
        shader.warnings.push(format!(
            "the override `{name}` is fixed at its default; set it with -D {name}=VALUE"
        ));
        shader.fixed_overrides.extend(id.map(u32::from));
    }
    Ok(shader)
}

fn compile(
    source: &str,
    path: Option<&Path>,
    options: &ReadOptions,
) -> Result<(Vec<u32>, Vec<overrides::Defaulted>)> {
    let mut module = parse(source)?;
    choose_entry_points(&mut module, options)?;
    if options.source_lines {
        lines::place_each_expression(&mut module);
    }
    let mut validator = Validator::new(ValidationFlags::all(), spv::supported_capabilities());
    let info = validate(&module, &mut validator, source)?;
    let (values, defaulted) = overrides::values(&module, options)?;
    let (mut module, mut info) = overrides::fix(module, info, &values, &mut validator)?;
    let has_discards = source.contains("discard") && statements::mark_discards(&mut module);
    if statements::copy_partial_arguments(&mut module) || has_discards {
        info = validate(&module, &mut validator, source)?;
    }
    let words = if options.source_lines {
        let stand_in = lines::StandIn::new(&mut module, source);
        stand_in.restore(&write(&module, &info, Some(&stand_in.text), path, options)?)
    } else {
        write(&module, &info, None, path, options)?
    };
    Ok((words, defaulted))
}

fn located(error: Error, source: &str, span: Option<naga::Span>) -> Error {
    match span.and_then(naga::Span::to_range) {
        Some(span) => error.at(source, span),
        None => error,
    }
}

fn parse(source: &str) -> Result<naga::Module> {
    naga::front::wgsl::parse_str(source).map_err(|error| {
        let message = error.message();
        let is_cycle = message.ends_with("is recursive") || message.ends_with("is cyclic");
        let is_function =
            message.split('`').nth(1).is_some_and(|name| source.contains(&format!("fn {name}")));
        let cause =
            if is_cycle && is_function { Error::recursion(message) } else { Error::input(message) };
        located(cause, source, error.labels().next().map(|(span, _)| span))
    })
}

fn validate(module: &naga::Module, validator: &mut Validator, source: &str) -> Result<ModuleInfo> {
    validator.validate(module).map_err(|error| {
        located(
            Error::with_causes(error.as_inner()),
            source,
            error.spans().last().map(|span| span.0),
        )
    })
}

/// The SPIR-V has source lines if there is a `text` for them to point into.
fn write(
    module: &naga::Module,
    info: &ModuleInfo,
    text: Option<&str>,
    path: Option<&Path>,
    options: &ReadOptions,
) -> Result<Vec<u32>> {
    let is_recent = |entry: &naga::EntryPoint| stage_of(entry).is_none_or(Stage::is_recent);
    let usual =
        if module.entry_points.iter().any(is_recent) { Version::V1_4 } else { Version::V1_3 };
    let file_name = path.map_or("<stdin>".into(), Path::to_string_lossy);
    // Validators from before 2024 refuse the number that stands for WGSL.
    let language = spv::SourceLanguage::Unknown;
    let debug_info =
        text.map(|source_code| spv::DebugInfo { source_code, file_name: &file_name, language });
    // Lint judges what the author wrote, which has no clamps.
    let policy = if options.trusts_indices || options.as_written {
        BoundsCheckPolicy::Unchecked
    } else {
        BoundsCheckPolicy::Restrict
    };
    // Only the host knows the length of an open array of resources.
    let is_open = |(_, ty): (_, &naga::Type)| {
        matches!(ty.inner, naga::TypeInner::BindingArray { size: naga::ArraySize::Dynamic, .. })
    };
    let binding_array =
        if module.types.iter().any(is_open) { BoundsCheckPolicy::Unchecked } else { policy };
    let defaults = spv::Options::default();
    let options = spv::Options {
        lang_version: (1, options.version.unwrap_or(usual).minor()),
        // A position stays as its author wrote it, as it does in the other languages.
        flags: (defaults.flags | spv::WriterFlags::DEBUG)
            - spv::WriterFlags::ADJUST_COORDINATE_SPACE,
        bounds_check_policies: BoundsCheckPolicies {
            index: policy,
            buffer: policy,
            image_load: policy,
            binding_array,
        },
        // A counter in every loop guards a browser against shaders that hang. It is not the shader's.
        force_loop_bounding: false,
        debug_info,
        ..defaults
    };
    spv::write_vec(module, info, &options, None).map_err(|error| Error::with_causes(&error))
}

fn stage_of(entry: &naga::EntryPoint) -> Option<Stage> {
    format!("{:?}", entry.stage).to_lowercase().parse().ok()
}

fn choose_entry_points(module: &mut naga::Module, options: &ReadOptions) -> Result<()> {
    let all: Vec<String> = module.entry_points.iter().map(|entry| entry.name.clone()).collect();
    module.entry_points.retain(|entry| {
        options.entry.as_ref().is_none_or(|name| *name == entry.name)
            && options.stage.is_none_or(|stage| stage_of(entry) == Some(stage))
    });
    match (&module.entry_points[..], &all[..]) {
        ([], [_, ..]) => {
            Err(Error::input("no entry point has the name and the stage that were asked for")
                .with_help(format!("the entry points are: {}", all.join(", "))))
        }
        _ => Ok(()),
    }
}
