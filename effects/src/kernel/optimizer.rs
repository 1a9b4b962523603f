//! Runs pipelines of passes on kernels.

use super::zeros;
use crate::Result;
use planish_ir::{HashMap, Module};
use planish_passes::{Pipeline, PreshaderOptions, Settings};

/// Enough to see through calls and variables, and no more.
const SIMPLIFY: &str =
    "inline<hints=ignore>,repeat(sroa,promote,fold,simplify-flow,cse,dce),compact";
const OPTIMIZE: &str = "O,preshader,dce";

/// The iterations of a pass have the same module, so this memoizes each result.
pub struct KernelOptimizer {
    settings: Settings,
    /// By the pipeline, and by the text of the preshader's options and of the input.
    cache: HashMap<(&'static str, String), Module>,
}

impl KernelOptimizer {
    pub fn new(fast_math: bool) -> Self {
        let mut settings = Settings::default();
        settings.fast_math = fast_math;
        KernelOptimizer { settings, cache: HashMap::default() }
    }

    /// Inlines and folds a module, so that its texture coordinates can be analysed.
    pub fn simplify(&mut self, module: &mut Module) -> Result<()> {
        self.run(module, SIMPLIFY, None)
    }

    /// Optimizes a module fully, and hoists its uniform work. The preshader's results get
    /// `free_binding` of set 0.
    pub fn optimize(&mut self, module: &mut Module, free_binding: u32) -> Result<()> {
        self.run(module, OPTIMIZE, Some(PreshaderOptions::new().binding(0, free_binding)))
    }

    fn run(
        &mut self,
        module: &mut Module,
        passes: &'static str,
        preshader: Option<PreshaderOptions>,
    ) -> Result<()> {
        module.resolve_aliases();
        planish_ir::verify(module)?;
        let key = (passes, format!("{preshader:?}{}", planish_ir::text::print(module)));
        if let Some(cached) = self.cache.get(&key) {
            *module = cached.clone();
            return Ok(());
        }
        self.settings.preshader = preshader;
        passes.parse::<Pipeline>()?.run(module, &self.settings)?;
        zeros::remove_zero_divisors(module);
        self.cache.insert(key, module.clone());
        Ok(())
    }
}
