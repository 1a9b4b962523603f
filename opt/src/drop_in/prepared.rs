//! The prepared form of a shader, for the C library.

use super::{Action, DropIn, Outcome, Reporter};
use crate::{Variant, VariantBase, guarded};
use planish_ir::Result;
use planish_passes::Pipeline;

/// What [`PreparedShader`](crate::PreparedShader) is to an [`Optimizer`](crate::Optimizer).
#[derive(Debug)]
pub struct PreparedDropIn {
    drop_in: DropIn,
    base: VariantBase,
}

impl DropIn {
    /// Checks a module, and does the work that no variant of it changes.
    pub fn prepare(&self, words: &[u32]) -> Result<PreparedDropIn> {
        guarded(|| {
            let shader = self.read(words)?;
            let first_passes = match self.actions.first() {
                Some(Action::Passes(pipeline)) if !shader.has_mismatched_types => pipeline,
                _ => &Pipeline::default(),
            };
            let base = VariantBase::new(shader, first_passes, &self.options.settings)?;
            Ok(PreparedDropIn { drop_in: self.clone(), base })
        })
    }
}

impl PreparedDropIn {
    /// Does the actions on the shader with these values.
    pub fn variant(&self, variant: &Variant, report: Reporter) -> Result<Outcome> {
        guarded(|| {
            let drop_in = &self.drop_in;
            let defaults = drop_in.specializer.as_ref().map_or(&[][..], |it| &it.specializations);
            let mut shader = self.base.shader(variant, defaults, &variant.uniforms)?;
            shader.warnings.extend(variant.uniforms.bake(&mut shader.module)?);
            let mut options = drop_in.options.clone();
            options.settings.is_baked = !variant.uniforms.is_empty();
            drop_in.rewrite(shader, &options, report)
        })
    }
}
