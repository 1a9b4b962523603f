//! Takes a module through the steps: read, run the passes, prepare, encode.

use crate::optimizer::{Destination, Specialization};
use crate::{Optimizer, guarded};
use planish_ir::specialization::Freezing;
use planish_ir::{Error, ErrorKind, Grammar, Module, Result, SideOutput, Writer};
use planish_passes::{Hook, Pipeline, Step, Summary};
use planish_spirv::Shader;
use planish_spirv::internals::Reading;

/// An optimized module.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Output {
    /// The SPIR-V.
    pub words: Vec<u32>,
    /// What was dropped, assumed or left undone.
    pub warnings: Vec<String>,
    /// The SPIR-V of the preshader. There is one exactly when the settings ask for it.
    pub preshader: Option<Vec<u32>>,
    /// The files that passes have made to go beside it.
    pub side_outputs: Vec<SideOutput>,
}

/// Is shown a module after the `prepare` step, which rewrites what the output format cannot say.
pub type AfterPrepare<'w> = &'w mut dyn FnMut(&Module);

/// How the warning about a constant that cannot be specialized starts.
pub const NO_SUCH_CONSTANT: &str = "the shader has no specialization constant";

pub(crate) fn no_such_constant(name: &str) -> String {
    format!("{NO_SUCH_CONSTANT} `{name}`")
}

impl Optimizer {
    /// Optimizes a SPIR-V module.
    pub fn optimize(&self, words: &[u32]) -> Result<Output> {
        guarded(|| self.finish(self.read(words)?))
    }

    /// The steps after the first.
    pub(crate) fn finish(&self, mut shader: Shader) -> Result<Output> {
        self.run(&mut shader, &mut |_| {})?;
        let Shader { mut module, mut warnings, side_outputs, .. } = shader;
        let preshader = match module.preshader.take() {
            Some(preshader) => Some(self.write(*preshader, &mut Vec::new(), &mut |_| {})?),
            None => None,
        };
        let words = self.write(module, &mut warnings, &mut |_| {})?;
        Ok(Output { words, warnings, preshader, side_outputs })
    }

    /// The first step of [`Optimizer::optimize`]: reads a module into the IR.
    pub fn read(&self, words: &[u32]) -> Result<Shader> {
        self.specialized(self.read_unspecialized(words)?)
    }

    pub(crate) fn read_unspecialized(&self, words: &[u32]) -> Result<Shader> {
        let reading = Reading {
            grammar: self.grammar.as_ref(),
            is_before_legalization: self.legalizes(),
            ..Reading::default()
        };
        guarded(|| reading.read(words))
    }

    /// Fixes the constants that were [given values](Optimizer::specialize), in a shader that was
    /// read in another way.
    pub fn specialized(&self, mut shader: Shader) -> Result<Shader> {
        if self.specializations.is_empty() {
            return Ok(shader);
        }
        let settings: Vec<_> =
            self.specializations.iter().map(Specialization::as_setting).collect();
        let module = &mut shader.module;
        let missing = guarded(|| Freezing::of_declarations(module, &settings)?.finish(module))?;
        if missing.len() < settings.len() {
            shader.words = None;
        }
        shader.warnings.extend(missing.into_iter().map(no_such_constant));
        Ok(shader)
    }

    /// The second step: runs the pipeline, and calls `watch` after each pass.
    pub fn run(&self, shader: &mut Shader, watch: &mut dyn FnMut(Step)) -> Result<Summary> {
        shader.words = None;
        let module = &mut shader.module;
        let summary = guarded(|| {
            shader.warnings.extend(self.uniforms.bake(module)?);
            let pipeline = self.effective_pipeline();
            let mut summary = pipeline.run_watched(module, &self.settings, watch)?;
            summary.warnings.extend(missed_hooks(&pipeline));
            if let Some(preshader) = &mut module.preshader {
                self.finish_passes(preshader)?;
            }
            if shader.has_mismatched_types {
                require_no_casts(module)?;
            }
            self.finish_passes(module)?;
            Ok(summary)
        })?;
        shader.warnings.extend_from_slice(&summary.warnings);
        shader.side_outputs.extend_from_slice(&summary.side_outputs);
        Ok(summary)
    }

