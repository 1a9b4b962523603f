//! Contains the panics of a library that is known to have some on valid input.

use std::any::Any;
use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

thread_local! {
    static IS_QUIET: Cell<bool> = const { Cell::new(false) };
}

/// Runs `work`, and gives the message of its panic in place of printing it. The program's panic hook
/// still sees every other panic.
pub fn catch_quietly<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    static WRAP_HOOK: Once = Once::new();
    WRAP_HOOK.call_once(|| {
        let hook = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !IS_QUIET.get() {
                hook(info);
            }
        }));
    });
    let was_quiet = IS_QUIET.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    IS_QUIET.set(was_quiet);
    outcome.map_err(|payload| panic_message(&*payload).into())
}

/// The text that a caught panic was given.
pub fn panic_message(payload: &(dyn Any + Send)) -> &str {
    let formatted = payload.downcast_ref::<String>().map(String::as_str);
    formatted.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message")
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    #[test]
    fn only_a_contained_panic_is_kept_from_the_hook() {
        static SEEN: Mutex<Vec<String>> = Mutex::new(Vec::new());
        let usual = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |info| {
            SEEN.lock().unwrap().extend(info.payload_as_str().map(String::from));
            usual(info);
        }));
        assert_eq!(super::catch_quietly(|| panic!("contained")), Err::<(), _>("contained".into()));
        assert!(std::panic::catch_unwind(|| panic!("ordinary")).is_err());
        let seen = SEEN.lock().unwrap().clone();
        assert!(
            seen.contains(&"ordinary".into()) && !seen.contains(&"contained".into()),
            "{seen:?}"
        );
    }
}
