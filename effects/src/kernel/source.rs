//! Compiles a pass's program, with its defines, to a module of one entry point.

use crate::analysis::Argument;
use crate::definition::PassType;
use crate::expansion::Pass;
use crate::{Code, Error, Result};
use planish_frontends::{Language, ReadOptions, Stage};
use planish_ir::spirv::ExecutionModel;
use planish_ir::{HashSet, Module, Op};
use std::path::Path;

fn spelled(argument: &Argument, is_wgsl: bool) -> Option<String> {
    Some(match argument {
        Argument::Boolean(truth) if is_wgsl => truth.to_string(),
        Argument::Boolean(truth) => u8::from(*truth).to_string(),
        Argument::Integer(number) => format!("{number}{}", if is_wgsl { "i" } else { "" }),
        Argument::Number(number) => format!("{number:?}"),
        Argument::Vector(lanes) => format!(
            "vec{}({})",
            lanes.len(),
            lanes.iter().map(|lane| format!("{lane:?}")).collect::<Vec<_>>().join(", ")
        ),
        Argument::Text(text) => text.clone(),
        Argument::Picture(_) => return None,
    })
}

/// What is added comes after the text, or renumbers the lines, so that an error has its own line.
fn completed(pass: &Pass, path: &Path, mut text: String) -> (String, ReadOptions) {
    let is_wgsl = Language::from_path(path) == Some(Language::Wgsl);
    // A clamp on its coordinate would hide that a pass reads only its own pixel, and so can be merged.
    let mut options = ReadOptions::new().trust_indices(true);
    for (name, value) in
        pass.defines.iter().filter_map(|(name, argument)| Some((name, spelled(argument, is_wgsl)?)))
    {
        let words = || {
            text.split(|c: char| !(c.is_alphanumeric() || c == '_')).filter(|word| !word.is_empty())
        };
        match is_wgsl && !words().zip(words().skip(1)).any(|pair| pair == ("override", name)) {
            true => text += &format!("\nconst {name} = {value};"),
            false => {
                options =
                    options.define(name, value.trim_end_matches(if is_wgsl { "i" } else { "" }))
            }
        }
    }
    if !is_wgsl && !text.lines().any(|line| line.trim_start().starts_with("#version")) {
        text = format!(
            "#version 310 es\nprecision highp float; precision highp int;\n#line 1\n{text}"
        );
    }
    (text, options)
}

pub fn compile(pass: &Pass, path: &Path, text: &str) -> Result<Module> {
    let (definition, (whole, mut options)) =
        (pass.definition()?, completed(pass, path, text.into()));
    if Language::from_path(path) == Some(Language::Glsl) {
        let is_compute = definition.ty.map_or(text.contains("local_size_x"), |ty| {
            ty == PassType::Compute && text.contains("local_size_x")
        });
        options = options.stage(if is_compute { Stage::Compute } else { Stage::Fragment });
    }
    let mut m = planish_frontends::read(whole.as_bytes(), Some(path), &options)
        .map_err(|error| {
            // The excerpt is of the whole, where the author's lines may have moved.
            let line = error
                .excerpt()
                .filter(|_| !whole.starts_with(text))
                .and_then(|excerpt| planish_frontends::text::line_span(text, excerpt.line));
            Error::from(line.into_iter().fold(error, |error, line| error.at(text, line)))
                .coded(Code::ShaderCompile)
        })?
        .module;
    let stages: &[_] = match definition.ty {
        Some(PassType::Render) => &[ExecutionModel::Fragment],
        Some(PassType::Compute) => &[ExecutionModel::GLCompute, ExecutionModel::Fragment],
        None => &[ExecutionModel::Fragment, ExecutionModel::GLCompute],
    };
    let fitting = stages
        .iter()
        .flat_map(|stage| m.entry_points.iter().filter(move |entry| entry.stage == *stage));
    let named = |name: &str| fitting.clone().find(|entry| entry.name == name);
    let entry = definition
        .entry_point
        .as_deref()
        .map_or_else(|| named("main").or(fitting.clone().next()), named)
        .cloned();
    let entry = entry.ok_or_else(|| {
        Code::ShaderLink.error(format!(
            "the shader has no entry point that the pass `{}` can run",
            definition.name
        ))
    })?;

    let (mut reached, mut pending) =
        (HashSet::from_iter([entry.function.value()]), vec![entry.function]);
    while let Some(function) = pending.pop() {
        m.walk(m.body(function), &mut |inst| {
            pending.extend(
                m.args(inst)
                    .iter()
                    .filter(|&&arg| reached.insert(arg))
                    .filter_map(|&arg| m.as_function(arg)),
            )
        });
    }
    let unused: HashSet<_> = m
        .globals()
        .iter()
        .copied()
        .filter(|&global| {
            m.op(global) == Op::Global
                && !reached.contains(&global)
                && super::edits::class(&m, global) != Some(planish_ir::spirv::StorageClass::Output)
        })
        .collect();
    let foreign: HashSet<_> = super::edits::variables(&m, planish_ir::spirv::StorageClass::Output)
        .into_iter()
        .filter(|output| !entry.interface.contains(output))
        .collect();
    m.header.modes.retain(|mode| mode.function == entry.function);
    m.entry_points = vec![entry];
    m.retain_functions(|function| reached.contains(&function.value()));
    m.retain_globals(|global| !unused.contains(&global) && !foreign.contains(&global));
    Ok(m)
}
