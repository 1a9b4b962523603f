//! Checks what "What a pass may change" in `docs/passes.md` promises, and results cannot show.

mod behaviour;
mod form;

pub use behaviour::Behaviour;
pub use form::Form;
