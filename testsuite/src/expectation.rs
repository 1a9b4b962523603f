//! Shaders that run as one workgroup over one buffer of words, and say what they make of it.

use crate::job::{BUFFER, job_for};
use crate::{Outcome, directives};
use planish::ir::{Scalar, ScalarKind};
use planish::runtime::{Program, SpecId, Specialization};
use planish::{Device, Shader};

const WORD: Scalar = Scalar { kind: ScalarKind::Uint, width: 32 };

/// The words at set 0, binding 0 after a run. An undefined one has no value. The push constants
/// are the same words as the input, and any other resource is filled from them.
pub fn run_words(
    device: &Device,
    shader: &Shader,
    input: &[u32],
    constants: &Specialization,
) -> planish::Result<Vec<Option<u32>>> {
    let program = Program::new(&shader.module, &shader.module.entry_points[0], constants)?;
    let results = device.run(shader, &program, &job_for(&program, input)?)?;
    let word = |(index, &given): (usize, &u32)| match results.memory.get(&BUFFER) {
        Some(data) => data.get(4 * index, WORD).map(|bits| bits as u32),
        None => Some(given),
    };
    Ok(input.iter().enumerate().map(word).collect())
}

/// A result that a shader states for itself, for the buffer at set 0, binding 0.
#[derive(Clone, Debug)]
pub struct Expectation {
    /// The words of the buffer before the run.
    pub input: Vec<u32>,
    /// The specialization constants that are set.
    pub constants: Specialization,
    /// The words that the buffer must hold after it.
    pub output: Vec<u32>,
}

fn word(text: &str) -> Outcome<u32> {
    Ok(planish::runtime::parse_number(WORD, text)? as u32)
}

impl Expectation {
    /// What the `input:`, `expect:`, `specialize:` and `specialized:` comments of a shader state.
    pub fn all(source: &str) -> Outcome<Vec<Expectation>> {
        let line = |key| directives(source, key).next().map(str::split_whitespace);
        let mut chosen = Specialization::new();
        for setting in line("specialize:").into_iter().flatten() {
            let (id, value) = setting.split_once('=').ok_or("`specialize:` takes ID=VALUE")?;
            chosen.insert(SpecId(word(id)?), word(value)?.into());
        }
        let stated = [("expect:", Specialization::new()), ("specialized:", chosen)];
        let stated =
            stated.into_iter().filter_map(|(key, constants)| Some((line(key)?, constants)));
        let expectations = stated.map(|(output, constants)| {
            let input =
                line("input:").ok_or("there is no `input:`")?.map(word).collect::<Outcome<_>>()?;
            Ok(Expectation { input, constants, output: output.map(word).collect::<Outcome<_>>()? })
        });
        expectations.collect()
    }

    /// Runs the shader on `device`, and fails if it gives another result.
    pub fn check(&self, device: &Device, shader: &Shader) -> Outcome {
        let found = run_words(device, shader, &self.input, &self.constants)?;
        match found.iter().zip(&self.output).position(|(&found, &expected)| found != Some(expected))
        {
            None if found.len() == self.output.len() => Ok(()),
            None => Err("the input and the expected output differ in length".into()),
            Some(at) => {
                let found = found[at].map_or("undefined".into(), |word| format!("{word:#x}"));
                Err(format!(
                    "on {}, word {at} is {found} and not {:#x}",
                    device.name(),
                    self.output[at]
                )
                .into())
            }
        }
    }
}
