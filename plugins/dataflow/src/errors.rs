//! The errors for what a graph cannot express.

use planish_sdk::Error;

pub fn lacks(what: &str) -> Error {
    Error::new(format!("a dataflow graph has no {what}"))
}

pub fn no_flow() -> Error {
    lacks("control flow").help("end the pipeline with `flatten`")
}
