//! Keeps deep input, and faults of our own, from taking down the program that calls us.

use planish_ir::{Error, ErrorKind, Result, panic_message};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// On a thread with this much stack, no call needs to allocate one of its own, except on Windows.
/// Only the pages that are used take memory.
pub const STACK_SIZE: usize = 256 << 20;

/// Runs `work` with stack enough for the deepest module, and turns a panic into an error.
pub fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    #[cfg(windows)]
    let deep = || crate::own_stack::run(STACK_SIZE, work);
    #[cfg(not(windows))]
    let deep = || stacker::maybe_grow(STACK_SIZE / 2, STACK_SIZE, work);
    catch_unwind(AssertUnwindSafe(deep)).unwrap_or_else(|payload| {
        let text = panic_message(&*payload);
        let error =
            Error::new(ErrorKind::Internal, format!("Planish failed on this input: {text}"));
        Err(error.with_help("this is a fault in Planish; please report it, with the input"))
    })
}
