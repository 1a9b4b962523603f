//! The work of `planish plugin`.

mod scaffold;
mod trial;

pub use scaffold::{Language, create};
pub use trial::{Subject, is_refusal, subjects, write_programs};
