//! The verdicts on many shaders, counted and put into words.

use crate::batch::Input;
use crate::check::{Culprit, Difference, Report, Symptom, TrialKind, Verdict};
use crate::text::count;
use planish_ir::Result;
use planish_runtime::{Coverage, Mismatch, Tolerance};

/// How much of a trial's inputs is shown.
const MAX_LINES: usize = 16;
const MAX_LINE_LEN: usize = 100;

/// What fails a check, besides a difference and an error.
#[derive(Clone, Copy, Default)]
pub struct Demands {
    /// Whether an entry point may not be skipped.
    pub fail_on_skip: bool,
    /// The least share of its blocks that the trials of an entry point must reach.
    pub min_coverage: Option<f64>,
}

/// How many entry points had each verdict, and how many files could not be checked.
#[derive(Default)]
pub struct Tally {
    demands: Demands,
    pub(super) passed: usize,
    sensitive: usize,
    pub(super) different: usize,
    pub(super) skipped: usize,
    pub(super) failed: usize,
    /// The blocks of those that passed, and how many of them ran.
    blocks: usize,
    reached: usize,
    /// How many passed or were skipped with less than the least coverage.
    uncovered: usize,
    details: String,
}

impl Tally {
    /// Counts the result of each input.
    pub fn new(results: &[(Input, Result<Vec<Report>>)], demands: Demands) -> Tally {
        let mut tally = Tally { demands, ..Tally::default() };
        for (input, result) in results {
            match result {
                Ok(reports) => tally.add(&input.name(), reports),
                Err(_) => tally.failed += 1,
            }
        }
        tally
    }

    /// Whether an entry point differed or fell short of the demands, or a file could not be checked.
    pub fn has_failures(&self) -> bool {
        let skipped = if self.demands.fail_on_skip { self.skipped } else { 0 };
        self.failed + self.different + self.uncovered + skipped > 0
    }

    /// What there is to say of the entry points that did not pass, or passed with blocks unreached.
    pub fn details(&self) -> &str {
        &self.details
    }

    fn add(&mut self, file: &str, reports: &[Report]) {
        if reports.is_empty() {
            self.skipped += 1;
            self.note_coverage(0.0);
            self.details += &format!("skipped {file}: it has no entry point\n");
        }
        for Report { entry, verdict, coverage, .. } in reports {
            let name = if reports.len() == 1 { file.into() } else { format!("{file} ({entry})") };
            match verdict {
                Verdict::Same { is_sensitive, .. } => {
                    self.passed += 1;
                    self.sensitive += usize::from(*is_sensitive);
                    self.blocks += coverage.blocks;
                    self.reached += coverage.reached;
                    self.note_coverage(coverage.share());
                    if coverage.reached < coverage.blocks {
                        self.details += &describe_coverage(&name, coverage);
                    }
                }
                Verdict::Different(difference) => {
                    self.different += 1;
                    self.details += &describe_difference(&name, difference);
                }
                Verdict::Skipped(reason) => {
                    self.skipped += 1;
                    // What ran without changing an output was not put to any test.
                    self.note_coverage(0.0);
                    self.details += &format!("skipped {name}: {reason}\n");
                }
            }
        }
    }

    fn note_coverage(&mut self, share: f64) {
        self.uncovered += usize::from(self.demands.min_coverage.is_some_and(|least| share < least));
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
        if passed > 0 {
            let reached = blocks_reached(self.reached, self.blocks);
            text += &format!("the trials of those that passed reached {reached}\n");
        }
        if self.uncovered > 0 {
            text += &format!("--min-coverage fails {}\n", count(self.uncovered, "entry point"));
        }
        if self.demands.fail_on_skip && skipped > 0 {
            text += &format!("--fail-on-skip fails {}\n", count(skipped, "entry point"));
        }
        text
    }
}

/// The share is rounded down, so that only all is 100%.
fn blocks_reached(reached: usize, blocks: usize) -> String {
    format!("{reached} of {} ({}%)", count(blocks, "block"), 100 * reached / blocks.max(1))
}

fn describe_coverage(name: &str, coverage: &Coverage) -> String {
    let reached = blocks_reached(coverage.reached, coverage.blocks);
    let mut text = format!("partial {name}: passed, and reached {reached}\n");
    for (file, lines) in &coverage.unreached_lines {
        let show = |run: &[u32]| match run {
            [first, .., last] => format!("{first}-{last}"),
            _ => run[0].to_string(),
        };
        let runs: Vec<String> = lines.chunk_by(|a, b| a + 1 == *b).map(show).collect();
        text += &format!("  never reached: {}:{}\n", planish_ir::printable(file), runs.join(","));
    }
    text
}

/// What `check` prints of a difference in the entry point of this name.
pub fn describe_difference(name: &str, difference: &Difference) -> String {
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
    text += &match difference.kind {
        TrialKind::Seeded => {
            format!("  with the input that `planish run --seed {}` gives:\n", difference.seed)
        }
        TrialKind::Given => "  with the given input:\n".into(),
        TrialKind::Steered => {
            "  with a steered input, which --save-inputs writes to a file:\n".into()
        }
    };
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
