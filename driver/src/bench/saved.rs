//! Reads the JSON of an earlier benchmark.

use super::schema::{FORMAT, Header, MAX_REPEATS, Row};
use planish_frontends::text::decode;
use planish_ir::{Error, ErrorKind, Result};
use serde::Deserialize;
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
    pub fn read(path: &Path) -> Result<Saved> {
        let bytes = std::fs::read(path).map_err(|error| {
            Error::new(ErrorKind::Io, format!("cannot read the results: {error}"))
        })?;
        Saved::parse(&decode(&bytes))
    }

    /// What it returns has a contender, and in each row a result for each contender.
    pub fn parse(text: &str) -> Result<Saved> {
        let Version { format } = serde_json::from_str(text).map_err(malformed)?;
        if !(1..=FORMAT).contains(&format) {
            return Err(Error::input(format!(
                "these results are of format {format}, and this Planish reads 1 to {FORMAT}"
            )));
        }
        let mut saved: Saved = serde_json::from_str(text).map_err(malformed)?;
        let contenders = saved.header.pipelines.len();
        let fits = |row: &Row| {
            row.results.len() == contenders && [0, contenders].contains(&row.details.len())
        };
        if contenders == 0
            || saved.header.repeats > MAX_REPEATS.into()
            || !saved.shaders.iter().all(fits)
        {
            return Err(malformed("its shaders and its pipelines do not match"));
        }
        saved.header.make_names_distinct();
        Ok(saved)
    }
}
