//! A module, with what was learned while it was read.

use planish_ir::Module;
use std::path::PathBuf;

/// A module that has been read and verified.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Shader {
    /// The shader in the IR.
    pub module: Module,
    /// What was dropped or assumed on the way.
    pub warnings: Vec<String>,
    /// The SPIR-V that the module was read from, where that is at hand. Whatever changes the module
    /// clears it.
    pub words: Option<Vec<u32>>,
    /// The files that its source included.
    pub includes: Vec<PathBuf>,
    /// The ids of the WGSL overrides that were fixed at their defaults as it was read.
    pub fixed_overrides: Vec<u32>,
}

impl Shader {
    /// A shader of a verified module.
    pub fn new(module: Module) -> Self {
        Shader {
            module,
            warnings: Vec::new(),
            words: None,
            includes: Vec::new(),
            fixed_overrides: Vec::new(),
        }
    }
}