    /// What follows the last pass. Names go only now, since they tell passes which functions are leaves.
    #[doc(hidden)]
    pub fn finish_passes(&self, module: &mut Module) -> Result<()> {
        module.declare_features();
        if self.strip_debug {
            module.strip_debug();
        }
        match self.destination {
            Destination::SameAsInput => Ok(()),
            Destination::Version(version) => planish_spirv::retarget(module, version),
            Destination::Environment(environment) => {
                planish_spirv::retarget_for(module, environment)
            }
        }
    }

    /// The last step: prepares one module and encodes it as SPIR-V. The target's own writer does
    /// that, where it has the format `spv`.
    pub fn write(
        &self,
        module: Module,
        warnings: &mut Vec<String>,
        watch: AfterPrepare,
    ) -> Result<Vec<u32>> {
        let grammar = module.header.grammar.clone();
        let verified = |words: Vec<u32>| {
            if self.settings.verify_each {
                planish_spirv::verify(&words, grammar.as_deref().unwrap_or(Grammar::built_in()))?;
            }
            Ok(words)
        };
        guarded(|| {
            if let Some((writer, format)) = self.settings.target.own_writer("spv") {
                let bytes = self.write_with(writer, format, module, warnings, watch)?;
                return planish_spirv::words(&bytes)
                    .and_then(verified)
                    .map_err(|error| writer.blame(error));
            }
            let prepared = planish_spirv::prepare(module)?;
            self.finish_prepare(prepared.module(), watch)?;
            verified(prepared.encode()?)
        })
    }

    /// Prepares a module for a target's [own writer](planish_ir::Target::own_writer), which sees no
    /// cascade, and has it write one of its formats.
    pub fn write_with(
        &self,
        writer: &dyn Writer,
        format: usize,
        mut module: Module,
        warnings: &mut Vec<String>,
        watch: AfterPrepare,
    ) -> Result<Vec<u8>> {
        guarded(|| {
            module.lower_cascades();
            if writer.formats().get(format).is_some_and(|name| name == "spv") {
                module.review()?;
                planish_spirv::prepare_for_plain_writer(&mut module);
            }
            self.finish_prepare(&module, watch)?;
            writer.write(module, &self.settings.target, format, warnings)
        })
    }

    /// Ends the `prepare` step of any writer as a pass ends: the module is verified if that was asked
    /// for, and is shown to `watch`.
    pub fn finish_prepare(&self, module: &Module, watch: AfterPrepare) -> Result<()> {
        if self.settings.verify_each {
            planish_ir::verify(module)
                .map_err(|error| error.within(ErrorKind::Verify, "after `prepare`"))?;
        }
        watch(module);
        Ok(())
    }
}

/// Fails if a cast is left that the reader has put between two mismatched pointer types.
pub(crate) fn require_no_casts(m: &Module) -> Result<()> {
    let mut found = None;
    for &function in m.functions() {
        m.walk(m.body(function), &mut |inst| {
            if m.is_logical_cast(inst) {
                found.get_or_insert(inst);
            }
        });
    }
    let Some(cast) = found else { return Ok(()) };
    let error =
        Error::new(ErrorKind::Target, "a pointer is used as one of another type or storage class");
    Err(m.blame(cast, error.with_help("run `legalize-hlsl`")))
}

/// A warning for each hooked pass that a pipeline leaves out. One with no passes only reads and writes.
fn missed_hooks(pipeline: &Pipeline) -> Vec<String> {
    let mut warnings = Vec::new();
    for &hook in Hook::ALL {
        for pass in hook.passes() {
            let is_pass = planish_passes::Pass::find(pass).is_some();
            let is_missing = !pipeline.contains(pass) && !pipeline.leaves_out(pass);
            if is_pass && is_missing && pipeline.pass_count() > 0 {
                let hook = hook.name();
                warnings.push(format!(
                    "the pass `{pass}` did not run, since the pipeline has no `{hook}`"
                ));
            }
        }
    }
    warnings
}
