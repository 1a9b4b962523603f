//! Turns C's pointers into Rust's values, and a failure or a panic into a status.

use crate::{PLANISH_OPT_BAD_ARGUMENT, PLANISH_OPT_OK, PlanishOptStatus, PlanishOptimizer};
use planish_opt::drop_in::DropIn;
use planish_opt::ir::panic_message;
use planish_opt::{Error, ErrorKind, Result};
use std::ffi::{CStr, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

pub fn bad_argument(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Config, message)
}

pub fn contained<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|panic| Err(Error::new(ErrorKind::Internal, panic_message(&*panic))))
}

/// Lets `change` set up an optimizer.
///
/// # Safety
/// `optimizer` is null, or is alive and in use by no other call.
pub unsafe fn set_up(
    optimizer: *mut PlanishOptimizer,
    change: impl FnOnce(&mut DropIn) -> Result<()>,
) -> PlanishOptStatus {
    // SAFETY: the caller promises it.
    let Some(optimizer) = (unsafe { optimizer.as_mut() }) else { return PLANISH_OPT_BAD_ARGUMENT };
    match contained(|| change(&mut optimizer.core)) {
        Ok(()) => PLANISH_OPT_OK,
        Err(error) => optimizer.listener.fail(&error),
    }
}

/// # Safety
/// `text` is null, or a string that outlives `'t`.
pub unsafe fn text<'t>(text: *const c_char) -> Result<&'t str> {
    if text.is_null() {
        return Err(bad_argument("a string is null"));
    }
    // SAFETY: it is not null, and the caller promises the rest.
    unsafe { CStr::from_ptr(text) }.to_str().map_err(|_| bad_argument("a string is not UTF-8"))
}

/// # Safety
/// `words` is null, or points to `count` words that outlive `'w`.
pub unsafe fn words<'w>(words: *const u32, count: usize) -> Result<&'w [u32]> {
    const MOST_WORDS: usize = (planish_opt::ir::limits::FILE_BYTES / 4) as usize;
    if count == 0 {
        return Ok(&[]);
    }
    if words.is_null() || !words.is_aligned() {
        return Err(bad_argument("a pointer to words is null, or is not aligned to four bytes"));
    }
    if count > MOST_WORDS {
        return Err(Error::new(
            ErrorKind::Limit,
            format!("there may be {MOST_WORDS} words at most"),
        ));
    }
    // SAFETY: it is aligned and not null, and the caller promises the rest.
    Ok(unsafe { std::slice::from_raw_parts(words, count) })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{PLANISH_OPT_INTERNAL_ERROR, planish_opt_create, planish_opt_destroy};

    #[test]
    fn a_panic_becomes_a_status() {
        let optimizer = planish_opt_create();
        // SAFETY: it was just made, and nothing else has it.
        unsafe {
            assert_eq!(set_up(optimizer, |_| panic!("on purpose")), PLANISH_OPT_INTERNAL_ERROR);
            assert_eq!(set_up(optimizer, |_| Ok(())), PLANISH_OPT_OK);
            planish_opt_destroy(optimizer);
        }
    }
}
