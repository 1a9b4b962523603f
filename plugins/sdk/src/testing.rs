//! Runs a plugin on IR text, in the test's own process and through the real ABI.
//!
//! `planish opt a.frag --passes '' --emit ir` gives the IR text of a shader.

#![allow(unsafe_code)]

use planish_ir::{Module, text};
use planish_passes::{Pipeline, PreshaderOptions, Settings, find_target};

/// The host's error.
pub type Failure = planish_ir::Error;

/// A host with a plugin loaded. The IR is verified after each pass.
#[derive(Clone, Debug)]
pub struct Harness {
    settings: Settings,
}

/// What came of a run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// IR text, or what a writer wrote.
    pub bytes: Vec<u8>,
    /// What the passes and the writer warned of.
    pub warnings: Vec<String>,
    /// The suffix and the contents of each side output.
    pub side_outputs: Vec<(String, Vec<u8>)>,
}

impl Outcome {
    /// The bytes as text, with any invalid UTF-8 replaced.
    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.bytes).into()
    }
}

/// Loads the plugin of the crate that it is used in, and gives a `Result` of a [`Harness`].
#[macro_export]
#[allow(clippy::crate_in_macro_def)]
macro_rules! harness {
    () => {{
        let register = crate::planish_plugin_register;
        // SAFETY: `plugin!` made the function.
        unsafe { $crate::testing::Harness::new(env!("CARGO_PKG_NAME"), register) }
    }};
}

impl Harness {
    /// # Safety
    /// `register` must keep to the ABI, as the one that [`plugin!`](crate::plugin) makes does.
    #[doc(hidden)]
    pub unsafe fn new(name: &str, register: planish_plugins::Register) -> Result<Self, Failure> {
        // SAFETY: the caller vouches for it.
        unsafe { planish_plugins::load_linked(name, register) }?;
        let mut settings = Settings::default();
        settings.verify_each = true;
        Ok(Harness { settings })
    }

    /// Sets whether passes may change the values that a shader computes.
    pub fn fast_math(mut self, allowed: bool) -> Self {
        self.settings.fast_math = allowed;
        self
    }

    /// Sets the target that [`Harness::run`] runs for.
    pub fn target(mut self, name: &str) -> Result<Self, Failure> {
        self.settings.target = find_target(name)?;
        Ok(self)
    }

    /// Gives the module, and an outcome with no bytes yet.
    fn optimize(
        settings: &Settings,
        passes: &str,
        source: &str,
    ) -> Result<(Module, Outcome), Failure> {
        let mut module = text::parse(source)?;
        let summary = passes.parse::<Pipeline>()?.run(&mut module, settings)?;
        let side_outputs = summary.side_outputs.into_iter();
        let side_outputs =
            side_outputs.map(|output| (output.suffix.into(), output.bytes)).collect();
        Ok((module, Outcome { bytes: Vec::new(), warnings: summary.warnings, side_outputs }))
    }

    /// Runs pipeline text on IR text.
    pub fn run(&self, passes: &str, source: &str) -> Result<Outcome, Failure> {
        let (module, outcome) = Self::optimize(&self.settings, passes, source)?;
        Ok(Outcome { bytes: text::print(&module).into(), ..outcome })
    }

    /// Runs a target's pipeline on IR text, and then its writer of one format.
    pub fn write(&self, target: &str, format: &str, source: &str) -> Result<Outcome, Failure> {
        let mut settings = self.settings.clone();
        settings.target = find_target(target)?;
        settings.preshader = settings.target.has_preshader.then(PreshaderOptions::new);
        let target = &settings.target;
        let no_format = || Failure::input(format!("the target has no format `{format}`"));
        let writer = target.writer.as_ref().ok_or_else(no_format)?;
        let index =
            writer.formats().iter().position(|known| known == format).ok_or_else(no_format)?;
        let (module, mut outcome) = Self::optimize(&settings, &target.pipeline, source)?;
        outcome.bytes = writer.write(module, target, index, &mut outcome.warnings)?;
        Ok(outcome)
    }
}
