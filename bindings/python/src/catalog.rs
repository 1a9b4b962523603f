//! Lists what is registered, and loads plugins. A list is JSON.

use crate::errors::{exception, in_file, released, to_json};
use planish::batch::Input;
use planish::config::Config;
use planish::ir::Op;
use planish::passes::{NamedPipeline, Pass, Rule};
use pyo3::prelude::*;
use serde_json::{Value, json};
use std::ffi::OsString;
use std::path::PathBuf;

fn listed(items: impl Iterator<Item = Value>) -> PyResult<String> {
    to_json(&items.collect::<Vec<_>>()).map_err(exception)
}

#[pyfunction]
pub fn passes() -> PyResult<String> {
    listed(Pass::all().into_iter().map(|pass| {
        let options: Vec<String> = pass.options().iter().map(ToString::to_string).collect();
        json!({
            "name": pass.name(),
            "summary": pass.summary(),
            "options": options,
            "is_optimization": pass.is_optimization() && !pass.runs_once(),
            "plugin": pass.source(),
        })
    }))
}

#[pyfunction]
pub fn rules() -> PyResult<String> {
    listed(Rule::all().iter().map(|rule| {
        json!({ "name": rule.name(), "pass_name": rule.pass(), "needs_fast_math": rule.needs_fast_math() })
    }))
}

#[pyfunction]
pub fn pipelines() -> Vec<(&'static str, &'static str)> {
    NamedPipeline::all().into_iter().map(|named| (named.name, named.text)).collect()
}

#[pyfunction]
pub fn targets() -> Vec<String> {
    planish::passes::targets().into_iter().map(|target| target.name).collect()
}

#[pyfunction]
pub fn op_names() -> Vec<&'static str> {
    Op::ALL.iter().map(|op| op.name()).collect()
}

#[pyfunction]
pub fn feature_names() -> Vec<String> {
    crate::features::names()
}

#[pyfunction]
pub fn load_plugin(py: Python, path: PathBuf) -> PyResult<()> {
    released(py, || planish::plugins::load(path))
}

/// The plugins in a list of files and folders that has the form of `PATH`.
#[pyfunction]
pub fn search_plugins(list: OsString) -> PyResult<Vec<PathBuf>> {
    planish::plugins::search(&list).map_err(exception)
}

/// Checks a config and loads its plugins. Returns its text, and their paths.
#[pyfunction]
pub fn read_config(py: Python, path: PathBuf) -> PyResult<(String, Vec<PathBuf>)> {
    released(py, || {
        let bytes = Input::file(&path).read().map_err(|error| in_file(&path, error))?;
        let text = planish::decode_text(&bytes).to_string();
        let config = Config::parse(&text, &path).map_err(|error| in_file(&path, error))?;
        Ok((text, config.plugins().to_vec()))
    })
}
