//! Makes many variants of one module, each from values for its specialization constants and its uniforms.
//!
//! What a pipeline does whatever those values are is done once (`ahead`). A variant then starts as a copy
//! of the declarations alone. The values are put in, and only the code that can still run is copied (`prune`).
//! The whole pipeline runs on that.

mod ahead;
mod prune;

use crate::analysis::FloatMode;
use crate::bake::BakedBlocks;
use crate::{Pipeline, Settings, Uniforms};
use planish_ir::specialization::{self, Freezing, Setting};
use planish_ir::{Module, Result, Template};

/// A module that has been optimized as far as it can be before its constants are known. Any number of
/// threads may make variants of it at once.
#[derive(Debug)]
pub struct VariantSource {
    form: Form,
    floats: FloatMode,
}

#[derive(Debug)]
enum Form {
    Template(Box<Template>),
    /// One that cannot be a template. Each variant starts as a clone of all of it.
    Whole(Box<Module>),
}

impl VariantSource {
    /// For variants that `pipeline` will run on, with `settings`.
    pub fn new(mut module: Module, pipeline: &Pipeline, settings: &Settings) -> Result<Self> {
        ahead::run(&mut module, pipeline, settings)?;
        let floats = FloatMode::of(&module, pipeline.restrict(settings).fast_math);
        let form = match Template::new(module) {
            Ok(template) => Form::Template(Box::new(template)),
            Err(module) => Form::Whole(module),
        };
        Ok(VariantSource { form, floats })
    }

    /// Whether a specialization constant has this id or name.
    pub fn has_constant(&self, name: &str) -> bool {
        let module = match &self.form {
            Form::Template(template) => template.original(),
            Form::Whole(module) => module,
        };
        specialization::has_constant(module, name)
    }

    /// The module with `constants` fixed, and the names among those that it lacks. The code that `uniforms`
    /// rule out is gone too, but they are still to be [baked](Uniforms::bake).
    pub fn variant<'s>(
        &self,
        constants: &[Setting<'s>],
        uniforms: &Uniforms,
    ) -> Result<(Module, Vec<&'s str>)> {
        let template = match &self.form {
            Form::Template(template) => template,
            Form::Whole(module) => {
                let mut module = Module::clone(module);
                let missing =
                    Freezing::of_declarations(&mut module, constants)?.finish(&mut module)?;
                return Ok((module, missing));
            }
        };
        let mut instance = template.instantiate();
        let freezing = Freezing::of_declarations(&mut instance.module, constants)?;
        instance.follow_replaced_globals();
        let scalars = uniforms.find_in(&instance.module)?.scalars;
        let baked = BakedBlocks::new(&mut instance.module, &scalars);
        let mut module = prune::copy_live_code(instance, &baked, self.floats);
        let missing = freezing.finish(&mut module)?;
        Ok((module, missing))
    }
}
