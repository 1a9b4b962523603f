//! Moves a call to a second stack, which each thread keeps.
//!
//! `stacker`, which serves the other processors, maps a new stack for each call. That costs as much as a
//! small variant does. For Windows it also needs Microsoft's C tools, even to be type-checked on another system.

use corosensei::stack::DefaultStack;
use std::cell::RefCell;

thread_local! {
    /// Is borrowed while the thread runs on it.
    static STACK: RefCell<Option<DefaultStack>> = const { RefCell::new(None) };
}

/// Runs `work` on a stack of `size` bytes, which the thread keeps for its next call. A nested call
/// stays on the same stack.
pub fn run<T>(size: usize, work: impl FnOnce() -> T) -> T {
    STACK.with(|slot| {
        let Ok(mut slot) = slot.try_borrow_mut() else { return work() };
        let stack = slot.get_or_insert_with(|| {
            DefaultStack::new(size).expect("there is no memory for a stack")
        });
        corosensei::on_stack(stack, work)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::STACK_SIZE;

    /// Takes over a kilobyte of stack for each level.
    fn recurse(depth: usize) -> usize {
        let frame = std::hint::black_box([1u8; 1024]);
        if depth == 0 {
            0
        } else {
            recurse(depth - 1) + usize::from(std::hint::black_box(&frame)[0])
        }
    }

    #[test]
    fn a_small_thread_can_recurse_deeply_in_nested_calls_and_after_a_panic() {
        let work = || {
            let panics = || run(STACK_SIZE, || panic!("on purpose"));
            assert!(std::panic::catch_unwind(panics).is_err());
            run(STACK_SIZE, || run(STACK_SIZE, || recurse(10_000)))
        };
        let thread = std::thread::Builder::new().stack_size(128 << 10).spawn(work).unwrap();
        assert_eq!(thread.join().unwrap(), 10_000);
    }
}
