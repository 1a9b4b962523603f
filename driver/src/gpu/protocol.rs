//! What a worker is told and what it answers: one line of JSON for each message.

use planish_ir::{EntryPoint, Error, ErrorKind};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The command of `planish` that is a worker.
pub const COMMAND: &str = "stats-worker";

/// Starts each answer, since a driver or a layer may print to standard output too. It has the version, so
/// a worker of another is not understood by mistake.
pub const MARK: &str = concat!("planish ", env!("CARGO_PKG_VERSION"), ": ");

#[derive(Serialize, Deserialize)]
pub struct Request {
    /// The stages of one pipeline.
    pub stages: Vec<StageRequest>,
    pub with_assembly: bool,
}

#[derive(Serialize, Deserialize)]
pub struct StageRequest {
    pub words: Vec<u32>,
    /// The name of the entry point.
    pub entry: String,
    /// The number of its execution model.
    pub model: u32,
}

impl StageRequest {
    pub fn new(words: &[u32], entry: &EntryPoint) -> Self {
        StageRequest { words: words.into(), entry: entry.name.clone(), model: entry.stage as u32 }
    }
}

#[derive(Serialize, Deserialize)]
pub struct Compiled {
    pub statistics: BTreeMap<String, u64>,
    pub assembly: Option<String>,
}

#[derive(Serialize, Deserialize)]
pub enum Answer {
    /// The first answer, which comes unasked. It names the driver.
    Ready(String),
    /// One for each stage of the request.
    Compiled(Vec<Compiled>),
    /// The shader was not given to the driver, or no driver was opened.
    Unsupported { message: String, help: Option<String> },
    /// The driver failed.
    Failed(String),
}

impl From<Error> for Answer {
    fn from(error: Error) -> Self {
        let message = error.message().into();
        match error.kind() {
            ErrorKind::Device => Answer::Failed(message),
            _ => Answer::Unsupported { message, help: error.help().map(Into::into) },
        }
    }
}
