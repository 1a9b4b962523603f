//! Pass instrumentation: what `planish opt` can show of a pipeline as it runs.

mod stats;
mod timing;
mod trace;

use crate::batch::worker::Observer;
use crate::batch::{Input, Log};
use crate::text::count;
use planish_ir::{Module, text};
use planish_passes::{Settings, Step, Summary};
use stats::Stats;
use std::time::{Duration, Instant};
use timing::Timings;
use trace::{Span, Trace};

/// How long the search for the shortest diff may take.
const DIFF_TIMEOUT: Duration = Duration::from_secs(2);

/// What to record. Each field is the flag of the same name.
#[derive(Debug, Default)]
pub struct Instrumentation {
    /// The passes after which the IR is logged. It may also name `prepare`, or `all`.
    pub print_after: Vec<String>,
    /// Log what each pass changes, as a diff.
    pub print_changed: bool,
    /// Count the instructions of each class, and the rules that fire.
    pub stats: bool,
    /// Time each pass.
    pub time_passes: bool,
    /// Keep a timeline.
    pub trace: bool,
    /// Log the number of operations after each pass that changes it.
    pub count_ops: bool,
    /// Log the rewrites that the output still offers.
    pub residuals: bool,
    /// Log the distinct values of the output.
    pub value_numbers: bool,
}

/// What has been recorded of one shader, for the reports on all of them.
#[derive(Default)]
pub struct Record {
    timings: Timings,
    stats: Stats,
    trace: Trace,
}

/// The tables of `--stats`.
pub fn stats_tables(records: &[Record]) -> String {
    let mut sum = Stats::default();
    for record in records {
        sum.add(&record.stats);
    }
    sum.tables()
}

/// The table of `--time-passes`.
pub fn timing_table(records: &[Record]) -> String {
    let mut sum = Timings::default();
    for record in records {
        sum.add(&record.timings);
    }
    sum.table()
}

/// The JSON of `--trace`, whose times count from `origin`.
pub fn trace_json(records: &[Record], origin: Instant) -> String {
    trace::json(records.iter().map(|record| &record.trace), origin)
}

/// Follows one shader through a [`Worker`](super::Worker).
pub struct Recorder<'r> {
    options: &'r Instrumentation,
    file: String,
    record: Record,
    /// The IR as the last change left it.
    previous_ir: String,
    /// The number of operations after each step.
    operation_counts: Vec<(&'static str, usize)>,
    /// The number, from 1, and the pass of the latest step.
    last_step: Option<(usize, &'static str)>,
}

impl<'r> Recorder<'r> {
    /// A recorder for the work on `input`.
    pub fn new(options: &'r Instrumentation, input: &Input) -> Self {
        Recorder {
            options,
            file: input.name(),
            record: Record::default(),
            previous_ir: String::new(),
            operation_counts: Vec::new(),
            last_step: None,
        }
    }

    /// What has been recorded.
    pub fn finish(self) -> Record {
        self.record
    }

    fn add_span(&mut self, span: Span) {
        if self.options.time_passes {
            self.record.timings.add_run(span.name, span.time, span.changed);
        }
        if self.options.trace {
            self.record.trace.add(&self.file, span);
        }
    }

    fn diff(&mut self, step: &Step) -> String {
        let old = std::mem::replace(&mut self.previous_ir, text::print_for_diff(step.module));
        let title = format!("{} after step {}, {}", self.file, step.position + 1, step.pass.name());
        let diff = similar::TextDiff::configure()
            .timeout(DIFF_TIMEOUT)
            .diff_lines(&old, &self.previous_ir);
        diff.unified_diff().header(&self.file, &title).to_string()
    }

    /// Whether `--print-after` has a name for which `is_step` holds.
    fn wants_print(&self, is_step: impl Fn(&str) -> bool) -> bool {
        self.options.print_after.iter().any(|wanted| wanted == "all" || is_step(wanted))
    }

    fn print(&self, step: &str, module: &Module, log: &mut Log) {
        log.note(format!("; {} after {step}\n{}\n", self.file, text::print(module)));
    }

    fn bisect_note(&self, summary: &Summary) -> String {
        let steps = match self.last_step {
            Some((number, pass)) => format!("up to step {number}, `{pass}`"),
            None => "no step".into(),
        };
        let whole = if summary.was_cut_short { "" } else { ", which is the whole pipeline" };
        format!("{}: ran {steps}{whole}\n", self.file)
    }
}

impl Observer for Recorder<'_> {
    fn after_stage(&mut self, name: &'static str, start: Instant) {
        self.add_span(Span { name, start, time: start.elapsed(), changed: false });
    }

    fn before_pipeline(&mut self, module: &Module) {
        if self.options.count_ops {
            self.operation_counts.push(("(read)", module.operation_count()));
        }
        if self.options.stats {
            self.record.stats.count_before(module);
        }
        if self.options.print_changed {
            self.previous_ir = text::print_for_diff(module);
        }
    }

    fn after_pass(&mut self, step: Step, log: &mut Log) {
        let name = step.pass.name();
        if let Some(time) = step.time {
            self.add_span(Span { name, start: Instant::now() - time, time, changed: step.changed });
        }
        self.last_step = Some((step.position + 1, name));
        if self.options.count_ops {
            self.operation_counts.push((name, step.module.operation_count()));
        }
        if self.wants_print(|wanted| step.pass.does_work_of(wanted)) {
            self.print(name, step.module, log);
        }
        if self.options.print_changed && step.changed {
            log.note(self.diff(&step));
        }
    }

    fn after_prepare(&mut self, module: &Module, log: &mut Log) {
        if self.wants_print(|wanted| wanted == "prepare") {
            self.print("prepare", module, log);
        }
    }

    fn after_pipeline(
        &mut self,
        module: &Module,
        settings: &Settings,
        summary: &Summary,
        log: &mut Log,
    ) {
        let file = &self.file;
        if self.options.stats {
            self.record.stats.count_after(module, &summary.fired);
        }
        if settings.bisect_limit.is_some() {
            log.note(self.bisect_note(summary));
        }
        if self.options.count_ops {
            self.operation_counts.dedup_by_key(|&mut (_, operations)| operations);
            let mut note = format!("operations in {file}:\n");
            for (step, operations) in &self.operation_counts {
                note += &format!("  {step:<16}{operations:>8}\n");
            }
            log.note(note);
        }
        if self.options.value_numbers {
            log.note(format!("values of {file}:\n{}", planish_passes::value_numbers(module)));
        }
        if self.options.residuals {
            let residuals = planish_passes::residuals(module, settings);
            let mut note = format!("{file} has {}\n", count(residuals.len(), "residual"));
            for residual in residuals {
                note += &format!("  {residual}\n");
            }
            log.note(note);
        }
    }
}
