//! Reads the JSON of an earlier benchmark.

use super::schema::{Contender, FORMAT, Figures, Header, Kind, MAX_REPEATS, Row, Totals};
use planish_frontends::text::decode;
use planish_ir::{Error, ErrorKind, Result};
use serde::Deserialize;
use std::collections::HashMap;
use std::fmt::Display;
use std::path::Path;

#[derive(Debug, Deserialize)]
pub struct Saved {
    #[serde(flatten)]
    pub header: Header,
    pub shaders: Vec<Row>,
}

/// The key that every version of the format has.
#[derive(Deserialize)]
struct Version {
    format: u32,
}

fn malformed(why: impl Display) -> Error {
    Error::input(format!("this is no JSON of `planish bench`: {why}"))
}

impl Saved {
    /// What it returns has a contender, and in each row a result for each contender.
    pub fn read(path: &Path) -> Result<Saved> {
        let bytes = std::fs::read(path).map_err(|error| {
            Error::new(ErrorKind::Io, format!("cannot read the results: {error}"))
        })?;
        let text = decode(&bytes);
        let Version { format } = serde_json::from_str(&text).map_err(malformed)?;
        if !(1..=FORMAT).contains(&format) {
            return Err(Error::input(format!(
                "these results are of format {format}, and this Planish reads 1 to {FORMAT}"
            )));
        }
        let saved: Saved = serde_json::from_str(&text).map_err(malformed)?;
        let contenders = saved.header.pipelines.len();
        if contenders == 0
            || saved.header.repeats > MAX_REPEATS.into()
            || saved.shaders.iter().any(|row| row.results.len() != contenders)
        {
            return Err(malformed("its shaders and its pipelines do not match"));
        }
        Ok(saved)
    }
}

/// The results of an earlier benchmark, to compare a new one with. It holds all its rows in memory.
#[derive(Debug)]
pub struct Baseline {
    contenders: Vec<Contender>,
    gpu: Option<String>,
    rows: HashMap<String, Vec<Option<Figures>>>,
}

impl Baseline {
    /// Reads a file that [`Rows::write_json`](super::Rows::write_json) has written.
    pub fn load(path: impl AsRef<Path>) -> Result<Baseline> {
        let Saved { header, shaders } = Saved::read(path.as_ref())?;
        let rows = shaders.into_iter().map(|row| (row.name, row.results)).collect();
        Ok(Baseline { contenders: header.pipelines, gpu: header.gpu, rows })
    }

    /// Fails if it has estimates for another chip, or from another driver.
    pub(super) fn require_gpu(&self, name: &str) -> Result<()> {
        match &self.gpu {
            Some(saved) if saved != name => Err(Error::input(format!(
                "the baseline's estimates are for {saved}, and not for {name}"
            ))),
            _ => Ok(()),
        }
    }

    /// The indices of the saved pipelines that have one of these names, or else of the first.
    pub(super) fn select(&self, names: &[&str]) -> Vec<usize> {
        let mut selected = Vec::new();
        for (index, saved) in self.contenders.iter().enumerate() {
            if saved.kind == Kind::Pipeline && names.contains(&saved.name.as_str()) {
                selected.push(index);
            }
        }
        if selected.is_empty() { vec![0] } else { selected }
    }

    /// A saved pipeline, as a contender of a new benchmark.
    pub(super) fn contender(&self, index: usize) -> Contender {
        Contender { kind: Kind::Saved, totals: Totals::default(), ..self.contenders[index].clone() }
    }

    /// What a saved pipeline made of a shader.
    pub(super) fn figures(&self, index: usize, shader: &str) -> Option<Figures> {
        self.rows.get(shader)?[index]
    }
}
