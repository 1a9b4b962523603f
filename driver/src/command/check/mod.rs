//! The work of `planish check` on files.

mod tally;

pub use tally::Tally;

use crate::batch::layout::{Destination, remove_old_outputs};
use crate::batch::overwrite::{Outputs, OverwriteGuard};
use crate::batch::{Input, Warnings, preshader};
use crate::check::{Checker, Report};
use crate::entry;
use crate::optimizer::Optimizer;
use planish_frontends::Shader;
use planish_ir::Result;
use std::path::{Path, PathBuf};

/// The extensions that `planish opt` may have added to the name of an input.
const OUTPUT_EXTENSIONS: [&str; 7] = ["spv", "spvasm", "pir", "wgsl", "glsl", "hlsl", "c"];

/// What is the same for every input of a check.
pub struct FileChecker<'c> {
    /// The optimizer that is checked, which also reads the shaders.
    pub optimizer: &'c Optimizer,
    /// A shader or a mirroring folder to compare with, in place of running the pipeline.
    pub against: Option<&'c Path>,
    /// Where preshaders are written, or with `against` where they are read.
    pub preshaders: Option<Destination<'c>>,
    /// The only entry point to check.
    pub entry: Option<&'c str>,
    /// Whether a warning fails a shader.
    pub warnings: Warnings,
}

impl FileChecker<'_> {
    /// The files that the check will write. Those that an earlier run wrote are taken out of `inputs`.
    pub fn outputs(&self, inputs: &mut Vec<Input>) -> Result<Outputs> {
        let mut outputs = Outputs::default();
        if let (Some(preshaders), None) = (self.preshaders, self.against) {
            remove_old_outputs(inputs, |input| vec![preshaders.preshader_of(input)]);
            for input in inputs {
                preshader::declare(&mut outputs, &preshaders.preshader_of(input), input)?;
            }
        }
        Ok(outputs)
    }

    /// Checks each entry point of one input.
    pub fn check(
        &self,
        input: &Input,
        checker: &Checker,
        guard: &OverwriteGuard,
    ) -> Result<Vec<Report>> {
        let source = input.read()?;
        let mut shader = guard.read(self.optimizer, input, &source)?;
        if let Some(name) = self.entry {
            entry::keep_named(&mut shader.module, name)?;
        }
        if let Some(against) = self.against {
            self.warnings.check(&shader.warnings)?;
            return checker.compare(&shader, &self.read_counterpart(against, input)?);
        }
        let optimizer = self.optimizer;
        let locate = |error| optimizer.locate(error, &source, input.path());
        if self.warnings == Warnings::Deny {
            let mut copy = shader.clone();
            optimizer.run(&mut copy, &mut |_| {}).map_err(locate)?;
            self.warnings.check(&optimizer.output(copy).map_err(locate)?.warnings)?;
        }
        if let Some(preshaders) = self.preshaders
            && let Some(hoisted) = optimizer.compile(&source, input.path())?.preshader
        {
            preshader::write(&preshaders.preshader_of(input), &hoisted)?;
        }
        checker.check(&shader).map_err(locate)
    }

    fn read_counterpart(&self, against: &Path, input: &Input) -> Result<Shader> {
        let file = Input::file(counterpart(against, input));
        let mut shader =
            self.read(&file).map_err(|error| error.clone().within(error.kind(), file.name()))?;
        if let Some(preshaders) = self.preshaders {
            preshader::attach(&mut shader, &preshaders.preshader_of(input))?;
        }
        Ok(shader)
    }

    fn read(&self, file: &Input) -> Result<Shader> {
        let shader = self.optimizer.read(&file.read()?, file.path())?;
        self.warnings.check(&shader.warnings)?;
        Ok(shader)
    }
}

/// The file under `against` that `planish opt` would have written for `input`, or that has its name.
fn counterpart(against: &Path, input: &Input) -> PathBuf {
    if !against.is_dir() {
        return against.into();
    }
    let same_name = against.join(input.relative_path());
    let written = OUTPUT_EXTENSIONS.map(|extension| same_name.with_added_extension(extension));
    written.into_iter().find(|file| file.exists()).unwrap_or(same_name)
}
