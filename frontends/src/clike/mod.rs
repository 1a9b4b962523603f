//! What GLSL, HLSL and Slang have in common: C's tokens and preprocessor, and resources that may leave
//! their binding to the compiler.
//!
//! The compilers are other programs, and tell little of what they assumed. So the source is scanned
//! here too, far enough to find its headers and its declarations.

pub mod bindings;
pub mod declarations;
mod declarators;
pub mod embedded_text;
pub mod lexer;
pub mod locations;
pub mod sources;
pub mod tool;

use planish_ir::{Module, Value};

/// The names that source may know a variable by: its own, and then its block's. They have no namespace.
pub fn names_of(m: &Module, variable: Value) -> impl Iterator<Item = String> {
    let block = m.name(m.innermost_element(m.pointee_of(variable)));
    [m.name(variable), block]
        .into_iter()
        .flatten()
        .map(|name| name.rsplit("::").next().unwrap_or_default().into())
}

/// `` `a`, `b` and `c` ``, with at most eight names.
fn listed(names: &[String]) -> String {
    const MOST: usize = 8;
    let mut items: Vec<String> = names.iter().take(MOST).map(|name| format!("`{name}`")).collect();
    if names.len() > MOST {
        items.push(format!("{} more", names.len() - MOST));
    }
    match items.split_last() {
        Some((last, others @ [_, ..])) => format!("{} and {last}", others.join(", ")),
        _ => items.concat(),
    }
}
