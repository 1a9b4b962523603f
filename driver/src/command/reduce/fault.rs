//! What a reduction must keep, and the test of whether a shader still has it.

use super::Case;
use crate::check::{Checker, Difference, Report, Symptom, Verdict};
use crate::files;
use planish_frontends::Shader;
use planish_ir::{Error, ErrorKind, Result};
use planish_opt::guarded;
use planish_passes::Pipeline;
use planish_runtime::{Binding, Inputs};
use std::mem::discriminant;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;
use wait_timeout::ChildExt;

/// The fault that a shader shows.
pub enum Fault {
    /// The pipeline changes what it computes.
    Difference(Box<Difference>),
    /// The pipeline fails on it.
    Error(Error),
    /// The validator rejects the output.
    Invalid(Error),
    /// The user's own command succeeds on it.
    Test(Test),
}

impl Fault {
    /// The first fault that a whole check finds. Invalid output goes before a difference.
    pub fn find(checker: &Checker, shader: &Shader) -> Result<Fault> {
        let mut fault = Fault::as_checked(checker, shader)?;
        if let Fault::Difference(difference) = &mut fault {
            shorten_buffers(difference, checker, shader)?;
        }
        Ok(fault)
    }

    fn as_checked(checker: &Checker, shader: &Shader) -> Result<Fault> {
        if let Err(error) = guarded(|| checker.optimized(shader)) {
            return Ok(Fault::Error(error));
        }
        if let Err(error) = guarded(|| validating(checker).optimized(shader)) {
            return if error.kind() == ErrorKind::Missing {
                Err(error)
            } else {
                Ok(Fault::Invalid(error))
            };
        }
        first_difference(checker.check(shader)?).map(Fault::Difference).ok_or_else(|| {
            Error::input("there is nothing to reduce: the pipeline shows no fault on this shader")
                .with_help(
                    "give the flags under which `planish check` fails, or a command to --test",
                )
        })
    }

    /// The fault as a reduced case shows it. A difference also gives its inputs, if `checker` does
    /// not find it without them.
    pub fn in_reduced(&self, case: &Case, checker: &Checker) -> Result<(Fault, Option<Inputs>)> {
        let checker = with_pipeline(checker, &case.pipeline).given(Vec::new());
        match (Fault::as_checked(&checker, &case.shader), self) {
            (Err(_), Fault::Difference(known)) => {
                let found =
                    Fault::as_checked(&checker.given(vec![known.given.clone()]), &case.shader)?;
                Ok((found, Some(known.given.clone())))
            }
            (found, _) => Ok((found?, None)),
        }
    }

    /// Whether another case shows the same fault.
    pub(super) fn is_in(&self, case: &Case, checker: &Checker) -> Result<bool> {
        let checker = with_pipeline(checker, &case.pipeline);
        let optimize = |checker: &Checker| guarded(|| checker.optimized(&case.shader));
        Ok(match self {
            Fault::Difference(known) => optimize(&checker)
                .is_ok_and(|after| shows(known, &checker, [&case.shader, &after], &known.given)),
            Fault::Error(known) => {
                optimize(&checker).is_err_and(|found| is_same_error(known, &found))
            }
            Fault::Invalid(known) => {
                optimize(&validating(&checker)).is_err_and(|found| is_same_error(known, &found))
            }
            Fault::Test(test) => test.succeeds(case)?,
        })
    }
}

/// Whether two shaders differ on `inputs` in the way that is `known`.
fn shows(
    known: &Difference,
    checker: &Checker,
    [before, after]: [&Shader; 2],
    inputs: &Inputs,
) -> bool {
    let found = guarded(|| Ok(checker.symptoms(before, after, inputs))).unwrap_or_default();
    found.iter().any(|found| is_same_symptom(&known.symptom, found))
}

