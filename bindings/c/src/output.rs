//! Runs an optimizer, and holds what it gives.

use crate::boundary::{bad_argument, contained, words};
use crate::{PLANISH_OPT_BAD_ARGUMENT, PLANISH_OPT_OK, PlanishOptStatus, PlanishOptimizer};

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
    if !output.is_null() {
        // SAFETY: the caller gives it to be written.
        unsafe { output.write(std::ptr::null_mut()) };
    }
    // SAFETY: the header's contract for an optimizer that is run, which is only read.
    let Some(optimizer) = (unsafe { optimizer.as_ref() }) else { return PLANISH_OPT_BAD_ARGUMENT };
    if output.is_null() {
        return optimizer.listener.fail(&bad_argument("the pointer for the output is null"));
    }

    // The work may move to a stack of its own, where the caller's code should not run.
    let mut reports = Vec::new();
    let outcome = contained(|| {
        // SAFETY: the header's contract for an array.
        let input = unsafe { words(input, word_count) }?;
        optimizer.core.run(input, &mut |report, text| reports.push((report, text.to_owned())))
    });
    for (report, text) in reports {
        optimizer.listener.report(report, &text);
    }
    let outcome = match outcome {
        Ok(outcome) => outcome,
        Err(error) => return optimizer.listener.fail(&error),
    };
    let made = Box::new(PlanishOptOutput {
        words: outcome.words,
        live_locations: outcome.live_inputs.locations.into_iter().collect(),
        live_built_ins: outcome.live_inputs.built_ins.into_iter().collect(),
    });
    // SAFETY: it is not null, and the caller gives it to be written.
    unsafe { output.write(Box::into_raw(made)) };
    PLANISH_OPT_OK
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
