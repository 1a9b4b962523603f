//! The flags of `planish opt` that show what a pipeline does.

mod stats;
mod timing;
mod trace;

use crate::files;
use crate::report::{self, Stop};
use planish::ir::{Module, text};
use planish::passes::{Pass, Settings, Step, Summary};
use stats::Stats;
use std::path::PathBuf;
use std::time::{Duration, Instant};
use timing::Timings;
use trace::Trace;

#[derive(clap::Args)]
#[command(next_help_heading = "Watching")]
pub struct WatchFlags {
    /// Print the IR to standard error after each run of these passes, or of `all`
    #[arg(long, value_name = "PASS", value_delimiter = ',')]
    print_after: Vec<String>,
    /// Print what each pass changes, as a diff of the IR
    #[arg(long)]
    print_changed: bool,
    /// Print the instructions of each class before and after, and the rules that fired
    #[arg(long)]
    stats: bool,
    /// Print the time that each pass took
    #[arg(long)]
    time_passes: bool,
    /// Write a timeline of every pass on every thread, for Perfetto
    #[arg(long, value_name = "FILE")]
    pub trace: Option<PathBuf>,
    /// Print how many operations the shader has after each pass that changes that
    #[arg(long)]
    count_ops: bool,
    /// List the folds, hoists, shares and fusions that the output still offers
    #[arg(long)]
    residuals: bool,
    /// List each distinct value of the output, and how often it is computed
    #[arg(long)]
    value_numbers: bool,
}

/// What has been seen of some shaders, to be told at the end.
#[derive(Default)]
pub struct Seen {
    timings: Timings,
    stats: Stats,
    trace: Trace,
}

/// Follows one shader.
pub struct Watcher<'w> {
    flags: &'w WatchFlags,
    file: String,
    log: &'w mut String,
    seen: Seen,
    /// The IR as the last change left it.
    text: String,
    counts: Vec<(&'static str, usize)>,
    last: Option<(usize, &'static str)>,
}

impl WatchFlags {
    pub fn check(&self) -> Result<(), Stop> {
        let mut named = self.print_after.iter().filter(|name| *name != "all");
        named
            .try_for_each(|name| Pass::named(name).map(drop))
            .map_err(|error| Stop::in_flag("--print-after", &error))
    }

    pub fn follow<'w>(&'w self, file: String, log: &'w mut String) -> Watcher<'w> {
        let (seen, text, counts, last) = Default::default();
        Watcher { flags: self, file, log, seen, text, counts, last }
    }

    /// `start` is when the command began.
    pub fn tell<'s>(
        &self,
        all: impl Iterator<Item = &'s Seen> + Clone,
        start: Instant,
    ) -> Result<(), Stop> {
        if self.stats {
            report::print(&Stats::table(all.clone().map(|seen| &seen.stats)));
        }
        if self.time_passes && all.clone().next().is_some() {
            let mut timings = Timings::default();
            all.clone().for_each(|seen| timings.merge(&seen.timings));
            report::print(&timings.table());
        }
        let write = |path: &PathBuf| {
            files::write(path, Trace::json(all.clone().map(|seen| &seen.trace), start).as_bytes())
        };
        self.trace.iter().try_for_each(write).map_err(Stop::failed)
    }
}

impl Watcher<'_> {
    fn record(&mut self, name: &'static str, start: Instant, time: Duration, changed: bool) {
        if self.flags.time_passes {
            self.seen.timings.add(name, time, changed);
        }
        if self.flags.trace.is_some() {
            self.seen.trace.add(&self.file, name, start, time, changed);
        }
    }

    /// Times a step that is no pass.
    pub fn time<T>(&mut self, name: &'static str, step: impl FnOnce() -> T) -> T {
        let (start, result) = (Instant::now(), step());
        self.record(name, start, start.elapsed(), false);
        result
    }

    pub fn before(&mut self, module: &Module) {
        self.counts.extend(self.flags.count_ops.then(|| ("(read)", module.operation_count())));
        if self.flags.stats {
            self.seen.stats.count(module, 0);
        }
        if self.flags.print_changed {
            self.text = text::print_for_diff(module);
        }
    }

    pub fn step(&mut self, step: Step) {
        let name = step.pass.name();
        step.time
            .into_iter()
            .for_each(|time| self.record(name, Instant::now() - time, time, step.changed));
        self.last = Some((step.position + 1, name));
        self.counts.extend(self.flags.count_ops.then(|| (name, step.module.operation_count())));
        if self.flags.print_after.iter().any(|watched| watched == name || watched == "all") {
            *self.log += &format!("; {} after {name}\n{}\n", self.file, text::print(step.module));
        }
        if self.flags.print_changed && step.changed {
            let old = std::mem::replace(&mut self.text, text::print_for_diff(step.module));
            let new = format!("{} after step {}, {name}", self.file, step.position + 1);
            let diff = similar::TextDiff::configure()
                .timeout(Duration::from_secs(2))
                .diff_lines(&old, &self.text);
            *self.log += &diff.unified_diff().header(&self.file, &new).to_string();
        }
    }

    pub fn after(&mut self, module: &Module, settings: &Settings, summary: &Summary) {
        let (file, log) = (&self.file, &mut *self.log);
        if self.flags.stats {
            self.seen.stats.count(module, 1);
            self.seen.stats.fired(&summary.fired);
        }
        if settings.bisect_limit.is_some() {
            let last = self.last.map_or("no step".into(), |(number, name)| {
                format!("up to step {number}, `{name}`")
            });
            *log += &format!(
                "{file}: ran {last}{}\n",
                if summary.was_cut_short { "" } else { ", which is the whole pipeline" }
            );
        }
        if self.flags.count_ops {
            self.counts.dedup_by_key(|&mut (_, count)| count);
            *log += &format!("operations in {file}:\n");
            log.extend(self.counts.iter().map(|(step, count)| format!("  {step:<16}{count:>8}\n")));
        }
        if self.flags.value_numbers {
            *log += &format!("values of {file}:\n{}", planish::passes::value_numbers(module));
        }
        if self.flags.residuals {
            let residuals = planish::passes::residuals(module, settings);
            *log += &format!("{file} has {}\n", report::count(residuals.len(), "residual"));
            log.extend(residuals.iter().map(|residual| format!("  {residual}\n")));
        }
    }

    pub fn finish(self) -> Seen {
        self.seen
    }
}
