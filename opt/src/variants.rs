//! Reads and optimizes a shader once, and then makes its variants.

use crate::optimizer::{Specialization, set_constant};
use crate::steps::no_such_constant;
use crate::{Optimizer, Output, guarded};
use planish_ir::Result;
use planish_passes::{Pipeline, Settings, Uniforms, VariantSource};
use planish_spirv::Shader;
use std::borrow::Cow;

/// The values that make one variant of a [`PreparedShader`].
#[derive(Clone, Debug, Default)]
pub struct Variant {
    pub(crate) specializations: Vec<Specialization>,
    pub(crate) uniforms: Uniforms,
}

impl Variant {
    /// No values. A specialization constant that gets none stays open.
    pub fn new() -> Self {
        Self::default()
    }

    /// Fixes a specialization constant, by its id or its name, as [`Optimizer::specialize`] does.
    pub fn specialize(mut self, constant: impl ToString, value: impl ToString) -> Self {
        set_constant(&mut self.specializations, constant.to_string(), value.to_string());
        self
    }

    /// Bakes a uniform in, as [`Uniforms::set`] does.
    pub fn uniform(self, name: impl ToString, numbers: impl ToString) -> Self {
        Self { uniforms: self.uniforms.set(name, numbers), ..self }
    }
}

/// A shader that has been read, and optimized as far as it can be before its specialization constants and
/// its uniforms are known. Any number of threads may make variants of it at once.
///
/// ```
/// # let text = "entry GLCompute %main \"main\" \n mode %main LocalSize 1, 1, 1
/// #     %lights = spec 1u @SpecId(0) \n fn %main() { \n return \n }";
/// # let words = planish_opt::spirv::write(planish_opt::ir::text::parse(text)?)?;
/// use planish_opt::{Optimizer, Variant};
///
/// let prepared = Optimizer::new().prepare(&words)?;
/// for lights in 1..=4 {
///     let output = prepared.variant(&Variant::new().specialize("lights", lights))?;
///     assert!(output.warnings.is_empty());
/// }
/// # Ok::<(), planish_opt::Error>(())
/// ```
#[derive(Debug)]
pub struct PreparedShader {
    optimizer: Optimizer,
    base: VariantBase,
}

impl Optimizer {
    /// Reads a SPIR-V module for [variants](PreparedShader::variant). They are made with the choices that
    /// this optimizer has now. Its own constants and uniforms hold wherever a variant gives no other value.
    pub fn prepare(&self, words: &[u32]) -> Result<PreparedShader> {
        let base = self.variant_base(self.read_unspecialized(words)?)?;
        Ok(PreparedShader { optimizer: self.clone(), base })
    }

    /// The same for a shader that was read in another way, and has not been specialized.
    #[doc(hidden)]
    pub fn variant_base(&self, shader: Shader) -> Result<VariantBase> {
        guarded(|| VariantBase::new(shader, &self.effective_pipeline(), &self.settings))
    }

    /// What [`Optimizer::specialized`] makes of the shader of `base`, less the code that cannot run.
    #[doc(hidden)]
    pub fn specialized_from(&self, base: &VariantBase) -> Result<Shader> {
        guarded(|| base.shader(&Variant::new(), &self.specializations, &self.uniforms))
    }
}

impl PreparedShader {
    /// The shader with these values, optimized. It computes what [`Optimizer::optimize`] gives for them,
    /// though its words may differ. The time that it takes follows the code that can still run.
    pub fn variant(&self, variant: &Variant) -> Result<Output> {
        let mut optimizer = Cow::Borrowed(&self.optimizer);
        if !variant.uniforms.is_empty() {
            let uniforms = self.optimizer.uniforms.clone().then(&variant.uniforms);
            optimizer = Cow::Owned(self.optimizer.clone().uniforms(uniforms));
        }
        guarded(|| {
            let shader =
                self.base.shader(variant, &optimizer.specializations, &optimizer.uniforms)?;
            optimizer.finish(shader)
        })
    }
}

/// What the variants of a shader start from.
#[derive(Debug)]
pub struct VariantBase {
    source: VariantSource,
    /// What reading has found out. Its module is empty.
    shell: Shader,
}

impl VariantBase {
    pub(crate) fn new(
        mut shader: Shader,
        pipeline: &Pipeline,
        settings: &Settings,
    ) -> Result<Self> {
        let module = std::mem::take(&mut shader.module);
        shader.words = None;
        Ok(VariantBase { source: VariantSource::new(module, pipeline, settings)?, shell: shader })
    }

    /// `defaults` are for the constants that `variant` does not name.
    pub(crate) fn shader(
        &self,
        variant: &Variant,
        defaults: &[Specialization],
        uniforms: &Uniforms,
    ) -> Result<Shader> {
        let own = &variant.specializations;
        let is_open =
            |default: &&Specialization| own.iter().all(|it| it.constant != default.constant);
        let all = own.iter().chain(defaults.iter().filter(is_open));
        let settings: Vec<_> = all.map(Specialization::as_setting).collect();
        let (module, mut missing) = self.source.variant(&settings, uniforms)?;
        // A default finds nothing to set where the variant has named its constant in the other way.
        let is_own = |name: &str| own.iter().any(|it| it.constant == name);
        missing.retain(|name| is_own(name) || !self.source.has_constant(name));
        let mut shader = self.shell.with_module(module);
        shader.warnings.extend(missing.into_iter().map(no_such_constant));
        Ok(shader)
    }
}
