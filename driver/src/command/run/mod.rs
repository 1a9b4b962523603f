//! The inputs and outputs of `planish run`.

mod job;
mod outputs;
mod pictures;
mod stored;

pub use job::{Constants, JobBuilder, ResourceId};
pub use outputs::{Encoded, OutputPlan};
pub use stored::{inputs_to_json, load_inputs};

use crate::entry;
use planish_ir::spirv::ExecutionModel::Vertex;
use planish_ir::{Error, Module, Result};

/// Puts the entry point to run first, or fails if it is not clear which that is. Of a vertex and a
/// fragment shader in one module, it is the fragment shader.
pub fn choose_entry(module: &mut Module, name: Option<&str>) -> Result<()> {
    if let Some(name) = name {
        entry::keep_named(module, name)?;
    }
    module.entry_points.sort_by_key(|entry| entry.stage == Vertex);
    match &module.entry_points[..] {
        [] => Err(Error::input("the shader has no entry point")),
        [first, second, ..] if first.stage == Vertex || second.stage != Vertex => {
            Err(Error::input("the shader has several entry points")
                .with_help(format!("pick one with --entry: {}", entry::list_names(module))))
        }
        _ => Ok(()),
    }
}
