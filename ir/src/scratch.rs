//! Each worker thread's arena for short-lived lists.

use bumpalo::Bump;
use std::cell::Cell;

thread_local! {
    static SPARE: Cell<Bump> = Cell::new(Bump::new());
}

/// Lends `work` this thread's bump arena, and resets it afterwards. Its memory stays with the
/// thread, so a worker soon stops asking the system for any.
pub fn with_scratch<R>(work: impl FnOnce(&Bump) -> R) -> R {
    let mut bump = SPARE.take();
    let result = work(&bump);
    bump.reset();
    SPARE.set(bump);
    result
}
