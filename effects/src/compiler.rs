//! Joins the four stages.

use crate::options::Options;
use crate::{Library, Plan, Result, analysis, assembly, expansion, syntax};

/// A stage of the compiler whose result [`Compiler::json`] can show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// The syntax tree, from parsing.
    Ast,
    /// The graph of effects with their arguments bound, from analysis.
    Graph,
    /// The render graph of passes and textures, from expansion.
    Passes,
    /// The [`Plan`], from assembly.
    Plan,
}

/// Turns programs into plans.
#[derive(Clone, Debug)]
pub struct Compiler {
    library: Library,
    size: [u32; 2],
    options: Options,
}

/// Programs and shaders nest, and their walks recurse.
fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    planish_opt::with_stack(64 << 20, work)
}

fn json(value: &impl serde::Serialize) -> String {
    serde_json::to_string_pretty(value).unwrap_or_default() + "\n"
}

impl Compiler {
    /// A compiler of programs that call the effects of `library`. It starts at 512 by 512 pixels,
    /// with optimization, pooling and compute passes on.
    pub fn new(library: Library) -> Self {
        Compiler {
            library,
            size: [512; 2],
            options: Options { optimizes: true, pools: true, has_compute: true, fast_math: true },
        }
    }

    /// Sets the size of the picture in pixels.
    pub fn size(self, width: u32, height: u32) -> Self {
        Self { size: [width, height], ..self }
    }

    /// Whether arguments are baked in, uniform work is hoisted, and passes are dropped and merged.
    pub fn optimize(mut self, optimizes: bool) -> Self {
        self.options.optimizes = optimizes;
        self
    }

    /// Whether textures that are not alive at once share their memory.
    pub fn pool(mut self, pools: bool) -> Self {
        self.options.pools = pools;
        self
    }

    /// Sets whether the device runs compute shaders. If not, each compute pass becomes a fragment
    /// pass.
    pub fn compute(mut self, has_compute: bool) -> Self {
        self.options.has_compute = has_compute;
        self
    }

    /// Sets whether the shaders may be optimized in ways that change rounding. It is on by default.
    pub fn fast_math(mut self, allowed: bool) -> Self {
        self.options.fast_math = allowed;
        self
    }

    fn graph(&self, source: &str) -> Result<analysis::Graph> {
        analysis::analyse(&syntax::parse(source)?, source, &self.library)
    }

    fn passes(&self, source: &str) -> Result<expansion::RenderGraph> {
        expansion::expand(self.graph(source)?, source, self.size, &self.library)
    }

    /// Compiles the text of a program.
    pub fn plan(&self, source: &str) -> Result<Plan> {
        with_stack(|| assembly::assemble(self.passes(source)?, source, self.options))
    }

    /// Runs the stages up to `stage`, and gives what that made as JSON.
    pub fn json(&self, source: &str, stage: Stage) -> Result<String> {
        with_stack(|| match stage {
            Stage::Ast => syntax::parse(source).map(|program| json(&program)),
            Stage::Graph => self.graph(source).map(|graph| json(&graph)),
            Stage::Passes => self.passes(source).map(|passes| json(&passes)),
            Stage::Plan => self.plan(source).map(|plan| json(&plan)),
        })
    }
}
