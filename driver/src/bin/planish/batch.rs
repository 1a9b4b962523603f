//! Spreads inputs over the cores, and prints what each has to say in the order of the inputs.

use crate::inputs::Input;
use crate::report::{self, Stop};
use indicatif::{ProgressBar, ProgressStyle};
use planish::{Error, ErrorKind, Result};
use rayon::iter::{ParallelBridge, ParallelIterator};
use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::sync::{Mutex, PoisonError};

#[derive(clap::Args)]
pub struct Batch {
    /// Work on N shaders at once [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

/// The results so far: those that are in order, and those that wait for an earlier one.
struct Finished<T> {
    in_order: Vec<Option<T>>,
    waiting: BTreeMap<usize, (Option<T>, String)>,
}

impl Batch {
    /// Gives `work` each input with its index, and a log for standard error. An input that fails is
    /// reported, and has no result.
    pub fn run<T: Send>(
        &self,
        inputs: &[Input],
        work: impl Fn(usize, &Input, &mut String) -> Result<T> + Sync,
    ) -> Result<Vec<Option<T>>, Stop> {
        let bar = progress_bar(inputs.len());
        let finished = Mutex::new(Finished { in_order: Vec::new(), waiting: BTreeMap::new() });
        let one = |(index, input): (usize, &Input)| {
            let mut log = String::new();
            let result = planish::guarded(|| work(index, input, &mut log));
            let result = result.map_err(|error| log += &report::error(Some(&input.name()), &error));
            let finished = &mut *finished.lock().unwrap_or_else(PoisonError::into_inner);
            finished.waiting.insert(index, (result.ok(), log));
            while let Some((result, log)) = finished.waiting.remove(&finished.in_order.len()) {
                finished.in_order.push(result);
                if !log.is_empty() {
                    bar.suspend(|| report::print(&log));
                }
            }
            bar.inc(1);
        };
        let jobs =
            self.jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, usize::from);
        match jobs.min(inputs.len()) {
            0 | 1 => inputs.iter().enumerate().for_each(one),
            threads => {
                let pool = rayon::ThreadPoolBuilder::new()
                    .num_threads(threads)
                    .stack_size(planish::STACK_SIZE)
                    .build();
                let pool = pool.map_err(|error| {
                    Stop::failed(Error::new(
                        ErrorKind::Io,
                        format!("cannot start {threads} threads: {error}"),
                    ))
                })?;
                pool.install(|| inputs.iter().enumerate().par_bridge().for_each(one));
            }
        }
        bar.finish_and_clear();
        Ok(finished.into_inner().unwrap_or_else(PoisonError::into_inner).in_order)
    }
}

/// It draws only on a terminal.
fn progress_bar(len: usize) -> ProgressBar {
    match ProgressStyle::with_template("{bar:40} {pos}/{len} shaders, {eta} left") {
        Ok(style) if len > 1 => ProgressBar::new(len as u64).with_style(style),
        _ => ProgressBar::hidden(),
    }
}