/// Halves each buffer for as long as the difference stays. Every later test is faster for it.
fn shorten_buffers(difference: &mut Difference, checker: &Checker, shader: &Shader) -> Result<()> {
    const SHORT_ENOUGH: usize = 1024;
    let after = guarded(|| checker.optimized(shader))?;
    let bindings: Vec<Binding> = difference.given.job.buffers.keys().copied().collect();
    for binding in bindings {
        while difference.given.job.buffers[&binding].len() > SHORT_ENOUGH {
            let mut shorter = difference.given.clone();
            shorter.job.buffers.entry(binding).and_modify(|bytes| {
                bytes.truncate((bytes.len() / 2).next_multiple_of(16));
            });
            if !shows(difference, checker, [shader, &after], &shorter) {
                break;
            }
            difference.given = shorter;
        }
    }
    Ok(())
}

fn with_pipeline(checker: &Checker, pipeline: &Pipeline) -> Checker {
    checker.of(checker.optimizer().clone().pipeline(pipeline.clone()))
}

fn validating(checker: &Checker) -> Checker {
    checker.of(checker.optimizer().clone().validate(true))
}

fn first_difference(reports: Vec<Report>) -> Option<Box<Difference>> {
    reports.into_iter().find_map(|report| match report.verdict {
        Verdict::Different(difference) => Some(difference),
        _ => None,
    })
}

fn is_same_symptom(known: &Symptom, found: &Symptom) -> bool {
    match (known, found) {
        (Symptom::Failure(known), Symptom::Failure(found)) => is_same_error(known, found),
        _ => discriminant(known) == discriminant(found),
    }
}

/// Whether two errors differ only in the numbers and the ids that they name.
fn is_same_error(known: &Error, found: &Error) -> bool {
    fn gist(error: &Error) -> impl Iterator<Item = &str> {
        let first_line = error.message().lines().next().unwrap_or_default();
        first_line
            .split_whitespace()
            .filter(|word| !word.contains(|c: char| c.is_ascii_digit() || c == '%'))
    }
    known.kind() == found.kind() && gist(known).eq(gist(found))
}

/// The user's own command, which exits with 0 for a shader that has the fault.
pub struct Test {
    program: String,
    arguments: Vec<String>,
    timeout: Duration,
    scratch: tempfile::TempDir,
}

impl Test {
    /// What stands for the shader's file. Without it, the file is the last argument.
    const FILE: &str = "{}";
    /// What stands for the text of the pipeline.
    const PASSES: &str = "{passes}";

    /// Splits `text` into words as a shell does. A run that takes longer than `timeout` has no fault.
    pub fn new(text: &str, timeout: Duration) -> Result<Test> {
        let mut arguments =
            shlex::split(text).filter(|words| !words.is_empty()).ok_or_else(|| {
                Error::input("the command is empty, or has a quotation mark that is not closed")
            })?;
        let program = arguments.remove(0);
        if !arguments.iter().any(|word| word.contains(Self::FILE)) {
            arguments.push(Self::FILE.into());
        }
        let scratch = tempfile::tempdir().map_err(|error| {
            Error::new(ErrorKind::Io, format!("cannot make a temporary folder: {error}"))
        })?;
        Ok(Test { program, arguments, timeout, scratch })
    }

    /// Whether the command is told the pipeline.
    pub fn takes_passes(&self) -> bool {
        self.arguments.iter().any(|word| word.contains(Self::PASSES))
    }

    /// The words of the command for one shader and pipeline.
    pub fn words(&self, file: &Path, pipeline: &Pipeline) -> Vec<String> {
        let fill = |word: &String| {
            word.replace(Self::PASSES, &pipeline.to_string())
                .replace(Self::FILE, &file.to_string_lossy())
        };
        [self.program.clone()].into_iter().chain(self.arguments.iter().map(fill)).collect()
    }

    fn succeeds(&self, case: &Case) -> Result<bool> {
        let file = self.scratch.path().join("candidate.spv");
        files::write(&file, &case.bytes())?;
        let cannot_run = |error: std::io::Error| {
            Error::new(ErrorKind::Missing, format!("cannot run `{}`: {error}", self.program))
        };
        let mut child = Command::new(&self.program)
            .args(&self.words(&file, &case.pipeline)[1..])
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .map_err(cannot_run)?;
        let Some(status) = child.wait_timeout(self.timeout).map_err(cannot_run)? else {
            child.kill().and_then(|()| child.wait()).map_err(cannot_run)?;
            return Ok(false);
        };
        Ok(status.success())
    }
}
