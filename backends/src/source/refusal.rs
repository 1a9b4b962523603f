//! The errors of the source writers, which name a feature and its line.

use naga::WithSpan;
use naga::valid::{EntryPointError, ValidationError};
use planish_ir::{Error, ErrorKind, Module, Value};

/// The error for a feature that the language, or naga's writer of it, does not have.
pub fn lacks(feature: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Target, format!("it has {feature}"))
}

/// The error for an instruction that has no translation.
pub fn lacks_op(m: &Module, inst: Value) -> Error {
    lacks(format_args!("the op `{}`", m.op_name(inst)))
}

/// Gives an error the source line of `value`. Compilers give a global no line, so it gets that of
/// its first use.
pub fn blame(m: &Module, value: Value, error: Error) -> Error {
    let error = m.blame(value, error);
    if error.origin().is_some() {
        return error;
    }
    let mut first_use = None;
    for &function in m.functions() {
        m.walk(m.body(function), &mut |inst| {
            if first_use.is_none() && m.location(inst).is_some() && m.args(inst).contains(&value) {
                first_use = Some(inst);
            }
        });
    }
    m.blame(first_use.unwrap_or(value), error)
}

/// The error for a translation of `m` that naga's validator does not accept.
pub fn of_naga(m: &Module, objection: &WithSpan<ValidationError>) -> Error {
    let error = match objection.as_inner() {
        ValidationError::EntryPoint { source: EntryPointError::BindingCollision(_), .. } => {
            lacks("two resources on one binding")
        }
        ValidationError::EntryPoint {
            source: EntryPointError::MissingVertexOutputPosition,
            ..
        } => lacks("a vertex stage with no position among its outputs"),
        other => Error::with_causes(other),
    };
    let innermost = objection.spans().filter_map(|(span, _)| span.to_range()).last();
    match innermost.and_then(|span| m.nth_value(span.start)) {
        Some(value) => blame(m, value, error),
        None => error,
    }
}
