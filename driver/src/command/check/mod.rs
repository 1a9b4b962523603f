//! The work of `planish check` on files.

mod json;
mod tally;

pub use json::report_json;
pub use tally::{Demands, Tally, describe_difference};

use crate::batch::layout::{Destination, remove_old_outputs};
use crate::batch::overwrite::{Outputs, OverwriteGuard};
use crate::batch::{Input, Warnings, preshader};
use crate::check::{Checker, Report, Verdict};
use crate::command::run::inputs_to_json;
use crate::optimizer::Optimizer;
use crate::{entry, files};
use planish_frontends::Shader;
use planish_ir::{Module, Result};
use planish_runtime::Inputs;
use std::path::{Path, PathBuf};

/// The extensions that `planish opt` may have added to the name of an input.
const OUTPUT_EXTENSIONS: [&str; 7] = ["spv", "spvasm", "pir", "wgsl", "glsl", "hlsl", "c"];

/// Makes the trials that the user asks for, for a module and the name of its file.
pub type GivenInputs<'g> = &'g (dyn Fn(&Module, &str) -> Result<Vec<Inputs>> + Sync);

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
    /// The user's own trials.
    pub given: GivenInputs<'c>,
    /// The folder for the inputs on which shaders differ.
    pub saved_inputs: Option<&'c Path>,
}

impl FileChecker<'_> {
    /// The files that the check will write. Those that an earlier run wrote are taken out of `inputs`.
    pub fn outputs(&self, inputs: &mut Vec<Input>) -> Result<Outputs> {
        let mut outputs = Outputs::default();
        if let (Some(preshaders), None) = (self.preshaders, self.against) {
            remove_old_outputs(inputs, |input| vec![preshaders.preshader_of(input)]);
            for input in inputs.iter() {
                preshader::declare(&mut outputs, &preshaders.preshader_of(input), input)?;
            }
        }
        for input in inputs {
            outputs
                .add(&format!("the saved inputs of {}", input.name()), self.inputs_file(input))?;
        }
        Ok(outputs)
    }

    /// The files that `inputs` are compared with.
    pub fn counterparts(&self, inputs: &[Input]) -> Vec<Input> {
        let Some(against) = self.against else { return Vec::new() };
        inputs.iter().map(|input| Input::file(counterpart(against, input))).collect()
    }

    fn inputs_file(&self, input: &Input) -> Option<PathBuf> {
        Some(self.saved_inputs?.join(input.relative_path()).with_added_extension("inputs.json"))
    }

    /// Checks each entry point of one input.
    pub fn check(
        &self,
        input: &Input,
        checker: &Checker,
        guard: &OverwriteGuard,
    ) -> Result<Vec<Report>> {
        let reports = self.reports(input, checker, guard)?;
        let first_difference = reports.iter().find_map(|report| match &report.verdict {
            Verdict::Different(difference) => Some(difference),
            _ => None,
        });
        if let Some((file, difference)) = self.inputs_file(input).zip(first_difference) {
            files::write(&file, inputs_to_json(&difference.given).as_bytes())?;
        }
        Ok(reports)
    }

    fn reports(
        &self,
        input: &Input,
        checker: &Checker,
        guard: &OverwriteGuard,
    ) -> Result<Vec<Report>> {
        let source = input.read()?;
        let mut shader = guard.read(&self.optimizer.with_source_lines(), input, &source)?;
        if let Some(name) = self.entry {
            entry::keep_named(&mut shader.module, name)?;
        }
        let mut checker = checker.clone();
        for inputs in (self.given)(&shader.module, &input.name())? {
            checker = checker.with_inputs(inputs);
        }
        if let Some(against) = self.against {
            // No pipeline runs, so this is where a wrong name is found.
            let missing = self.optimizer.baked_uniforms().bake(&mut shader.module.clone())?;
            self.warnings.check(&[&shader.warnings[..], &missing].concat())?;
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
