//! Spreads inputs over a pool of threads.

use super::event::{Event, Log};
use super::input::Input;
use crate::optimizer::{Optimizer, Output};
use planish_ir::{Error, ErrorKind, Result};
use planish_opt::guarded;
use rayon::iter::{ParallelBridge, ParallelIterator};
use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::sync::{Mutex, PoisonError, mpsc};

/// Runs the same work on many inputs in parallel.
///
/// Each call has a rayon pool of its own, whose threads have stack enough for the deepest module.
/// With one thread or one input, the work runs on the calling thread.
#[derive(Clone, Copy, Debug, Default)]
pub struct Batch {
    pub(crate) threads: Option<NonZeroUsize>,
}

/// Puts the results of a batch back in the order of its inputs.
struct Reorder<T, P> {
    in_order: Vec<Result<T>>,
    /// The results that wait for an earlier input, by their index.
    waiting: BTreeMap<usize, (Result<T>, Log)>,
    progress: P,
}

impl Batch {
    /// A batch with one thread for each core.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets how many inputs are worked on at once.
    pub fn threads(self, threads: NonZeroUsize) -> Self {
        Self { threads: Some(threads) }
    }

    /// Optimizes each input to SPIR-V in memory. See [`Batch::run`] for the results and the events.
    pub fn optimize(
        &self,
        optimizer: &Optimizer,
        inputs: &[Input],
        progress: impl FnMut(Event) + Send,
    ) -> Result<Vec<Result<Output>>> {
        let optimize = |input: &Input, log: &mut Log| {
            let output = optimizer.compile(&input.read()?, input.path())?;
            for warning in &output.warnings {
                log.warning(warning);
            }
            Ok(output)
        };
        self.run(inputs, optimize, progress)
    }

    /// Calls `work` on each input, and returns the results in the order of the inputs.
    ///
    /// An error or a panic in `work` fails that input alone. The call as a whole fails only if its
    /// threads cannot be started.
    ///
    /// [`Event::Finished`] is sent as soon as an input is done. Notes, warnings and errors are held
    /// back until all earlier inputs are done, so their order does not depend on the threads.
    pub fn run<I: AsRef<Input> + Sync, T: Send>(
        &self,
        inputs: &[I],
        work: impl Fn(&I, &mut Log) -> Result<T> + Sync,
        mut progress: impl FnMut(Event) + Send,
    ) -> Result<Vec<Result<T>>> {
        progress(Event::Started { total: inputs.len() });
        let shared =
            Mutex::new(Reorder { in_order: Vec::new(), waiting: BTreeMap::new(), progress });
        // Asking for the number of cores reads several files.
        let threads = if inputs.len() > 1 { self.thread_count().min(inputs.len()) } else { 1 };
        spread(inputs.iter().enumerate(), threads, |(index, input)| {
            let outcome = attempt(|log| work(input, log));
            let Reorder { in_order, waiting, progress } =
                &mut *shared.lock().unwrap_or_else(PoisonError::into_inner);
            waiting.insert(index, outcome);
            while let Some((result, log)) = waiting.remove(&in_order.len()) {
                log.send(inputs[in_order.len()].as_ref(), progress);
                in_order.push(result);
            }
            progress(Event::Finished { input: input.as_ref() });
        })?;
        let mut done = shared.into_inner().unwrap_or_else(PoisonError::into_inner);
        (done.progress)(Event::Ended);
        Ok(done.in_order)
    }

    /// Like [`Batch::run`], in memory that does not grow with the inputs: nothing is kept, and the
    /// events of an input are sent as soon as it is done. Returns how many inputs failed.
    pub fn for_each(
        &self,
        inputs: impl Iterator<Item = Input> + Send,
        work: impl Fn(&Input, &mut Log) -> Result<()> + Sync,
        progress: impl FnMut(Event) + Send,
    ) -> Result<u64> {
        let shared = Mutex::new((0, progress));
        spread(inputs, self.thread_count(), |input| {
            let (result, log) = attempt(|log| work(&input, log));
            let (failed, progress) = &mut *shared.lock().unwrap_or_else(PoisonError::into_inner);
            *failed += u64::from(result.is_err());
            log.send(&input, progress);
            progress(Event::Finished { input: &input });
        })?;
        let (failed, mut progress) = shared.into_inner().unwrap_or_else(PoisonError::into_inner);
        progress(Event::Ended);
        Ok(failed)
    }

    /// Runs `work` where its parallel iterators have this batch's threads.
    #[cfg(feature = "tune")]
    pub(crate) fn install<T: Send>(&self, work: impl FnOnce() -> T + Send) -> Result<T> {
        Ok(pool(self.thread_count())?.install(work))
    }

    fn thread_count(&self) -> usize {
        self.threads.or_else(|| std::thread::available_parallelism().ok()).map_or(1, usize::from)
    }
}

/// Runs the work on one input. If that fails or panics, the error also ends its log.
fn attempt<T>(work: impl FnOnce(&mut Log) -> Result<T>) -> (Result<T>, Log) {
    let mut log = Log::default();
    let result = guarded(|| work(&mut log));
    if let Err(error) = &result {
        log.error(error.clone());
    }
    (result, log)
}

fn spread<T: Send>(
    items: impl Iterator<Item = T> + Send,
    threads: usize,
    each: impl Fn(T) + Send + Sync,
) -> Result<()> {
    if threads > 1 {
        pool(threads)?.install(|| items.par_bridge().for_each(each));
    } else {
        for item in items {
            each(item);
        }
    }
    Ok(())
}

/// A worker spends its life on the stack of [`guarded`], and so needs no large one of its own.
fn start_worker(worker: rayon::ThreadBuilder) -> std::io::Result<()> {
    let (sender, has_started) = mpsc::channel();
    std::thread::Builder::new().spawn(move || {
        guarded(|| {
            if sender.send(()).is_ok() {
                worker.run();
            }
            Ok(())
        })
    })?;
    has_started.recv().map_err(|_| std::io::ErrorKind::OutOfMemory.into())
}

fn pool(threads: usize) -> Result<rayon::ThreadPool> {
    let builder = rayon::ThreadPoolBuilder::new().num_threads(threads).spawn_handler(start_worker);
    builder.build().map_err(|error| {
        Error::new(ErrorKind::Io, format!("cannot start {threads} threads: {error}"))
    })
}
