//! Gives each `override` its value. naga cannot make a specialization constant of one.

use super::statements::functions_mut;
use crate::ReadOptions;
use naga::back::{PipelineConstants, pipeline_constants};
use naga::valid::{ModuleInfo, Validator};
use planish_ir::{Error, Result};

/// An override that no define has set.
pub struct Defaulted {
    pub name: String,
    pub id: Option<u16>,
}

/// The module with no overrides left.
pub fn fix(
    module: naga::Module,
    info: ModuleInfo,
    values: &PipelineConstants,
    validator: &mut Validator,
) -> Result<(naga::Module, ModuleInfo)> {
    if module.overrides.is_empty() {
        return Ok((module, info));
    }
    if let Some(fixed) = with_literals(&module, values, validator) {
        return Ok(fixed);
    }
    match pipeline_constants::process_overrides(&module, &info, None, values) {
        Ok((module, info)) => Ok((module.into_owned(), info.into_owned())),
        Err(error) => {
            Err(Error::with_causes(&error)
                .with_help("give an override its value with -D NAME=VALUE"))
        }
    }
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
    let overrides = module.overrides.clone();
    for function in functions_mut(&mut module) {
        for (_, expression) in function.expressions.iter_mut() {
            if let naga::Expression::Override(which) = *expression {
                let (_, constant) = bare
                    .constants
                    .iter()
                    .find(|(_, constant)| constant.name == overrides[which].name)?;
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

/// The values that the defines give, and the overrides that keep their defaults.
pub fn values(
    module: &naga::Module,
    options: &ReadOptions,
) -> Result<(PipelineConstants, Vec<Defaulted>)> {
    let mut values = PipelineConstants::default();
    let mut defaulted = Vec::new();
    for (_, constant) in module.overrides.iter() {
        let Some(name) = &constant.name else { continue };
        let key = constant.id.map_or(name.clone(), |id| id.to_string());
        let Some((_, text)) =
            options.defines.iter().rfind(|(given, _)| given == name || *given == key)
        else {
            defaulted.push(Defaulted { name: name.clone(), id: constant.id });
            continue;
        };
        let value = text.parse().ok().or(text.parse::<bool>().ok().map(f64::from));
        let value = value.ok_or_else(|| {
            Error::input(format!("`{text}` is no value for the override `{name}`"))
        })?;
        values.insert(key, value);
    }
    Ok((values, defaulted))
}
