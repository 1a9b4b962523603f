//! What `planish plugin test` runs, and on what.

use crate::config::Config;
use crate::files;
use planish_ir::{Error, ErrorKind, Result};
use planish_passes::{Pass, targets_from};
use std::path::Path;

/// One way to run a part of a plugin.
pub struct Subject {
    /// The name of the plugin's target, if it is one.
    pub target: Option<String>,
    /// The config with its target.
    pub config: Config,
    /// Its pipeline text.
    pub passes: String,
}

impl Subject {
    /// A pipeline for the config's own target.
    pub fn pipeline(config: &Config, passes: &str) -> Self {
        Subject { target: None, config: config.clone(), passes: passes.into() }
    }
}

/// Each pass of a loaded plugin, on a shader as it is read and as `O` leaves it, and then each target.
pub fn subjects(plugin: &Path, config: &Config) -> Result<Vec<Subject>> {
    // It is known by the name under which it was first loaded.
    let file = plugin.canonicalize().ok();
    let plugins = config.files().map(|(_, path)| path);
    let names = plugins.filter(|path| path.canonicalize().ok() == file).map(Path::to_string_lossy);
    let names: Vec<_> = names.collect();
    let mut subjects = Vec::new();
    for pass in Pass::all() {
        if names.iter().any(|name| pass.source() == Some(name)) {
            subjects.push(Subject::pipeline(config, pass.name()));
            subjects.push(Subject::pipeline(config, &format!("O,{}", pass.name())));
        }
    }
    let mut targets = names.iter().map(|name| targets_from(name));
    for target in targets.find(|targets| !targets.is_empty()).unwrap_or_default() {
        subjects.push(Subject {
            target: Some(target.name.to_string()),
            config: config.clone().with_target(&target.name)?,
            passes: target.pipeline.to_string(),
        });
    }
    Ok(subjects)
}

/// Writes the programs of `count` seeds into a folder, each named for its seed.
pub fn write_programs(folder: &Path, first_seed: u64, count: u32) -> Result<()> {
    for seed in (0..count).map(|offset| first_seed.wrapping_add(offset.into())) {
        let words = planish_spirv::write(planish_generator::portable_program(seed))?;
        files::write(&folder.join(format!("seed-{seed}.spv")), &planish_spirv::bytes(&words))?;
    }
    Ok(())
}

/// Whether an error says that the target cannot express a shader, which is no fault of a plugin.
pub fn is_refusal(error: &Error) -> bool {
    use ErrorKind::*;
    matches!(error.kind(), Target | UnboundedLoop | UnrollCap | NotALeaf | GuardedEffect)
}
