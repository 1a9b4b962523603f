//! A module, with what was learned while it was read.

use planish_ir::{Module, SideOutput, Value};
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
    /// The files that passes have made to go beside it.
    pub side_outputs: Vec<SideOutput>,
    /// Whether the input had types that differ as they do in HLSL before legalization.
    #[doc(hidden)]
    pub has_mismatched_types: bool,
    /// What was given a place in this stage alone.
    #[doc(hidden)]
    pub numbered: Numbered,
    /// The module before the passes, if the one that made it invalid may have to be found.
    #[doc(hidden)]
    pub before_passes: Option<Box<Module>>,
}

/// The locations and the bindings that OpenGL-style source leaves to the linker.
#[derive(Clone, Debug, Default)]
pub struct Numbered {
    /// The ports and the resources that have one.
    pub variables: Vec<Value>,
    /// The shader's warnings about them, which no longer hold once it is linked.
    pub warnings: Vec<String>,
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
            side_outputs: Vec::new(),
            has_mismatched_types: false,
            numbered: Numbered::default(),
            before_passes: None,
        }
    }

    /// A shader of another form of the same module, with what was learned while this one was read.
    #[doc(hidden)]
    pub fn with_module(&self, module: Module) -> Self {
        Shader {
            warnings: self.warnings.clone(),
            includes: self.includes.clone(),
            fixed_overrides: self.fixed_overrides.clone(),
            has_mismatched_types: self.has_mismatched_types,
            ..Shader::new(module)
        }
    }
}
