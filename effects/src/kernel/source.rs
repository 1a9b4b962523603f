//! Compiles a pass's program, with its defines, to a module of one entry point.

use crate::analysis::Argument;
use crate::definition::PassType;
use crate::expansion::Pass;
use crate::{Code, Error, Result};
use planish_frontends::{Language, ReadOptions, Stage};
use planish_ir::spirv::{ExecutionModel, StorageClass};
use planish_ir::{EntryPoint, HashSet, Module, Op, Value};
use std::path::Path;

/// An argument as a literal of WGSL or of GLSL. A picture has none.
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

/// The source with its defines and any missing `#version`, and the options to read it with. What is
/// added comes after the text, or renumbers the lines, so that an error keeps its line.
fn completed(pass: &Pass, path: &Path, mut text: String) -> (String, ReadOptions) {
    let is_wgsl = Language::from_path(path) == Some(Language::Wgsl);
    // A clamp on its coordinate would hide that a pass reads only its own pixel, and so can be merged.
    let mut options = ReadOptions::new().trust_indices(true);
    for (name, argument) in &pass.defines {
        let Some(value) = spelled(argument, is_wgsl) else { continue };
        if !is_wgsl {
            options = options.define(name, value);
        } else if declares_override(&text, name) {
            options = options.define(name, value.trim_end_matches('i'));
        } else {
            text += &format!("\nconst {name} = {value};");
        }
    }
    if !is_wgsl && !text.lines().any(|line| line.trim_start().starts_with("#version")) {
        text = format!(
            "#version 310 es\nprecision highp float; precision highp int;\n#line 1\n{text}"
        );
    }
    (text, options)
}

fn declares_override(wgsl: &str, name: &str) -> bool {
    let words =
        wgsl.split(|c: char| !(c.is_alphanumeric() || c == '_')).filter(|word| !word.is_empty());
    words.clone().zip(words.skip(1)).any(|pair| pair == ("override", name))
}

pub fn compile(pass: &Pass, path: &Path, text: &str) -> Result<Module> {
    let definition = pass.definition()?;
    let (whole, mut options) = completed(pass, path, text.into());
    if Language::from_path(path) == Some(Language::Glsl) {
        let is_compute = text.contains("local_size_x") && definition.ty != Some(PassType::Render);
        options = options.stage(if is_compute { Stage::Compute } else { Stage::Fragment });
    }
    let mut m = match planish_frontends::read(whole.as_bytes(), Some(path), &options) {
        Ok(shader) => shader.module,
        Err(mut error) => {
            // The excerpt is of the whole, where the author's lines may have moved.
            if !whole.starts_with(text)
                && let Some(excerpt) = error.excerpt()
                && let Some(line) = planish_frontends::text::line_span(text, excerpt.line)
            {
                error = error.at(text, line);
            }
            return Err(Error::from(error).coded(Code::ShaderCompile));
        }
    };
    let Some(entry) = choose_entry_point(&m, definition.ty, definition.entry_point.as_deref())
    else {
        return Err(Code::ShaderLink.error(format!(
            "the shader has no entry point that the pass `{}` can run",
            definition.name
        )));
    };
    keep_only(&mut m, entry);
    Ok(m)
}

/// The entry point of the `wanted` name. With none, it is `main`, or else the first that fits.
fn choose_entry_point(
    m: &Module,
    ty: Option<PassType>,
    wanted: Option<&str>,
) -> Option<EntryPoint> {
    let stages: &[_] = match ty {
        Some(PassType::Render) => &[ExecutionModel::Fragment],
        Some(PassType::Compute) => &[ExecutionModel::GLCompute, ExecutionModel::Fragment],
        None => &[ExecutionModel::Fragment, ExecutionModel::GLCompute],
    };
    let mut fitting = Vec::new();
    for &stage in stages {
        fitting.extend(m.entry_points.iter().filter(|entry| entry.stage == stage));
    }
    let named = |name: &str| fitting.iter().copied().find(|entry| entry.name == name);
    match wanted {
        Some(name) => named(name).cloned(),
        None => named("main").or(fitting.first().copied()).cloned(),
    }
}

/// Removes the other entry points, and the functions and variables that `entry` does not need. An
/// output is needed if `entry` lists it, even where nothing writes it.
fn keep_only(m: &mut Module, entry: EntryPoint) {
    let used = m.used_by(entry.function);
    let is_needless = |global: &Value| {
        let is_needed = match m.class_of(*global) {
            Some(StorageClass::Output) => entry.interface.contains(global),
            _ => used.contains(global),
        };
        m.op(*global) == Op::Global && !is_needed
    };
    let needless: HashSet<Value> = m.globals().iter().copied().filter(is_needless).collect();
    let main = entry.function;
    m.header.modes.retain(|mode| mode.function == main);
    m.entry_points = vec![entry];
    m.retain_functions(|function| function == main || used.contains(&function.value()));
    m.retain_globals(|global| !needless.contains(&global));
}
