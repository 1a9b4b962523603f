//! Joins the results of the batches of a benchmark, and makes its reports.

use crate::errors::{in_file, io_error, released, to_json};
use planish::bench::{self, Baseline, Metric, ReportOptions, Results, Tidy};
use planish::command::write_file_with;
use planish::{Error, Result};
use pyo3::prelude::*;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

/// It is empty once it has finished.
#[pyclass(module = "planish._native")]
pub struct Merge(Option<bench::Merge>);

impl Merge {
    fn open(&mut self) -> Result<&mut bench::Merge> {
        self.0.as_mut().ok_or_else(finished)
    }
}

fn finished() -> Error {
    Error::input("the merge has finished")
}

#[pymethods]
impl Merge {
    /// `empty` is the JSON of a batch with no shaders.
    #[new]
    fn new(py: Python, empty: &str, baseline: Option<PathBuf>) -> PyResult<Merge> {
        released(py, || {
            let load = |path: PathBuf| Baseline::load(&path).map_err(|error| in_file(&path, error));
            let baseline = baseline.map(load).transpose()?;
            Ok(Merge(Some(bench::Merge::of_json(empty, ReportOptions::new(), baseline)?)))
        })
    }

    fn add(&mut self, py: Python, json: &str) -> PyResult<Vec<(String, String)>> {
        released(py, || self.open()?.add_json(json))
    }

    fn add_unread(&mut self, py: Python) -> PyResult<()> {
        released(py, || self.open().map(bench::Merge::add_unread))
    }

    /// Also returns the warnings about the baseline's settings.
    fn finish(&mut self, py: Python) -> PyResult<(Report, Vec<String>)> {
        released(py, || {
            let merge = self.0.take().ok_or_else(finished)?;
            let warnings = merge.baseline_warnings();
            Ok((Report(Mutex::new(merge.finish())), warnings))
        })
    }
}

#[pyclass(frozen, module = "planish._native")]
pub struct Report(Mutex<Results>);

impl Report {
    fn with<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce(&mut Results) -> Result<T> + Send,
    ) -> PyResult<T> {
        released(py, || work(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner)))
    }
}

fn table_named(name: &str, results: &Results) -> Result<Tidy> {
    let Some(&table) = Tidy::ALL.iter().find(|table| table.name() == name) else {
        let names: Vec<&str> = Tidy::ALL.iter().map(|table| table.name()).collect();
        let error = Error::input(format!("there is no table `{name}`"));
        return Err(error.with_help(format!("there are: {}", names.join(", "))));
    };
    if table.needs_passes() && !results.header().has_passes {
        let error = Error::input("the work of each pass on each shader was not kept");
        return Err(error.with_help("measure with per_pass=True"));
    }
    Ok(table)
}

#[pymethods]
impl Report {
    /// Reads the JSON of one run, or joins that of its shards. Also returns a warning if one is missing.
    #[staticmethod]
    fn load(
        py: Python,
        first: PathBuf,
        others: Vec<PathBuf>,
    ) -> PyResult<(Report, Option<String>)> {
        released(py, || {
            let mut merge = bench::Merge::new(&first, ReportOptions::new())
                .map_err(|error| in_file(&first, error))?;
            for path in &others {
                merge.add(path).map_err(|error| in_file(path, error))?;
            }
            let warning = merge.warning();
            Ok((Report(Mutex::new(merge.finish())), warning))
        })
    }

    fn header(&self, py: Python) -> PyResult<String> {
        self.with(py, |results| to_json(results.header()))
    }

    /// The names of the columns, and the JSON of each row's cells.
    fn table(&self, py: Python, name: &str) -> PyResult<(Vec<&'static str>, Vec<String>)> {
        self.with(py, |results| {
            let table = table_named(name, results)?;
            let mut lines = Vec::new();
            let mut add = |cells| {
                lines.push(serde_json::Value::Array(cells).to_string());
                Ok(())
            };
            results.rows()?.for_each_tidy(table, &mut add).map_err(io_error)?;
            Ok((table.columns(results.header()), lines))
        })
    }

    fn write_csv(&self, py: Python, name: &str, path: PathBuf) -> PyResult<()> {
        self.with(py, |results| {
            let table = table_named(name, results)?;
            let mut rows = results.rows()?;
            write_file_with(&path, |out| rows.write_tidy(table, out))
        })
    }

    fn write_json(&self, py: Python, path: PathBuf) -> PyResult<()> {
        self.with(py, |results| {
            let mut rows = results.rows()?;
            write_file_with(&path, |out| rows.write_json(out))
        })
    }

    fn text(&self, py: Python) -> PyResult<String> {
        self.with(py, |results| Ok(results.to_text()))
    }

    fn html(&self, py: Python) -> PyResult<String> {
        self.with(py, |results| Ok(results.to_html()))
    }

    fn chart(&self, py: Python, metric: &str) -> PyResult<String> {
        self.with(py, |results| results.to_chart(Metric::named(metric)?))
    }
}
