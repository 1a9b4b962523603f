//! The verdicts on many shaders, counted and put into words.

use crate::batch::Input;
use crate::check::{Culprit, Difference, Report, Symptom, Verdict};
use crate::text::count;
use planish_ir::Result;
use planish_runtime::{Mismatch, Tolerance};

/// How much of a trial's inputs is shown.
const MAX_LINES: usize = 16;
const MAX_LINE_LEN: usize = 100;

/// How many entry points had each verdict, and how many files could not be checked.
#[derive(Default)]
pub struct Tally {
    passed: usize,
    sensitive: usize,
    different: usize,
    skipped: usize,
    failed: usize,
    details: String,
}

impl Tally {
    /// Counts the result of each input.
    pub fn new(results: &[(Input, Result<Vec<Report>>)]) -> Tally {
        let mut tally = Tally::default();
        for (input, result) in results {
            match result {
                Ok(reports) => tally.add(&input.name(), reports),
                Err(_) => tally.failed += 1,
            }
        }
        tally
    }

    /// Whether an entry point differed, or a file could not be checked.
    pub fn has_failures(&self) -> bool {
        self.failed + self.different > 0
    }

    /// What there is to say of the entry points that did not pass.
    pub fn details(&self) -> &str {
        &self.details
    }

    fn add(&mut self, file: &str, reports: &[Report]) {
        if reports.is_empty() {
            self.skipped += 1;
            self.details += &format!("skipped {file}: it has no entry point\n");
        }
        for Report { entry, verdict, .. } in reports {
            let name = if reports.len() == 1 { file.into() } else { format!("{file} ({entry})") };
            match verdict {
                Verdict::Same { is_sensitive, .. } => {
                    self.passed += 1;
                    self.sensitive += usize::from(*is_sensitive);
                }
                Verdict::Different(difference) => {
                    self.different += 1;
                    self.details += &describe(&name, difference);
                }
                Verdict::Skipped(reason) => {
                    self.skipped += 1;
                    self.details += &format!("skipped {name}: {reason}\n");
                }
            }
        }
    }

    /// The counts, with how values were compared and on what.
    pub fn summary(&self, tolerance: Tolerance, device: &str) -> String {
        let Tally { passed, sensitive, different, skipped, failed, .. } = *self;
        let how = match tolerance {
            Tolerance::Relative(share) => format!("floats within {share}"),
            _ => "bit for bit".into(),
        };
        let mut text = format!("{passed} passed, {different} differed, {skipped} skipped");
        if failed > 0 {
            text += &format!(", {} failed", count(failed, "file"));
        }
        text += &format!(" ({how}, on {device})\n");
        if sensitive > 0 {
            text += &format!(
                "{sensitive} of those that passed have values beyond the tolerance that are as unsteady in the original\n"
            );
        }
        text
    }
}

fn describe(name: &str, difference: &Difference) -> String {
    let culprit = match difference.culprit {
        Some(Culprit::Pass { name, position }) => {
            format!(": first after `{name}`, step {} of the pipeline", position + 1)
        }
        Some(Culprit::Writer) => {
            ": the passes keep its meaning, and the target's writer does not".into()
        }
        None => String::new(),
    };
    let mut text = format!("differs {name}{culprit}\n");
    match &difference.symptom {
        Symptom::Value(Mismatch { place, expected, found, count: values, .. }) => {
            text += &format!("  {place}: {expected} before, {found} after\n");
            if *values > 1 {
                text += &format!("  and {}\n", count(values - 1, "more value"));
            }
        }
        Symptom::Failure(error) => text += &format!("  it ran before, and after: {error}\n"),
    }
    if difference.needs_fast_math {
        text += "  fast math causes this: under --no-fast-math the same pipeline keeps every bit\n";
    }
    text += &format!("  with the input that `planish run --seed {}` gives:\n", difference.seed);
    for line in difference.inputs.iter().take(MAX_LINES) {
        if line.len() > MAX_LINE_LEN {
            let start = &line[..line.floor_char_boundary(MAX_LINE_LEN)];
            let (whole_words, _) = start.rsplit_once(' ').unwrap_or_default();
            text += &format!("    {whole_words} ...\n");
        } else {
            text += &format!("    {line}\n");
        }
    }
    if difference.inputs.len() > MAX_LINES {
        text += "    ...\n";
    }
    text
}
