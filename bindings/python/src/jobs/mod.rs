//! The work on one batch of shaders. A job is set up from JSON, in this process or on a worker of a
//! cluster, and then runs any number of batches. A bad shader fails alone.

pub mod bench;
pub mod check;
pub mod optimize;
pub mod stats;
pub mod tune;

use planish::batch::{Batch, Input};
use planish::{Error, ErrorKind, Result};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use std::num::NonZeroUsize;
use std::path::PathBuf;

/// `Shader` of `_shaders.py`.
#[derive(FromPyObject)]
pub struct Sent {
    path: PathBuf,
    name: String,
    data: Option<PyBackedBytes>,
    error: Option<String>,
}

/// Each input has the name of its shader for its relative path.
fn inputs(shaders: &[Sent]) -> Vec<Input> {
    let input = |shader: &Sent| {
        let contents = match &shader.error {
            Some(message) => Some(Err(Error::new(ErrorKind::Io, message))),
            None => shader.data.as_ref().map(|data| Ok(data.to_vec())),
        };
        Input::sent(shader.path.clone(), shader.name.clone().into(), contents)
    };
    shaders.iter().map(input).collect()
}

fn name_of(input: &Input) -> String {
    input.relative_path().display().to_string()
}

/// With no number, there is a thread for each core.
fn batch(threads: Option<NonZeroUsize>) -> Batch {
    threads.map_or(Batch::new(), |threads| Batch::new().threads(threads))
}

/// The outcome of `work` for each shader, in order.
fn for_each<T: Send>(
    shaders: &[Sent],
    threads: Option<NonZeroUsize>,
    work: impl Fn(&Input) -> Result<T> + Sync,
) -> Result<Vec<Answer<T>>> {
    let results = batch(threads).run(&inputs(shaders), |input, _| work(input), |_| {})?;
    Ok(results.into_iter().map(|result| result.map_err(|error| error.to_string())).collect())
}

/// What a job has made of one shader, or why it failed. In JSON it is `{"Ok": …}` or `{"Err": "…"}`.
pub type Answer<T> = std::result::Result<T, String>;
