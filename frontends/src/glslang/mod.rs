//! GLSL and HLSL, through the glslang on `PATH`.

mod command;
mod copies;
mod hlsl;
mod messages;
mod repairs;
mod stage;

use crate::clike::declarations::Declarations;
use crate::clike::sources::Sources;
use crate::clike::{bindings, locations};
use crate::{Language, ReadOptions, Shader, Stage, discard};
use command::{Compiled, Glslang, TARGETS};
use planish_ir::{Environment, Error, ErrorKind, Op, Props, Result, Version};
pub use stage::guessed as guessed_stage;

pub fn read(sources: &Sources, language: Language, options: &ReadOptions) -> Result<Shader> {
    sources.refuse_endless_includes()?;
    let glslang = Glslang::new(sources, language, options)?;
    let stage = stage::of(&glslang)?;
    if language == Language::Hlsl {
        hlsl::refuse_recent_stage(stage)?;
    }
    let (compiled, mut shader) = compile_at_needed_version(&glslang, stage)?;
    shader.words = Some(compiled.words);
    let written = Declarations::of_sources(sources, language);
    if language == Language::Hlsl {
        hlsl::refuse_unknown_built_ins(&glslang, stage)?;
        hlsl::refuse_ignored_attributes(sources, &compiled.log)?;
        demote_discards(&mut shader, &glslang)?;
        if repairs::repair(&mut shader.module, &written) {
            shader.words = None;
        }
    }
    shader.warnings.extend(messages::warnings(sources, &compiled.log));
    shader.includes = compiled.includes;
    place_interface(&mut shader, &glslang, stage, &written)?;
    Ok(shader)
}

/// Fails if the source needs a later version.
fn compile(glslang: &Glslang, stage: Stage, version: Version) -> Result<(Compiled, Shader)> {
    let compiled = glslang.compile(stage, version)?;
    let shader = planish_spirv::read_with(&compiled.words, glslang.options.grammar.as_ref())?;
    let m = &shader.module;
    // glslang declares some extensions in a version that cannot have them.
    match m
        .requirements()
        .into_iter()
        .find(|needed| needed.version > version && needed.extension.is_none())
    {
        Some(needed) => Err(Error::input(format!("the shader uses {}", needed.feature))),
        None => Ok((compiled, shader)),
    }
}

/// Compiles for the version that was asked for, or else for the oldest from 1.3 that will do.
fn compile_at_needed_version(glslang: &Glslang, stage: Stage) -> Result<(Compiled, Shader)> {
    let usual = if stage.is_recent() { Version::V1_5 } else { Version::V1_3 };
    let first = glslang.options.version.unwrap_or(usual);
    let error = match compile(glslang, stage, first) {
        Err(error) if error.kind() == ErrorKind::Input && first < Version::V1_6 => error,
        outcome => return outcome,
    };
    // glslang has many ways to say that a version is too old, so the newest is simply tried.
    let mut oldest = compile(glslang, stage, Version::V1_6)?;
    let mut environment = Environment::VULKAN_1_3;
    for target in TARGETS {
        if first < target.version()
            && target.version() < Version::V1_6
            && let Ok(older) = compile(glslang, stage, target.version())
        {
            environment = target;
            oldest = older;
            break;
        }
    }
    if glslang.options.version.is_none() {
        return Ok(oldest);
    }
    let needed = environment.version();
    Err(error.with_help(format!(
        "the source needs SPIR-V {needed}: give --target-env {environment} or later"
    )))
}

/// glslang makes HLSL's `discard` a demotion only in SPIR-V 1.6. Where the difference shows, this takes
/// the module of that version, and lowers it again if an extension can stand for all that it needs.
fn demote_discards(shader: &mut Shader, glslang: &Glslang) -> Result<()> {
    let version = shader.module.header.version;
    if !shader.module.may_hold(Op::Kill)
        || shader.module.count_instructions(|op| op.is(Props::CONVERGENT)) == 0
    {
        return Ok(());
    }
    let mut m = compile(glslang, Stage::Fragment, Version::V1_6)?.1.module;
    if !discard::keep_observed_demotions(&mut m) {
        return Ok(());
    }
    let newer: Vec<_> =
        m.requirements().into_iter().filter(|needed| needed.version > version).collect();
    if let Some(extensions) =
        newer.iter().map(|needed| needed.extension).collect::<Option<Vec<_>>>()
    {
        m.header.version = version;
        for extension in extensions {
            m.header.add_extension(extension);
        }
    } else if glslang.options.version.is_none() {
        shader.warnings.push("the module is SPIR-V 1.6, since `discard` must demote; --target-env gives an older one".into());
    }
    shader.module = m;
    shader.words = None;
    Ok(())
}

/// Assigns the bindings and the locations that the source leaves open.
fn place_interface(
    shader: &mut Shader,
    glslang: &Glslang,
    stage: Stage,
    written: &Declarations,
) -> Result<()> {
    let Glslang { language, options, .. } = *glslang;
    let Shader { module: m, warnings, words, numbered, .. } = shader;
    let is_glsl = language == Language::Glsl;
    let has_shifts = !is_glsl && !options.shifts.is_empty();
    let has_locations = !is_glsl || locations::are_all_explicit(m, written);
    if has_shifts || !has_locations || !bindings::are_all_explicit(m, written) {
        let expanded =
            if written.has_conditions || written.has_macros || !options.defines.is_empty() {
                Declarations::of_text(&glslang.preprocess(stage)?, language)
            } else {
                written.clone()
            };
        *words = None;
        if has_shifts {
            bindings::shift_registers(m, &expanded, options)?;
        }
        let resources = bindings::number(m, written, &expanded, options, warnings);
        numbered.variables.extend(&resources.variables);
        if is_glsl && stage != Stage::Compute {
            numbered.warnings.extend(locations::number(m, &expanded, &mut numbered.variables));
            numbered.warnings.extend(bindings::stage_warning(&resources));
            warnings.extend_from_slice(&numbered.warnings);
        }
    }
    locations::refuse_overlaps(m)
}
