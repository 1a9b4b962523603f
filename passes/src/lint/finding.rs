//! What a lint rule reports.

use super::Lint;
use planish_ir::{Excerpt, Origin};

/// One place in a shader that a rule objects to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// The rule that found it.
    pub lint: &'static Lint,
    /// What is wrong there.
    pub message: String,
    /// What the author can do about it.
    pub help: Option<String>,
    /// Its file, line and column, if the module has source lines.
    pub origin: Option<Origin>,
    /// The text of its line, if the module has its source and the line has at most 1,000 bytes.
    pub excerpt: Option<Excerpt>,
    /// The code as it is written and as it could be, for the rules that offer a rewrite.
    pub snippets: Vec<Snippet>,
}

/// Source code that a finding shows: what is there, or what could be.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Snippet {
    /// A few words on what it shows, such as "as written".
    pub label: &'static str,
    /// An expression in the language of the shader, on one line.
    pub code: String,
}
