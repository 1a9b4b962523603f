//! Spreads inputs over the cores, and prints what each has to say in the order of the inputs.

use crate::inputs::Input;
use crate::report::{self, Stop};
use indicatif::{ProgressBar, ProgressStyle};
use planish::{Error, ErrorKind, Result};
use rayon::iter::{ParallelBridge, ParallelIterator};
use std::collections::BTreeMap;
use std::io::IsTerminal;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};

#[derive(Clone, clap::Args)]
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
        let bar = progress_bar(inputs.len(), "shaders");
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
        self.spread(inputs.iter().enumerate(), inputs.len(), one)?;
        bar.finish_and_clear();
        Ok(finished.into_inner().unwrap_or_else(PoisonError::into_inner).in_order)
    }

    /// Like [`Batch::run`], but nothing is kept, and what there is to say is printed at once. It gives the
    /// count of the inputs that failed.
    pub fn stream<I: Iterator<Item = Input> + Send>(
        &self,
        inputs: impl Fn() -> I,
        work: impl Fn(&Input, &mut String) -> Result<()> + Sync,
    ) -> Result<u64, Stop> {
        // The inputs are counted only for a bar that someone can see.
        let (bar, failed) = (
            progress_bar(
                if std::io::stderr().is_terminal() { inputs().count() } else { 0 },
                "shaders",
            ),
            AtomicU64::new(0),
        );
        self.spread(inputs(), usize::MAX, |input| {
            let mut log = String::new();
            if let Err(error) = planish::guarded(|| work(&input, &mut log)) {
                log += &report::error(Some(&input.name()), &error);
                failed.fetch_add(1, Ordering::Relaxed);
            }
            if !log.is_empty() {
                bar.suspend(|| report::print(&log));
            }
            bar.inc(1);
        })?;
        bar.finish_and_clear();
        Ok(failed.into_inner())
    }

    /// One thread, unless the user has asked for more.
    pub fn or_one(&self) -> Batch {
        Batch { jobs: self.jobs.or(Some(NonZeroUsize::MIN)) }
    }

    fn threads(&self) -> usize {
        self.jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, usize::from)
    }

    /// There are at most `most` items.
    fn spread<T: Send>(
        &self,
        items: impl Iterator<Item = T> + Send,
        most: usize,
        each: impl Fn(T) + Send + Sync,
    ) -> Result<(), Stop> {
        // Asking for the count of cores reads several files.
        let threads = if most > 1 { self.threads().min(most) } else { 1 };
        match NonZeroUsize::new(threads).filter(|threads| threads.get() > 1) {
            None => {
                items.for_each(each);
                Ok(())
            }
            jobs => Batch { jobs }.install(|| items.par_bridge().for_each(each)),
        }
    }

    /// Runs `work` where its parallel iterators have this batch's threads.
    pub fn install<T: Send>(&self, work: impl FnOnce() -> T + Send) -> Result<T, Stop> {
        let threads = self.threads();
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .stack_size(planish::STACK_SIZE)
            .build();
        let failed =
            |error| Error::new(ErrorKind::Io, format!("cannot start {threads} threads: {error}"));
        Ok(pool.map_err(failed).map_err(Stop::failed)?.install(work))
    }
}

/// It draws only on a terminal.
pub fn progress_bar(len: usize, noun: &str) -> ProgressBar {
    match ProgressStyle::with_template(&format!("{{bar:40}} {{pos}}/{{len}} {noun}, {{eta}} left"))
    {
        Ok(style) if len > 1 => ProgressBar::new(len as u64).with_style(style),
        _ => ProgressBar::hidden(),
    }
}
