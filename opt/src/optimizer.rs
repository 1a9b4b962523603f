//! The choices that an optimizer holds.

use planish_ir::specialization::Setting;
use planish_ir::{Environment, Grammar, Result, Target, Version};
use planish_passes::{Pipeline, PreshaderOptions, Rule, Settings, Uniforms};
use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

/// What to do to a SPIR-V module. One optimizer serves any number of modules and threads.
#[derive(Clone, Debug)]
pub struct Optimizer {
    pipeline: Pipeline,
    /// Whether the pipeline is the user's, and not the target's.
    is_chosen: bool,
    pub(crate) settings: Settings,
    /// The same as the pipeline restricts them, if it does. A change to either clears this.
    restricted: OnceLock<Option<Settings>>,
    pub(crate) specializations: Vec<Specialization>,
    pub(crate) uniforms: Uniforms,
    pub(crate) destination: Destination,
    pub(crate) grammar: Option<Arc<Grammar>>,
    pub(crate) strip_debug: bool,
}

/// A specialization constant to fix, as the user has spelled it.
#[derive(Clone, Debug)]
pub(crate) struct Specialization {
    /// Its id or its name.
    pub constant: String,
    pub value: String,
}

impl Specialization {
    pub fn as_setting(&self) -> Setting<'_> {
        Setting { name: &self.constant, text: &self.value }
    }
}

/// Adds a value to `list`, in place of any that was given for the same spelling.
pub(crate) fn set_constant(list: &mut Vec<Specialization>, constant: String, value: String) {
    list.retain(|earlier| earlier.constant != constant);
    list.push(Specialization { constant, value });
}

/// Where the output must be valid.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Destination {
    SameAsInput,
    Version(Version),
    Environment(Environment),
}

impl Default for Optimizer {
    fn default() -> Self {
        Self::new()
    }
}

impl Optimizer {
    /// Optimizes for speed, with fast math, as `planish opt` does with no flags.
    pub fn new() -> Self {
        Optimizer {
            pipeline: Pipeline::for_speed(),
            is_chosen: false,
            settings: Settings::default(),
            restricted: OnceLock::new(),
            specializations: Vec::new(),
            uniforms: Uniforms::new(),
            destination: Destination::SameAsInput,
            grammar: None,
            strip_debug: false,
        }
    }

    /// Runs this pipeline in place of the target's.
    pub fn pipeline(self, pipeline: Pipeline) -> Self {
        Self { pipeline, is_chosen: true, restricted: OnceLock::new(), ..self }
    }

    /// Takes the pipeline from text, such as `Os` or `inline,repeat(fold,dce)`.
    pub fn passes(self, text: &str) -> Result<Self> {
        Ok(self.pipeline(text.parse()?))
    }

    /// What the output is for. Its pipeline runs, unless another is given.
    pub fn target(mut self, target: Target) -> Result<Self> {
        if !self.is_chosen {
            self.pipeline = target.pipeline.parse()?;
        }
        if target.has_preshader && self.settings.preshader.is_none() {
            self.settings_mut().preshader = Some(PreshaderOptions::new());
        }
        self.settings_mut().target = target;
        Ok(self)
    }

    /// Whether passes may assume finite floats, and change how results round.
    pub fn fast_math(mut self, allowed: bool) -> Self {
        self.settings_mut().fast_math = allowed;
        self
    }

    /// Whether resources and specialization constants stay though nothing uses them.
    pub fn preserve_bindings(mut self, preserve: bool) -> Self {
        self.settings_mut().preserve_bindings = preserve;
        self
    }

    /// Fixes a specialization constant, by its id or its name, as each module is read.
    pub fn specialize(mut self, constant: impl ToString, value: impl ToString) -> Self {
        set_constant(&mut self.specializations, constant.to_string(), value.to_string());
        self
    }

    /// Bakes these uniforms in before the passes run, in place of any that were given earlier. Every
    /// resource then stays declared, with its layout.
    pub fn uniforms(mut self, uniforms: Uniforms) -> Self {
        self.settings_mut().is_baked = !uniforms.is_empty();
        Self { uniforms, ..self }
    }

    /// The uniforms that are baked in.
    pub fn baked_uniforms(&self) -> &Uniforms {
        &self.uniforms
    }

    /// Turns one rewrite rule off.
    pub fn disable_rule(mut self, rule: &'static Rule) -> Self {
        self.settings_mut().disabled_rules.push(rule);
        self
    }

    /// Whether the IR is verified after each pass and after `prepare`, and the words once they are
    /// written.
    pub fn verify_each(mut self, verify: bool) -> Self {
        self.settings_mut().verify_each = verify;
        self
    }

    /// Whether names and source lines are dropped.
    pub fn strip_debug(self, strip_debug: bool) -> Self {
        Self { strip_debug, ..self }
    }

    /// The SPIR-V version of the output, in place of the input's.
    pub fn target_env(mut self, version: Version) -> Self {
        self.settings_mut().output_version = Some(version);
        Self { destination: Destination::Version(version), ..self }
    }

    /// Where the output must be valid, such as `vulkan1.1`. It gets the newest SPIR-V of that
    /// environment.
    pub fn environment(mut self, environment: Environment) -> Self {
        self.settings_mut().output_version = Some(environment.version());
        Self { destination: Destination::Environment(environment), ..self }
    }

    /// Reads SPIR-V by a grammar that is newer than the built-in one.
    pub fn grammar(self, grammar: impl Into<Arc<Grammar>>) -> Self {
        Self { grammar: Some(grammar.into()), ..self }
    }

    /// What the passes are told. It lacks the rules and the fast math that the pipeline leaves out.
    pub fn settings(&self) -> &Settings {
        let restricted =
            self.restricted.get_or_init(|| match self.pipeline.restrict(&self.settings) {
                Cow::Owned(restricted) => Some(restricted),
                Cow::Borrowed(_) => None,
            });
        restricted.as_ref().unwrap_or(&self.settings)
    }

    /// The settings that were given, to set what has no method here, such as a preshader or the unroll cap.
    pub fn settings_mut(&mut self) -> &mut Settings {
        self.restricted.take();
        &mut self.settings
    }

    /// The choices that decide its output or its time, in words, apart from the pipeline. After the
    /// target and fast math, only those are named that differ from the default.
    #[doc(hidden)]
    pub fn describe(&self) -> String {
        crate::description::of(self)
    }

    /// Whether the pipeline mends the mismatched types of HLSL, so that the input may have them.
    #[doc(hidden)]
    pub fn legalizes(&self) -> bool {
        self.pipeline.contains("fix-storage-class")
    }

    /// The passes that will run. Where a preshader is asked for, one of them makes it. A plugin's pass
    /// that runs once is among them once.
    pub fn effective_pipeline(&self) -> Cow<'_, Pipeline> {
        let pipeline = match self.pipeline.with_single_runs() {
            Some(single) => Cow::Owned(single),
            None => Cow::Borrowed(&self.pipeline),
        };
        if self.settings.preshader.is_some() {
            Cow::Owned(pipeline.into_owned().with_preshader())
        } else {
            pipeline
        }
    }
}
