//! Picks among the entry points of a shader.

use planish_ir::{Error, Module, Result};

/// Keeps only the entry points that have `name`. It is an error if there is none.
pub fn keep_named(module: &mut Module, name: &str) -> Result<()> {
    if !module.entry_points.iter().any(|entry| entry.name == name) {
        let error = Error::input(format!("the shader has no entry point `{name}`"));
        return Err(error.with_help(format!("it has: {}", list_names(module))));
    }
    module.retain_entry_points(|entry| entry.name == name);
    Ok(())
}

/// The names of the entry points, with commas between them.
pub fn list_names(module: &Module) -> String {
    let names: Vec<&str> = module.entry_points.iter().map(|entry| entry.name.as_str()).collect();
    names.join(", ")
}
