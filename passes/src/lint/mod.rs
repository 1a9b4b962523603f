//! Finds what is costly or fragile in a shader, and reports it on its source line.
//!
//! A rule works on the IR, so it serves every language. It is a file here with a [`Lint`] in it, and
//! an entry in `LINTS`. The other files hold what the rules share:
//!
//! | File | Holds |
//! | --- | --- |
//! | `definition.rs`, `finding.rs` | What a rule is, and what it reports |
//! | `linter.rs` | What a running rule is given, and the function that runs them |
//! | `locator.rs` | The source line or the function of an instruction |
//! | `source/` | The source text that a module carries |
//!
//! `residuals/` is no lint rule. It lists the optimizations that a module still offers.

mod definition;
mod divergence;
mod finding;
mod lerps;
mod linter;
mod locator;
mod loop_samples;
mod products;
pub mod residuals;
mod shared_bindings;
mod source;
mod uniform_work;
mod uninitialized;

use crate::utils::bodies;
pub use definition::Lint;
pub use finding::{Finding, Snippet};
pub use linter::{Linter, lint};
use planish_ir::{Module, Value};

/// The built-in rules.
pub(crate) static LINTS: &[&Lint] = &[
    &divergence::DERIVATIVE_IN_DIVERGENT_FLOW,
    &lerps::LERP_EXTREMES,
    &lerps::LERP_ON_BOOL_COND,
    &loop_samples::LOOP_INVARIANT_SAMPLE,
    &products::MANUAL_MAD_DECOMPOSITION,
    &lerps::SELECT_VS_LERP_OF_CONSTANT,
    &shared_bindings::SHARED_BINDING,
    &uniform_work::UNIFORM_WORK_PER_PIXEL,
    &uninitialized::UNINITIALIZED_READ,
];

/// Every instruction of every function, in program order.
fn instructions(m: &Module) -> Vec<Value> {
    let mut all = Vec::new();
    for body in bodies(m) {
        m.walk(body, &mut |inst| all.push(inst));
    }
    all
}

/// What a message calls a variable.
fn describe_variable(m: &Module, variable: Value) -> String {
    match m.name(variable) {
        Some(name) => format!("`{name}`"),
        None => "a variable".into(),
    }
}
