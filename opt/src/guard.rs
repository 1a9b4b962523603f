//! Keeps deep input, and faults of our own, from taking down the program that calls us.

use planish_ir::{Error, ErrorKind, Result, panic_message};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// The size of the stack that calls run on. Only the pages that are used take memory.
pub const STACK_SIZE: usize = 256 << 20;

/// Runs `work` with at least half of `size` bytes of stack left. It panics if there is no memory for that.
#[cfg(not(any(windows, target_arch = "x86_64", target_arch = "aarch64")))]
pub fn with_stack<T>(size: usize, work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(size / 2, size, work)
}

/// Runs `work` on the thread's second stack. It panics if there is no memory for that.
#[cfg(any(windows, target_arch = "x86_64", target_arch = "aarch64"))]
pub fn with_stack<T>(size: usize, work: impl FnOnce() -> T) -> T {
    crate::own_stack::run(size.max(STACK_SIZE), work)
}

/// Runs `work` with stack enough for the deepest module, and turns a panic into an error.
pub fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    let deep = || with_stack(STACK_SIZE, work);
    catch_unwind(AssertUnwindSafe(deep)).unwrap_or_else(|payload| {
        let text = panic_message(&*payload);
        let error =
            Error::new(ErrorKind::Internal, format!("Planish failed on this input: {text}"));
        Err(error.with_help("this is a fault in Planish; please report it, with the input"))
    })
}
