//! Runs an optimizer, and holds what it gives.

use crate::boundary::{bad_argument, contained, words};
use crate::messages::Listener;
use crate::{PLANISH_OPT_OK, PlanishOptStatus, PlanishOptimizer};
use planish_opt::Result;
use planish_opt::drop_in::{Outcome, Reporter};

/// What one run has given.
pub struct PlanishOptOutput {
    words: Vec<u32>,
    live_locations: Vec<u32>,
    live_built_ins: Vec<u32>,
}

/// Words that belong to an output, and last as long as it does.
#[repr(C)]
pub struct PlanishOptWords {
    /// The first of them.
    pub data: *const u32,
    /// How many they are.
    pub count: usize,
}

/// Optimizes a module of at most 256 MiB. On success `*output` is to be freed with
/// `planish_opt_destroy_output`, and on failure it is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planish_opt_run(
    optimizer: *const PlanishOptimizer,
    input: *const u32,
    word_count: usize,
    output: *mut *mut PlanishOptOutput,
) -> PlanishOptStatus {
    // SAFETY: the header's contract for an optimizer that is run, which is only read.
    let optimizer = unsafe { optimizer.as_ref() };
    let listener = optimizer.map_or(Listener::NOBODY, |it| it.listener);
    // SAFETY: the header's contract for an array, and the caller gives `output` to be written.
    unsafe {
        run_to_output(listener, output, |report| {
            let optimizer = optimizer.ok_or_else(|| bad_argument("the optimizer is null"))?;
            optimizer.core.run(words(input, word_count)?, report)
        })
    }
}

/// Sends the reports of `run` to `listener`, and [hands over](hand_over) what it gives.
///
/// # Safety
/// `output` is null, or may be written.
pub(crate) unsafe fn run_to_output(
    listener: Listener,
    output: *mut *mut PlanishOptOutput,
    run: impl FnOnce(Reporter) -> Result<Outcome>,
) -> PlanishOptStatus {
    let make = || {
        // The work may move to a stack of its own, where the caller's code should not run.
        let mut reports = Vec::new();
        let outcome =
            contained(|| run(&mut |report, text| reports.push((report, text.to_owned()))));
        for (report, text) in reports {
            listener.report(report, &text);
        }
        let Outcome { words, live_inputs, .. } = outcome?;
        Ok(PlanishOptOutput {
            words,
            live_locations: live_inputs.locations.into_iter().collect(),
            live_built_ins: live_inputs.built_ins.into_iter().collect(),
        })
    };
    // SAFETY: the caller promises it.
    unsafe { hand_over(listener, output, make) }
}

/// Writes to `place` a pointer to what `make` gives, which the caller then owns. If that fails, it writes null,
/// and tells `listener` why.
///
/// # Safety
/// `place` is null, or may be written.
pub(crate) unsafe fn hand_over<T>(
    listener: Listener,
    place: *mut *mut T,
    make: impl FnOnce() -> Result<T>,
) -> PlanishOptStatus {
    if place.is_null() {
        return listener.fail(&bad_argument("the pointer for the output is null"));
    }
    let (made, status) = match make() {
        Ok(made) => (Box::into_raw(Box::new(made)), PLANISH_OPT_OK),
        Err(error) => (std::ptr::null_mut(), listener.fail(&error)),
    };
    // SAFETY: it is not null, and the caller promises the rest.
    unsafe { place.write(made) };
    status
}

/// # Safety
/// `output` is null, which has no words, or is alive.
unsafe fn view(
    output: *const PlanishOptOutput,
    part: fn(&PlanishOptOutput) -> &[u32],
) -> PlanishOptWords {
    // SAFETY: the caller promises it.
    let words = unsafe { output.as_ref() }.map_or(&[][..], part);
    PlanishOptWords { data: words.as_ptr(), count: words.len() }
}

/// The optimized module.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planish_opt_output_words(
    output: *const PlanishOptOutput,
) -> PlanishOptWords {
    // SAFETY: the header's contract for an output.
    unsafe { view(output, |output| &output.words) }
}

/// The locations that the analysis of live inputs has found, in ascending order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planish_opt_output_live_locations(
    output: *const PlanishOptOutput,
) -> PlanishOptWords {
    // SAFETY: the header's contract for an output.
    unsafe { view(output, |output| &output.live_locations) }
}

/// The numbers of the built-ins that it has found, among `PointSize`, `ClipDistance` and `CullDistance`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planish_opt_output_live_built_ins(
    output: *const PlanishOptOutput,
) -> PlanishOptWords {
    // SAFETY: the header's contract for an output.
    unsafe { view(output, |output| &output.live_built_ins) }
}

/// Frees an output. Null is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planish_opt_destroy_output(output: *mut PlanishOptOutput) {
    if !output.is_null() {
        // SAFETY: it came from `planish_opt_run`, and the caller gives it up.
        drop(unsafe { Box::from_raw(output) });
    }
}
