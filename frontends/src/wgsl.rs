//! WGSL, through naga.

use crate::{ReadOptions, Stage};
use naga::back::{PipelineConstants, pipeline_constants, spv};
use naga::valid::{ValidationFlags, Validator};
use planish_ir::{Error, Result, Version};
use std::borrow::Cow;
use std::path::Path;

/// An error and its causes, on one line.
fn with_causes(error: &dyn std::error::Error) -> Error {
    let causes = std::iter::successors(Some(error), |error| error.source());
    Error::input(causes.map(|cause| cause.to_string()).collect::<Vec<_>>().join(": "))
}

fn located(error: Error, source: &str, span: Option<naga::Span>) -> Error {
    match span.and_then(naga::Span::to_range) {
        Some(span) => error.at(source, span),
        None => error,
    }
}

pub fn compile(
    source: &str,
    path: Option<&Path>,
    options: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Result<Vec<u32>> {
    let mut module = naga::front::wgsl::parse_str(source).map_err(|error| {
        let is_cycle =
            ["is recursive", "is cyclic"].iter().any(|words| error.message().ends_with(words));
        let is_function = error
            .message()
            .split('`')
            .nth(1)
            .is_some_and(|name| source.contains(&format!("fn {name}")));
        let cause = if is_cycle && is_function {
            Error::recursion(error.message())
        } else {
            Error::input(error.message())
        };
        located(cause, source, error.labels().next().map(|label| label.0))
    })?;
    choose_entry_points(&mut module, options)?;
    if options.source_lines {
        let functions = module.functions.iter_mut().map(|(_, function)| function);
        for function in
            functions.chain(module.entry_points.iter_mut().map(|entry| &mut entry.function))
        {
            place_each_expression(&mut function.body, &function.expressions);
        }
    }
    let mut validator = Validator::new(ValidationFlags::all(), spv::supported_capabilities());
    let info = validator.validate(&module).map_err(|error| {
        located(with_causes(error.as_inner()), source, error.spans().last().map(|span| span.0))
    })?;
    let values = override_values(&module, options, warnings)?;
    let fixed = (!module.overrides.is_empty())
        .then(|| with_literals(&module, &values, &mut validator))
        .flatten();
    let (module, info) = match fixed {
        Some((module, info)) => (Cow::Owned(module), Cow::Owned(info)),
        None => pipeline_constants::process_overrides(&module, &info, None, &values).map_err(
            |error| with_causes(&error).with_help("give an override its value with -D NAME=VALUE"),
        )?,
    };
    let is_recent = |entry: &naga::EntryPoint| stage_of(entry).is_none_or(Stage::is_recent);
    let usual =
        if module.entry_points.iter().any(is_recent) { Version::V1_4 } else { Version::V1_3 };
    let file_name = path.map_or("<stdin>".into(), Path::to_string_lossy);
    // Validators from before 2024 refuse the number that stands for WGSL.
    let language = spv::SourceLanguage::Unknown;
    let debug_info = spv::DebugInfo { source_code: source, file_name: &file_name, language };
    let defaults = spv::Options::default();
    let options = spv::Options {
        lang_version: (1, options.version.unwrap_or(usual).minor()),
        // A position stays as its author wrote it, as it does in the other languages.
        flags: (defaults.flags | spv::WriterFlags::DEBUG)
            - spv::WriterFlags::ADJUST_COORDINATE_SPACE,
        // A counter in every loop guards a browser against shaders that hang. It is not the shader's.
        force_loop_bounding: false,
        debug_info: options.source_lines.then_some(debug_info),
        ..defaults
    };
    spv::write_vec(&module, &info, &options, None).map_err(|error| with_causes(&error))
}

/// The module with the value of each override where functions use it. naga folds every function of a
/// module that has overrides, and breaks some, such as those that take a member of a constant `let`.
/// There is none if an override is used outside a function.
fn with_literals(
    module: &naga::Module,
    values: &PipelineConstants,
    validator: &mut Validator,
) -> Option<(naga::Module, naga::valid::ModuleInfo)> {
    // One entry point that only names the overrides has naga work out their values.
    let mut probe = naga::Function::default();
    for (which, _) in module.overrides.iter() {
        let value =
            probe.expressions.append(naga::Expression::Override(which), naga::Span::UNDEFINED);
        probe.named_expressions.insert(value, String::new());
    }
    let entry = naga::EntryPoint {
        stage: naga::ShaderStage::Compute,
        workgroup_size: [1; 3],
        early_depth_test: None,
        function: probe,
        ..module.entry_points.first()?.clone()
    };
    let bare =
        naga::Module { functions: Default::default(), entry_points: vec![entry], ..module.clone() };
    let info = validator.validate(&bare).ok()?;
    let (bare, _) = pipeline_constants::process_overrides(&bare, &info, None, values).ok()?;
    let mut module = module.clone();
    let functions = module.functions.iter_mut().map(|(_, function)| function);
    for function in functions.chain(module.entry_points.iter_mut().map(|entry| &mut entry.function))
    {
        for (_, expression) in function.expressions.iter_mut() {
            if let naga::Expression::Override(which) = *expression {
                let (_, constant) = bare
                    .constants
                    .iter()
                    .find(|(_, constant)| constant.name == module.overrides[which].name)?;
                *expression =
                    Some(bare.global_expressions[constant.init].clone()).filter(|value| {
                        matches!(
                            value,
                            naga::Expression::Literal(_) | naga::Expression::ZeroValue(_)
                        )
                    })?;
            }
        }
    }
    naga::compact::compact(&mut module, naga::compact::KeepUnused::No);
    let info = validator.validate(&module).ok().filter(|_| module.overrides.is_empty())?;
    Some((module, info))
}

/// naga gives a whole run of expressions one place in the source. This gives each its own.
fn place_each_expression(block: &mut naga::Block, expressions: &naga::Arena<naga::Expression>) {
    use naga::Statement::*;
    for (mut statement, span) in std::mem::take(block).span_into_iter() {
        let inner: Vec<&mut naga::Block> = match &mut statement {
            Emit(run) => {
                run.for_each(|one| {
                    block.push(
                        Emit(naga::Range::new_from_bounds(one, one)),
                        expressions.get_span(one),
                    )
                });
                continue;
            }
            Block(inner) => vec![inner],
            If { accept, reject, .. } => vec![accept, reject],
            Loop { body, continuing, .. } => vec![body, continuing],
            Switch { cases, .. } => cases.iter_mut().map(|case| &mut case.body).collect(),
            _ => Vec::new(),
        };
        inner.into_iter().for_each(|inner| place_each_expression(inner, expressions));
        block.push(statement, span);
    }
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

/// naga cannot make a specialization constant of an override, so each gets its value now.
fn override_values(
    module: &naga::Module,
    options: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Result<PipelineConstants> {
    let mut values = PipelineConstants::default();
    for (_, constant) in module.overrides.iter() {
        let Some(name) = &constant.name else { continue };
        let key = constant.id.map_or(name.clone(), |id| id.to_string());
        let Some((_, text)) =
            options.defines.iter().rfind(|(given, _)| given == name || *given == key)
        else {
            warnings.push(format!(
                "the override `{name}` is fixed at its default; set it with -D {name}=VALUE"
            ));
            continue;
        };
        let value = text.parse().ok().or(text.parse::<bool>().ok().map(f64::from));
        let value = value.ok_or_else(|| {
            Error::input(format!("`{text}` is no value for the override `{name}`"))
        })?;
        values.insert(key, value);
    }
    Ok(values)
}
