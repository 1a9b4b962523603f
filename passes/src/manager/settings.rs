//! The choices of the user that hold for a whole run of a pipeline.

use super::Rule;
use planish_ir::spirv::Decoration;
use planish_ir::{Module, Target, Value, Version};
use std::fmt;

/// What holds for a whole run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// Whether passes may assume finite floats, and change how results round.
    pub fast_math: bool,
    /// Whether resources and specialization constants stay though nothing uses them.
    pub preserve_bindings: bool,
    /// The same, only for the resources that have a binding.
    pub preserve_descriptors: bool,
    /// The same, only for specialization constants.
    pub preserve_spec_constants: bool,
    /// Whether uniforms have been baked in. That implies `preserve_bindings`, so that the host sees no change,
    /// and `unroll<grow=budget>` also writes out the loops that are cheap.
    pub is_baked: bool,
    /// Whether the module is verified after each pass that changed it.
    pub verify_each: bool,
    /// What the output is for: its leaves, its control flow and its costs.
    pub target: Target,
    /// How many copies of loop bodies `unroll-all` may make in one run of a pipeline.
    pub unroll_cap: u32,
    /// Whether `unfuse` takes interpolations apart too.
    pub expand_lerp: bool,
    /// Where the `preshader` pass puts its results. With none, it does nothing.
    pub preshader: Option<PreshaderOptions>,
    /// The rewrite rules that are turned off.
    pub disabled_rules: Vec<&'static Rule>,
    /// How many [steps](crate::Step) of a pipeline run. The rest are left out.
    pub bisect_limit: Option<usize>,
    /// The version of SPIR-V that the module is moved to after the passes, if that is not its own.
    pub output_version: Option<Version>,
}

impl Default for Settings {
    fn default() -> Self {
        Settings {
            fast_math: true,
            preserve_bindings: false,
            preserve_descriptors: false,
            preserve_spec_constants: false,
            is_baked: false,
            verify_each: false,
            target: Target::default(),
            unroll_cap: 4096,
            expand_lerp: false,
            preshader: None,
            disabled_rules: Vec::new(),
            bisect_limit: None,
            output_version: None,
        }
    }
}

impl Settings {
    /// Whether a resource or a specialization constant stays though nothing uses it.
    pub(crate) fn preserves(&self, m: &Module, global: Value) -> bool {
        self.preserve_bindings
            || self.is_baked
            || (self.preserve_descriptors && m.descriptor_slot(global).is_some())
            || (self.preserve_spec_constants && m.has_decoration(global, Decoration::SpecId))
    }
}

/// Where a preshader's results go, and how many there may be.
#[derive(Clone, Copy, Debug)]
pub struct PreshaderOptions {
    pub(crate) binding: Option<[u32; 2]>,
    pub(crate) budget: u32,
}

impl Default for PreshaderOptions {
    fn default() -> Self {
        Self::new()
    }
}

impl PreshaderOptions {
    /// How many bytes of results there may be unless another budget is set.
    pub const BUDGET: u32 = 4096;

    /// Puts the results at the binding after the last of set 0, with the default budget.
    pub fn new() -> Self {
        PreshaderOptions { binding: None, budget: Self::BUDGET }
    }

    /// Puts the results at this set and binding.
    pub fn binding(self, set: u32, binding: u32) -> Self {
        Self { binding: Some([set, binding]), ..self }
    }

    /// The set and the binding, if they were chosen.
    #[doc(hidden)]
    pub fn chosen_binding(&self) -> Option<[u32; 2]> {
        self.binding
    }

    /// How many bytes of results there may be. What does not fit stays in the shader.
    pub fn budget(self, bytes: u32) -> Self {
        Self { budget: bytes, ..self }
    }
}

impl fmt::Display for PreshaderOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "preshader of {} bytes", self.budget)?;
        match self.binding {
            Some([set, binding]) => write!(f, " at {set}:{binding}"),
            None => Ok(()),
        }
    }
}
